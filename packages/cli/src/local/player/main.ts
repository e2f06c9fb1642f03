// The script of a tutorial's player. It runs in any current browser, and from a file.
import "./style.css";
import type { PlayerData } from "@teasr/tutorial/player-data";
import { h } from "../dom.ts";
import { StepList } from "./list.ts";
import { Practice } from "./practice.ts";

const textOf = (id: string): string => document.getElementById(id)?.textContent ?? "";
const data = JSON.parse(textOf("data")) as PlayerData;
const { phrases, title, width, height } = data;

// Browsers seek badly in a long data address.
const bytes = Uint8Array.from(atob(textOf("film")), (one) => one.charCodeAt(0));
const video = h("video", {
  src: URL.createObjectURL(new Blob([bytes], { type: "video/webm" })),
  playsinline: true,
  controls: true,
  preload: "auto",
  "aria-label": title,
});
if (data.subtitles.length > 0) {
  const track = video.addTextTrack("subtitles", title, document.documentElement.lang);
  for (const { at, until, text } of data.subtitles)
    track.addCue(new VTTCue(at / 1000, until / 1000, text.replaceAll("&", "&amp;").replaceAll("<", "&lt;")));
  track.mode = "showing";
}

const steps = data.entries.filter((entry) => "words" in entry);
const practice = new Practice(video, steps, phrases, () => follow());
const list = new StepList(data, (at, step) => {
  if (practice.isOn) practice.goTo(step ? steps.indexOf(step) : steps.findIndex((one) => one.at >= at));
  else video.currentTime = at / 1000;
});
const modes = [false, true].map((isPractice) =>
  h(
    "button",
    { "aria-pressed": !isPractice, onclick: () => choose(isPractice) },
    isPractice ? phrases.try : phrases.watch,
  ),
);

function choose(isPractice: boolean): void {
  for (const [index, button] of modes.entries())
    button.setAttribute("aria-pressed", String(Boolean(index) === isPractice));
  video.controls = !isPractice;
  if (isPractice) practice.start();
  else {
    practice.stop();
    video.play().catch(() => {});
  }
}

function follow(): void {
  list.mark(practice.waiting ?? steps.findLast(({ at }) => at <= video.currentTime * 1000 + 1));
}

const style = document.documentElement.style;
for (const [name, value] of Object.entries({ accent: data.accent, width: `${width}px`, ratio: `${width / height}` }))
  style.setProperty(`--${name}`, value);
// A page that frames the player can say which scheme it has.
const scheme = /^#(light|dark)$/.exec(location.hash)?.[1];
if (scheme) style.colorScheme = scheme;
document.body.append(
  h(
    "header",
    {},
    h("h1", { dir: "auto" }, title),
    steps.length > 0 && h("div", { class: "modes", role: "group" }, modes),
  ),
  h(
    "main",
    {},
    h("div", { class: "stage" }, h("div", { class: "film", onclick: () => practice.nudge() }, video, practice.spot)),
    practice.prompt,
  ),
  ...(data.entries.length > 0 ? [list.element] : []),
);
for (const type of ["timeupdate", "seeked"]) video.addEventListener(type, follow);
