import "./style.css";
import type { BlockState, BlockView, DeckView, PresenterEvent } from "@teasr/live/present-state";
import { fill, h } from "../dom.ts";
import { ask, GONE, listen } from "../link.ts";
import type { BlockWidget } from "./block.ts";
import { FilmWidget } from "./film.ts";
import { placeAfterSave } from "./place.ts";
import { SlideStage } from "./stage.ts";
import { TerminalWidget } from "./terminal.ts";
import { askBeforeClosing, remembered, toggleFullScreen } from "./window.ts";

const TICK_MS = 100;
/** Autoplay lets a slide be seen for this long before it starts a block. */
const LEAD_MS = 800;

const KEYS: [shown: string, keys: string[], what: string, act: () => unknown][] = [
  ["Space", [" ", "PageDown"], "start the slide's next block, or else go on", () => startNext() || go(index + 1)],
  ["→", ["ArrowRight", "ArrowDown"], "the next slide, with nothing started", () => go(index + 1)],
  ["←", ["ArrowLeft", "ArrowUp", "PageUp", "Backspace"], "the slide before", () => go(index - 1)],
  ["Home", ["Home"], "the first slide", () => go(0)],
  ["End", ["End"], "the last slide", () => go(Number.POSITIVE_INFINITY)],
  ["Enter", ["Enter"], "run or play the slide's block", () => startNext() || stage.blocks.at(-1)?.start(false)],
  ["R", ["r"], "start the slide's blocks afresh", () => stage.blocks.map((block) => block.start(true))],
  [
    "T",
    ["t"],
    "type in the slide's terminal; Shift Esc comes back",
    () => stage.blocks.findLast((one) => one instanceof TerminalWidget && one.focus()),
  ],
  [
    "N",
    ["n"],
    "notes beside the slide",
    () => remembered("notes", String(document.body.classList.toggle("with-notes"))),
  ],
  [
    "S",
    ["s"],
    "notes in a second window",
    () => open(`./?speaker=${begunAt}`, "teasr-speaker", "popup,width=1200,height=640"),
  ],
  ["A", ["a"], "autoplay", () => setAutoplay(!isAutoplay)],
  ["F", ["f"], "full screen", toggleFullScreen],
  ["?", ["?"], "these keys", () => (help.open ? help.close() : help.showModal())],
];

const [query, dark, stage] = [
  new URLSearchParams(location.search),
  matchMedia("(prefers-color-scheme: dark)"),
  new SlideStage(),
];
const [blocks, states] = [new Map<string, BlockWidget>(), new Map<string, BlockState>()];
const [problem, counter, notes, clock] = [
  h("pre", { class: "problem", role: "alert" }),
  h("span", { "aria-live": "polite" }),
  h("div"),
  h("span"),
];
const help = h(
  "dialog",
  { "aria-label": "Keys" },
  h(
    "dl",
    {},
    KEYS.map(([shown, , what]) => [h("dt", {}, h("kbd", {}, shown)), h("dd", {}, what)]),
  ),
);
const button = (label: string, sign: string, onclick: () => unknown): HTMLElement =>
  h("button", { "aria-label": label, onclick }, sign);
const begunAt = Number(remembered("start", query.get("speaker") ?? remembered("start") ?? String(Date.now())));
/** The acts of keys that were pressed while a slide loaded. */
const waiting: (() => unknown)[] = [];
let deck: DeckView | undefined;
let [index, shownUrl, isAutoplay, idleMs, unanswered] = [0, "", false, Number.NEGATIVE_INFINITY, 0];

function blockFor(view: BlockView): BlockWidget {
  const known = blocks.get(view.key);
  const block = known ?? (view.kind === "terminal" ? new TerminalWidget(view) : new FilmWidget(view.key));
  blocks.set(view.key, block);
  const state = states.get(view.key);
  if (!known && state) block.update(state);
  return block;
}

async function draw(): Promise<void> {
  const { slides = [] } = deck ?? {};
  const [slide, next] = [slides[Math.min(index, slides.length - 1)], slides[index + 1]];
  if (!deck || !slide) return;
  index = slides.indexOf(slide);
  fill(counter, `${isAutoplay ? "autoplay · " : ""}${index + 1} / ${slides.length}`);
  fill(
    notes,
    slide.notes
      ? Object.assign(h("div", { class: "notes" }), { innerHTML: slide.notes })
      : h("p", { class: "none" }, "This slide has no notes."),
    h("h2", {}, "Next"),
    h("p", {}, next ? next.title || `Slide ${index + 2}` : "The end"),
  );
  if (slide.url === shownUrl) return;
  [shownUrl, idleMs] = [slide.url, Number.NEGATIVE_INFINITY];
  await stage.show(deck, slide, slide.blocks.map(blockFor));
  idleMs = 0;
  while (idleMs >= 0 && waiting.length > 0) waiting.shift()?.();
}

async function load(): Promise<void> {
  const before = deck?.slides;
  deck = (await (await fetch(`deck?scheme=${dark.matches ? "dark" : "light"}`)).json()) as DeckView;
  document.title = deck.name;
  document.documentElement.style.colorScheme = deck.scheme;
  for (const view of deck.slides.flatMap((slide) => slide.blocks)) blockFor(view);
  const moved = before ? placeAfterSave(before, deck.slides, index) : index;
  if (moved !== index) go(moved);
  else void draw();
}

function go(to: number): void {
  index = Math.max(0, Math.min(to, (deck?.slides.length ?? 1) - 1));
  unanswered++;
  ask("go", { index }).catch(() => {});
  void draw();
}

/** False if the slide has no block that is yet to be started. */
function startNext(): boolean {
  const block = stage.blocks.find(({ isPending }) => isPending);
  block?.start(false);
  return block !== undefined;
}

function setAutoplay(isOn: boolean): void {
  [isAutoplay, idleMs] = [isOn, Math.min(0, idleMs)];
  remembered("autoplay", String(isOn));
  void draw();
}

function tick(): void {
  fill(clock, new Date(Date.now() - begunAt).toISOString().slice(11, 19).replace(/^00:/, ""));
  if (!deck || !isAutoplay) return;
  idleMs = stage.blocks.some(({ isBusy }) => isBusy) ? Math.min(0, idleMs) : idleMs + TICK_MS;
  if (idleMs >= LEAD_MS && startNext()) idleMs = 0;
  if (idleMs < Math.max(LEAD_MS, deck.duration)) return;
  const next = (index + 1) % deck.slides.length;
  for (const block of next === 0 ? blocks.values() : []) block.rewind();
  idleMs = 0;
  go(next);
}

function hear(event: PresenterEvent): void {
  const block = "key" in event ? blocks.get(event.key) : undefined;
  if (event.type === "problem" || event.type === "reload") fill(problem, event.type === "problem" && event.text);
  if (event.type === "reload") void load();
  // The server echoes this window's own moves. A late echo must not undo a newer move.
  if (event.type === "slide" && (unanswered === 0 || --unanswered === 0)) {
    index = event.index;
    void draw();
  }
  if (event.type === "block") {
    states.set(event.key, event.state);
    block?.update(event.state);
  }
  if (event.type === "output" && block instanceof TerminalWidget) block.write(event.text);
  if (event.type === "play" && block instanceof FilmWidget) block.play();
}

async function begin(): Promise<void> {
  document.body.classList.toggle("with-notes", (remembered("notes") ?? String(query.has("speaker"))) === "true");
  const bar = h(
    "footer",
    {},
    button("The slide before", "←", () => go(index - 1)),
    counter,
    button("The next slide", "→", () => go(index + 1)),
    button("Keys", "?", () => help.showModal()),
  );
  document.body.append(
    h("main", {}, stage.element, bar, problem),
    h("aside", {}, h("h2", {}, "Notes", clock), notes),
    help,
  );
  // A terminal measures its font once. Its output can be drawn only when the deck is known.
  await Promise.all([document.fonts.load("1em teasr-mono"), load()]);
  listen(hear, (isUp) => fill(problem, !isUp && GONE));
  setAutoplay((remembered("autoplay") ?? String(query.has("autoplay"))) === "true");
  setInterval(tick, TICK_MS);
}

addEventListener("keydown", (event) => {
  const target = event.target as Element;
  const isPress = target.matches("button") && [" ", "Enter"].includes(event.key);
  if (event.ctrlKey || event.metaKey || event.altKey || isPress || target.closest(".xterm")) return;
  // It leaves a terminal, and a second press would open Chrome's task manager.
  if (event.key === "Escape" && event.shiftKey) event.preventDefault();
  else if (event.key === "Escape" && document.fullscreenElement && !help.open) void toggleFullScreen();
  const act = KEYS.find(([, keys]) => keys.includes(event.key.length === 1 ? event.key.toLowerCase() : event.key))?.[3];
  if (!act || (help.open && event.key !== "?")) return;
  event.preventDefault();
  // A key that is held must not run one block after another.
  const isArrow = event.key.startsWith("Arrow");
  if (event.repeat && !isArrow) return;
  // Until a slide has loaded, the blocks are those of the one before.
  if (waiting.length > 0 || (idleMs < 0 && !isArrow)) waiting.push(act);
  else act();
});
askBeforeClosing();
// After a click, Space must go on through the slides, and not press the same button.
addEventListener("click", ({ target, detail }) => detail > 0 && target instanceof HTMLButtonElement && target.blur());
dark.addEventListener("change", load);
void begin();
