import "./style.css";
import type { PreviewScene, PreviewState } from "@teasr/live/preview-state";
import { fill, h } from "../dom.ts";
import { ask, GONE, listen } from "../link.ts";
import { filesOf, isPending, pictureOf } from "./files.ts";
import { PreviewPlayer } from "./player.ts";

const [list, problem, title, body, actions, all] = [
  h("ul"),
  h("pre", { class: "problem", role: "alert" }),
  h("div", { class: "title" }),
  h("div", { class: "body" }),
  h("div", { class: "actions" }),
  h("div"),
];
const keys = h(
  "p",
  { class: "keys" },
  ...[
    ["↑ ↓", "scene"],
    ["← →", "step"],
    ["Space", "play"],
    ["R", "capture"],
  ].map(([key, what]) => h("span", {}, h("kbd", {}, key), ` ${what}`)),
);
document.body.append(
  h("nav", { "aria-label": "Scenes" }, h("h1", {}, "teasr preview"), list, all, keys),
  h("main", {}, problem, h("header", {}, title, actions), body),
);

let state: PreviewState = { config: "", canWrite: false, scenes: [] };
let player: PreviewPlayer | undefined;
let drawn = "";

function hashOf(name: string): string {
  return `#${encodeURIComponent(name)}`;
}

function current(): PreviewScene | undefined {
  return state.scenes.find(({ name }) => hashOf(name) === location.hash) ?? state.scenes[0];
}

function request(action: "capture" | "write", scenes: PreviewScene[], film?: boolean): void {
  ask(action, { names: scenes.map(({ name }) => name), film }).catch((error: Error) => fill(problem, error.message));
}

function wordFor({ status, files, warnings }: PreviewScene): string {
  if (status !== "ok") return status;
  if (files.some(isPending)) return files.some((file) => file.status === "changed") ? "changed" : "new";
  return warnings.length > 0 ? "warning" : "current";
}

function draw(): void {
  const scene = current();
  const canWrite = (one: PreviewScene): boolean => state.canWrite && one.status === "ok" && one.files.some(isPending);
  const pending = state.scenes.filter(canWrite);
  fill(problem, state.problem);
  fill(
    list,
    state.scenes.map((one) =>
      h(
        "li",
        {},
        h(
          "a",
          { href: hashOf(one.name), "data-key": one.name, "aria-current": one === scene },
          h("span", {}, one.name),
          h("small", { class: wordFor(one) }, wordFor(one)),
        ),
      ),
    ),
  );
  fill(
    all,
    pending.length > 1 &&
      h(
        "button",
        { class: "plain", "data-key": "all", onclick: () => request("write", pending) },
        `Write all ${pending.length} scenes`,
      ),
  );
  if (!scene) return;
  const { name, type, status, progress, tookMs, film } = scene;
  const facts = [
    type,
    film && `${seconds(film.duration)} of film`,
    progress ?? (status === "waiting" ? "waiting" : tookMs && `took ${seconds(tookMs)}`),
  ];
  document.title = `${name} · teasr preview`;
  fill(title, h("h2", {}, name), h("span", {}, facts.filter(Boolean).join(" · ")));
  fill(
    actions,
    h("button", { class: "plain", "data-key": "capture", onclick: () => request("capture", [scene]) }, "Capture again"),
    h(
      "button",
      { class: "strong", "data-key": "write", disabled: !canWrite(scene), onclick: () => request("write", [scene]) },
      "Write files",
    ),
  );
  body.classList.toggle("outdated", status === "waiting" || status === "capturing");
  // A film goes on playing while other scenes report their progress.
  const shape = JSON.stringify([name, scene.revision, scene.steps, scene.files, scene.warnings]);
  if (shape !== drawn) drawBody(scene);
  drawn = shape;
}

function drawBody(scene: PreviewScene): void {
  const { name, error, errorPicture, warnings, notes } = scene;
  player = new PreviewPlayer(
    scene,
    state.config,
    () => request("capture", [scene], true),
    player?.name === name ? player.chosen : undefined,
  );
  fill(
    body,
    h(
      "div",
      { class: "shown" },
      error && h("pre", { class: "problem" }, error),
      errorPicture && h("div", { class: "screen" }, pictureOf(errorPicture, "The page as it failed")),
      player.screen,
      warnings.map((text) => h("pre", { class: "problem warning" }, text)),
      notes.map((text) => h("p", { class: "note" }, `Note: ${text}`)),
      filesOf(scene),
    ),
    player.steps,
  );
}

function seconds(ms: number): string {
  return `${(ms / 1000).toFixed(1)} s`;
}

addEventListener("hashchange", draw);
addEventListener("keydown", (event) => {
  const scene = current();
  if (!scene || event.ctrlKey || event.metaKey || event.altKey) return;
  const move = (by: number): void => {
    const next = state.scenes[state.scenes.indexOf(scene) + by];
    if (!next) return;
    location.replace(hashOf(next.name));
    list.children[state.scenes.indexOf(next)]?.scrollIntoView({ block: "nearest" });
  };
  const isOnButton = (event.target as Element).matches("button");
  const act = {
    ArrowUp: () => move(-1),
    ArrowDown: () => move(1),
    ArrowLeft: () => player?.move(-1),
    ArrowRight: () => player?.move(1),
    " ": isOnButton ? undefined : () => player?.toggle(),
    r: () => request("capture", [scene]),
  }[event.key];
  if (act) event.preventDefault();
  act?.();
});
listen<PreviewState>(
  (news) => {
    const place = state.scenes.indexOf(current() as PreviewScene);
    state = news;
    // A scene that has gone has most likely been renamed.
    const heir = state.scenes[Math.min(place, state.scenes.length - 1)];
    if (location.hash && heir && !state.scenes.some(({ name }) => hashOf(name) === location.hash))
      location.replace(hashOf(heir.name));
    draw();
  },
  (isUp) => isUp || fill(problem, GONE),
);
