import { expect, test } from "vitest";
import { findTheme, themeNames } from "../packages/cells/src/index.ts";
import { frameFigures, layOut } from "../packages/compositor/src/index.ts";
import { film, still } from "./support/decode.ts";
import { once } from "./support/once.ts";
import { project } from "./support/project.ts";
import { click, key, run, snapshot, wait } from "./support/steps.ts";
import { pages, swatch } from "./support/web.ts";

const [ACCENT, LIME, BLUE] = ["#e11d48", "#00ff00", "#0000ff"];
const annotate = (more = {}) => ({ type: "annotate", ...more });
const placed = (id, left, top, color, more = "") =>
  `<div id=${id} style="position:absolute;left:${left}px;top:${top}px;width:40px;height:30px;background:${color};${more}"></div>`;
const widthOf = ({ left, right }) => right - left;
/** How far the outline stands from what it is around, on each side. */
const marginsOf = (picture, color) => {
  const [mark, target] = [picture.find(ACCENT, 12), picture.find(color)];
  return [target.left - mark.left, target.top - mark.top, mark.right - target.right, mark.bottom - target.bottom];
};
const isAround = (picture, color) => marginsOf(picture, color).every((margin) => margin >= 2 && margin <= 9);

function cameraPages() {
  const page = (script, more = "") =>
    `${placed("a", 20, 20, "blue")}${placed("far", 350, 260, "lime", "display:none")}${more}<script>a.onclick = () => ${script}</script>`;
  const spinner = `<style>@keyframes s{to{rotate:1turn}} #over:hover{background:black!important}</style>
    ${placed("s", 340, 20, "gray", "animation:s 1.7s linear infinite")}${placed("over", 150, 130, "gray")}`;
  const scene = { formats: ["gif"], fps: 10, look: { zoom: 2, pointer: false } };
  const steps = [click("#a"), wait(1800)];
  return {
    far: [page("far.style.display = ''"), { ...scene, interactions: steps }],
    late: [page("setTimeout(() => far.style.display = '', 1400)"), { ...scene, interactions: steps }],
    calm: [page("0", spinner), { ...scene, interactions: [wait(1000), ...steps] }],
  };
}

function annotatedPages() {
  const page = `<body style="height:900px">${placed("a", 150, 200, "lime")}${placed("b", 150, 700, "blue")}<dialog id=d>Hi</dialog>`;
  const marks = (...more) => ({ interactions: [annotate({ selector: "#a" }), ...more] });
  const moves = [
    { type: "scroll", y: 120, duration: 400 },
    { type: "zoom", selector: "#a" },
  ];
  return {
    film: [page, { ...marks(...moves, annotate(), wait(100)), formats: ["gif"] }],
    full: [page, { interactions: [annotate({ selector: "#b" })], full_page: true, scale: 1 }],
    part: [page, { ...marks(), selector: "#a", padding: 30 }],
    covered: [page, marks({ type: "eval", script: "d.showModal()" })],
    spot: [
      page,
      {
        interactions: [
          annotate({ selector: "#a", style: "spotlight" }),
          snapshot({ name: "1" }),
          annotate({ region: { x: 9, y: 9, width: 50, height: 50 }, style: "spotlight" }),
          snapshot(),
        ],
      },
    ],
  };
}

function framedPages() {
  const page = `<main style="min-height:100vh" onclick="this.style.background='oklch(0.2 0 0)'"></main><dialog id=d></dialog>`;
  const look = { frame: "browser" };
  return {
    dark: [page, { look, interactions: [snapshot({ name: "before" }), click("main"), snapshot()] }],
    dim: [
      `<p style="position:fixed;inset:0;margin:0;background:black;opacity:.7"></p>${page}`,
      { look, interactions: [{ type: "eval", script: "d.showModal()" }, key("a")] },
    ],
  };
}

/** The pages' films and stills by file name, and each warning with its scene's name. */
const filmed = once(async () => {
  const p = await pages({ ...cameraPages(), ...annotatedPages(), ...framedPages() });
  const { scenes } = await p.capture();
  const read = async (name) => [name, await (name.endsWith(".gif") ? film : still)(p.out(name))];
  const warnings = scenes.flatMap(({ name, warnings: own }) => own.map((text) => [name, text]));
  return { warnings, ...Object.fromEntries(await Promise.all(p.outputs().map(read))) };
});

test("the camera shows a far result and a late one whole, and moves in despite a hover and a spinner", async () => {
  const { "far.gif": far, "late.gif": late, "calm.gif": calm } = await filmed();
  const closest = ({ frames }) => Math.max(...frames.map((frame) => widthOf(frame.find(BLUE))));
  expect([closest(far), closest(late), closest(calm)]).toEqual([40, 80, 80]);
  const [prompt, delayed] = [far, late].map(
    ({ frames }) => frames.find((frame) => frame.find(LIME).count >= 1100).start,
  );
  expect(Math.abs(delayed - prompt - 1400)).toBeLessThanOrEqual(100);
});

test("the camera shows a terminal's whole command, and then all of its output", async () => {
  const scene = {
    type: "terminal",
    formats: ["gif"],
    cols: 80,
    rows: 12,
    look: { zoom: 2 },
    setup: `w() { printf "\\e[48;2;0;255;0m%$1s\\e[m\\n"; }`,
  };
  const p = project({ scenes: [{ ...scene, interactions: [run("w 10"), wait(1000), run("w 78"), wait(1000)] }] });
  await p.capture();
  const widths = (await film(p.out("recording.gif"))).frames.map((frame) => widthOf(frame.find(LIME)));
  expect(widths).toContain(2 * 10 * 8);
  expect(widths.find((width) => width > 200)).toBeLessThanOrEqual(78 * 8 + 8);
});

test("annotations stay on their element through a scroll and a zoom, in every kind of still, and ease in", async () => {
  const files = await filmed();
  expect(files.warnings).toEqual([["covered", expect.stringContaining("step 1 (annotate) does not show")]]);
  const { frames, last } = files["film.gif"];
  const marked = frames.filter((frame) => frame.start >= 320 && frame.find(ACCENT, 12).count > 100);
  expect([frames[0].has(ACCENT, 12), last.has(ACCENT, 60), marked.length > 12]).toEqual([false, false, true]);
  expect(marked.filter((frame) => !marginsOf(frame, LIME).every((margin) => margin >= 2 && margin <= 11))).toEqual([]);
  const [full, part, covered, one, two] = ["full", "part", "covered", "spot-1", "spot"].map(
    (name) => files[`${name}.png`],
  );
  expect([isAround(full, BLUE), isAround(part, LIME), covered.has(ACCENT, 40)]).toEqual([true, true, false]);
  expect([one.hex(170, 215), one.rgba(30, 30)[0] < 128, two.hex(30, 30)]).toEqual([LIME, true, "#ffffff"]);
});

test("annotations follow a terminal's line as it scrolls, mask their labels, and take regions of an image", async () => {
  const green = `printf '\\e[48;2;0;255;0mmark\\e[m\\n'`;
  const scene = {
    type: "terminal",
    name: "t",
    rows: 6,
    formats: ["png", "svg"],
    alt: "A <mark>",
    redact: { literals: ["hunter22"] },
  };
  const steps = [run("seq 2"), run(green), annotate({ text: "mark" }), run("echo mark"), snapshot({ name: "a" })];
  const labelled = [annotate({ text: "$ echo", style: "number", label: "<b> hunter22" })];
  const region = { x: 10, y: 10, width: 20, height: 20 };
  const p = project(
    {
      scenes: [
        { ...scene, interactions: [...steps, ...labelled] },
        { type: "file", path: "a.png", name: "image", interactions: [annotate({ region })] },
        { type: "file", path: "a.png", name: "blind", interactions: [annotate({ text: "x" })] },
      ],
    },
    { "a.png": await swatch("blue") },
  );
  const { scenes } = await p.attempt(["--report", "report"]);
  expect(scenes.map(({ error }) => error)).toEqual([null, null, expect.stringContaining('Use "region"')]);
  const margins = marginsOf(await still(p.out("t-a.png")), LIME);
  expect(margins.filter((margin) => margin < 0 || margin > 6)).toEqual([]);
  expect(p.text("t.svg")).toMatch(/<title>A (&lt;|&#60;)mark.*>1<\/text>.*(&lt;|&#60;)b(&gt;|&#62;) •+<\/text>/s);
  expect((await still(p.out("image.png"))).find(ACCENT, 12)).toMatchObject({ left: 7, right: 33 });
  expect(p.take("report")["summary.md"]).toSatisfy((text) => /alt="A (&lt;|&#60;)mark/.test(atob(text)));
});

test("a browser frame turns dark with its page, and not for a dialog's backdrop", async () => {
  const files = await filmed();
  const isDark = (name) => files[`${name}.png`].rgba(200, 4)[0] < 80;
  expect(["dark-before", "dark", "dim"].map(isDark)).toEqual([false, true, false]);
});

test("a window's title has a contrast of 4.5 in every theme", () => {
  const luminance = (color) =>
    [0.2126, 0.7152, 0.0722].reduce((sum, weight, index) => {
      const level = Number.parseInt(color.slice(1 + 2 * index, 3 + 2 * index), 16) / 255;
      return sum + weight * (level <= 0.04045 ? level / 12.92 : ((level + 0.055) / 1.055) ** 2.4);
    }, 0.05);
  const contrastIn = (colors) => {
    const look = { frame: "window", padding: 20, margin: 0, radius: 10, barHeight: 36, buttons: "colorful", colors };
    const size = { width: 600, height: 200 };
    const { color } = frameFigures({ widthOf: () => 9 }, look, layOut(look, size, size), { title: "a.ts" }).at(-1);
    const ratio = luminance(color) / luminance(colors.background);
    return color.length === 7 ? Math.max(ratio, 1 / ratio) : 0;
  };
  expect(themeNames().filter((name) => contrastIn(findTheme(name)) < 4.5)).toEqual([]);
});
