import { expect, test } from "vitest";
import { batch } from "./support/batch.ts";
import { showInBrowser } from "./support/browser.ts";
import { film, psnr, still } from "./support/decode.ts";
import { distance, faultsOf, judgedSteps, labelIn, lettersIn, MARK_COLORS } from "./support/marks.ts";
import { project } from "./support/project.ts";
import { html } from "./support/servers.ts";
import { click, key, snapshot } from "./support/steps.ts";

const add = batch();
const [RED] = MARK_COLORS;
const mark = (selector, more = {}) => ({ type: "annotate", selector, color: RED, ...more });
const box = (id, style, content = "") => `<div id=${id} style="${style}">${content}</div>`;
const placed = (id, [left, top, width, height], style = "", content = "") =>
  box(id, `position:absolute;left:${left}px;top:${top}px;width:${width}px;height:${height}px;${style}`, content);
const judged = ({ files }, marks) =>
  faultsOf({ plain: files["-a-plain.png"], boxes: files["-a-boxes.png"], marked: files["-a.png"] }, marks);

const REGIONS = [
  ["#a", "Palette"],
  ["#b", "Workspace"],
  ["#c", "Sidebar"],
  ["#d", "Deploy"],
].map((one) => [...one, { style: "number" }]);
const regions = add(
  placed("a", [0, 48, 180, 452], "", "palette") +
    placed("b", [180, 48, 500, 452], "", "workspace") +
    placed("c", [685, 48, 215, 452], "", "sidebar") +
    placed("d", [700, 8, 110, 32], "", "Deploy"),
  { viewport: { width: 900, height: 500 }, interactions: judgedSteps("a", REGIONS) },
);
test("puts each label nearest its own target, and inside a large one", async () => {
  const all = await regions();
  expect(judged(all, REGIONS)).toEqual([]);
  const { left, top, right } = labelIn(all.files["-a.png"], MARK_COLORS[2]);
  expect([left > 685, top > 48, right < 900]).toEqual([true, true, true]);
});

const ROW = box(
  "row",
  "padding:10px;font:14px sans-serif",
  "<input type=checkbox id=c> <label>Staff status</label><div style=font-size:11px>Designates whether the user can log into this admin site.</div>",
);
const CHECKBOX = [["#c", "Lets them sign in"]];
const checkbox = add(ROW, {
  viewport: { width: 700, height: 300 },
  interactions: judgedSteps("a", CHECKBOX, { selector: "#row" }),
});
test("keeps a label off a checkbox's name, in a row that has room", async () => {
  const all = await checkbox();
  const [plain, marked] = [all.files["-a-plain.png"], all.files["-a.png"]];
  expect([marked.size, lettersIn(plain, labelIn(marked, RED))]).toEqual([plain.size, 0]);
});

const tight = add(`<body style="background:#102030;color:#0f0">${ROW}`, {
  selector: "label",
  formats: ["png", "gif"],
  interactions: [snapshot({ name: "plain" }), mark("label", { label: "Lets them sign in" }), snapshot()],
});
test("grows a picture that has no room for its label, in the colour of its edge", async () => {
  const { files } = await tight();
  for (const picture of [files[".png"], files[".gif"].last]) {
    const [label, text] = [labelIn(picture, RED), picture.find("#00ff00", 60)];
    expect([text.count, picture.hex(1, 1)]).toEqual([
      expect.closeTo(files["-plain.png"].find("#00ff00", 60).count, -1),
      "#102030",
    ]);
    expect([distance(label, text) > 4, label.right - label.left > 90, label.right < picture.width]).toEqual([
      true,
      true,
      true,
    ]);
  }
});

const HEADER = box("h", "height:80px;background:#00f");
const scrolled = (page, more) => add(`${page}<div style=height:2000px></div>`, { interactions: [mark("#t", more)] });
const target = (height, above = 0) => box("t", `margin-top:${above}px;height:${height}px;background:#0f0`);
const scrolls = [
  scrolled(HEADER + target(240)),
  scrolled(HEADER + target(240), { scroll: false }),
  scrolled(HEADER + target(900)),
  scrolled(HEADER + target(20, 210)),
  scrolled(`${HEADER + target(20, 210)}<p style="position:fixed;inset:auto 0 0;margin:0;height:40px;background:#000">`),
  scrolled(HEADER + target(20, 1000)),
];
test("scrolls to a target by the least, unless a bar would cover it or nothing in view would stay", async () => {
  const all = [];
  for (const picture of scrolls) all.push((await picture()).find("#00ff00"));
  // The mark's outline lies over a small target's first and last row.
  expect(all.map(({ top, bottom }) => (bottom - top < 20 ? top - 1 : top))).toEqual([60, 80, 80, 272, 140, 140]);
});

const accents = add(placed("t", [150, 100, 80, 30]) + placed("u", [150, 200, 80, 30]), {
  color_scheme: ["light", "dark"],
  formats: ["png", "gif"],
  look: {
    accent: { light: "#ffff00", dark: "#000080" },
    background: { light: "#00ff00", dark: "#ff00ff" },
    margin: 10,
    shadow: false,
  },
  interactions: [
    click("#u"),
    { type: "wait", duration: 500 },
    mark("#t", { color: undefined, label: "Here", side: "left" }),
    mark("#u", { label: "There", side: "right" }),
  ],
});
test("takes the accent and the background of each scheme, with text that can be read on them", async () => {
  const { files } = await accents();
  for (const [scheme, accent, ground, ink] of [
    ["light", "#ffff00", "#00ff00", 0],
    ["dark", "#000080", "#ff00ff", 255],
  ]) {
    const picture = files[`-${scheme}.png`];
    const [own, other] = [labelIn(picture, accent), labelIn(picture, RED)];
    const reds = Array.from(
      { length: own.right - own.left - 8 },
      (_, x) => picture.rgba(own.left + 4 + x, (own.top + own.bottom) / 2)[0],
    );
    expect([
      picture.hex(2, 2),
      own.right < 160,
      other.left > 240,
      reds.some((red) => Math.abs(red - ink) < 60),
    ]).toEqual([ground, true, true, true]);
  }
  // The ring is see-through, and comes before any mark.
  const isRing = (frame) => frame.find("#ffff50", 45).count > 20 && frame.find("#ffff50", 45).top > 180;
  expect(files["-light.gif"].frames.some(isRing)).toBe(true);
});

const FORM = `<body style="font:14px sans-serif;background:#eee"><div style="margin:60px 20px;background:#fff;color:#00f;border:2px solid #00f">Words above
  ${box("a", "height:20px;width:100px;background:#0f0")}${box("between", "height:20px;width:60px;background:#0ff")}${box("b", "height:20px;width:200px;background:#0f0")}Words below</div>`;
const crops = add(FORM, {
  look: { frame: "browser", frame_crops: false },
  interactions: [
    snapshot({ name: "list", selector: ["#a", "#b"] }),
    snapshot({ name: "padded", selector: "#a", padding: 12 }),
    snapshot(),
  ],
});
const clean = add(FORM, { selector: "#a", padding: 12, isolate: true });
const filmed = add(FORM, { selector: ["#a", "#b"], formats: "gif" });
test("crops to the box around a list, with a snapshot's own padding, and with no frame if asked", async () => {
  const { files } = await crops();
  expect([
    files["-list.png"].size,
    files["-list.png"].has("#00ffff"),
    files["-padded.png"].size,
    files[".png"].size,
    (await filmed()).size,
  ]).toEqual([[200, 60], true, [124, 44], [402, 345], [200, 60]]);
});
test("gives an isolated element clean space, in the colour of its ground", async () => {
  const picture = await clean();
  expect([picture.size, picture.find("#00ff00").count + picture.find("#ffffff").count]).toEqual([[124, 44], 124 * 44]);
  expect((await crops()).files["-padded.png"].has("#00ffff")).toBe(true);
});

const POPUP = "height:120px;width:90px;background:#f0f;z-index:9";
const opened = (page) =>
  add(`<button id=f style="margin:20px;width:100px;height:30px" onclick="p.hidden=false">Open</button>${page}`, {
    selector: "#f",
    interactions: [click("#f")],
  });
const popups = [
  opened(`<div id=p hidden style="position:absolute;left:60px;top:54px;${POPUP}"></div>`),
  opened(`<div id=p hidden style="position:fixed;inset:54px 0 0 60px;z-index:9"><div style="${POPUP}"></div></div>`),
  opened(
    placed("panel", [0, 54, 300, 200], "", `<div id=p hidden style="position:absolute;left:60px;${POPUP}"></div>`),
  ),
  opened(`<div id=p style="position:absolute;left:60px;top:54px;${POPUP}"></div>`),
  ...["#000", "oklch(0.2 0 0)"].map((color) =>
    opened(`<div id=p hidden style="position:absolute;left:60px;top:54px;${POPUP};background:${color}"></div>`),
  ),
];
const picker = add("<input type=date value=2030-01-05 style=margin:20px>", {
  selector: "input",
  interactions: [click("input"), key("alt-down")],
});
test("shows a popup that a step has opened whole, and no part of the layout that floats", async () => {
  const all = [];
  for (const one of popups) all.push(await one());
  expect(all.map((picture) => [...picture.size, picture.find("#ff00ff").count])).toEqual([
    [130, 154, 10_800],
    [130, 154, 10_800],
    [100, 30, 0],
    [100, 30, 0],
    [130, 154, 0],
    [130, 154, 0],
  ]);
  expect((await picker()).height).toBeGreaterThan(180);
});

const carets = [true, false].map((caret) =>
  add("<input style='caret-color:red;font-size:40px'>", { caret, interactions: [click("input")] }),
);
test("leaves the caret out if asked", async () => {
  expect([(await carets[0]()).has("#ff0000"), (await carets[1]()).has("#ff0000")]).toEqual([true, false]);
});

const card = add("", { formats: "gif", look: { accent: "#00ff00" }, intro: { text: "lilt\nWWWW" } });
test("sets a page's title card large, in a proportional face, over its accent", async () => {
  const [first] = (await card()).frames;
  const [title, rule] = [first.find("#f8f8f2", 8), first.find("#00ff00", 8)];
  expect([title.bottom - title.top > 20, title.right - title.left < 45, rule.top > title.bottom]).toEqual([
    true,
    true,
    true,
  ]);
});

test("sets Arabic in a label from right to left, in pixels as in an SVG", async () => {
  const label = { type: "annotate", selector: "p", color: "#000000", side: "bottom", label: "اضغط WWWW" };
  const scene = {
    type: "file",
    path: "a.html",
    viewport: { width: 240, height: 80 },
    formats: ["png", "svg"],
    scale: 2,
    interactions: [label],
  };
  const p = project({ scenes: [scene] }, { "a.html": html("<p style='margin:10px;height:10px'></p>") });
  expect((await p.capture()).warnings).toEqual([]);
  const pixels = await still(p.out("a.png"));
  for (const picture of [pixels, (await showInBrowser(p.out("a.svg"), pixels)).at(-1)]) {
    const { left, right, top, bottom } = labelIn(picture, "#000000");
    const inkOf = (from, to) => lettersIn(picture, { left: from, right: to, top: top + 2, bottom: bottom - 2 });
    // The Latin word, which has far more strokes, comes second and so stands on the left.
    expect(inkOf(left, (left + right) / 2)).toBeGreaterThan(1.3 * inkOf((left + right) / 2, right));
  }
});

test("sees a change in any element of a list, and in a popup, when a reel keeps its parts' size", async () => {
  const page = (last, item) =>
    html(
      `<p id=a>One</p><p>Two</p><p id=b>${last}</p><button onclick="m.hidden=false">Open</button><div id=m hidden style="position:absolute;background:#eee;z-index:1">${item}</div>`,
    );
  const scene = { type: "file", path: "a.html" };
  const reel = { type: "reel", parts: ["list", "list"], layout: "row" };
  const scenes = [
    { ...scene, name: "list", selector: ["#a", "#b"] },
    { ...scene, name: "menu", selector: "button", interactions: [click("button")] },
    { ...reel, name: "shrunk" },
    { ...reel, name: "fitted", viewport: "fit", formats: "gif" },
  ];
  const p = project({ viewport: { width: 200, height: 200 }, scenes }, { "a.html": page("Three", "Copy") });
  expect((await p.capture()).warnings).toEqual([expect.stringMatching(/shrunk to 47%.*viewport = "fit"/)]);
  expect([(await still(p.out("shrunk.png"))).width, (await film(p.out("fitted.gif"))).width]).toEqual([200, 424]);
  p.write("a.html", page("Four", "Paste"));
  expect((await p.run(["check", "--scenes", "list,menu"])).stderr).toMatch(/-Three.*\+Four.*-.*Copy.*\+.*Paste/s);
});

test("makes a PNG smaller by its colours, and only then by its pixels, and keeps it current", async () => {
  const formats = [
    {},
    { quality: 100 },
    { quality: 40 },
    { max_size: "1MB" },
    { max_size: "11KB" },
    { max_size: "4KB" },
  ].map((own, index) => ({ output_type: "png", suffix: `${index}`, ...own }));
  const scene = { type: "file", path: "a.js", formats, look: { shadow: true } };
  const p = project(
    { scenes: [scene] },
    { "a.js": "export const tide = (hour) => Math.sin(hour / 12.42) * 2.5; // metres\n".repeat(12) },
  );
  const { warnings } = await p.capture();
  const [whole, best, low, roomy, fitted, shrunk] = await Promise.all(
    formats.map(async (_, index) => ({
      ...(await still(p.out(`a-${index}.png`))),
      bytes: p.bytes(`a-${index}.png`).length,
    })),
  );
  expect([
    best.bytes < whole.bytes / 2,
    low.bytes < best.bytes,
    psnr(whole, best) > 45,
    psnr(whole, low) > 30,
    best.rgba(0, 0)[3],
  ]).toEqual([true, true, true, true, 0]);
  expect([
    roomy.data.equals(whole.data),
    fitted.size,
    fitted.bytes <= 11_000,
    shrunk.width < whole.width,
    shrunk.bytes <= 4000,
  ]).toEqual([true, whole.size, true, true, true]);
  expect(warnings).toEqual([
    expect.stringMatching(/^a-4.png was lowered to quality \d+ to fit/),
    expect.stringMatching(/quality 15, \d+ pixels wide/),
  ]);
  expect((await p.run(["check"])).status).toBe(0);
});
