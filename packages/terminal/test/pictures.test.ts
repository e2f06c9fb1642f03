import { expect, test } from "vitest";
import { showInBrowser } from "../../../tests/support/browser.ts";
import { film, psnr, still } from "../../../tests/support/decode.ts";
import { project } from "../../../tests/support/project.ts";
import { run, wait } from "../../../tests/support/steps.ts";
import { terminal } from "../../../tests/support/terminal.ts";
import { PICTURES } from "../../../tests/support/terminal-pictures.ts";

const RED = "#ff0000";
const BARE = { frame: "none", padding: 0, radius: 0 };
/** A project that prints each text in a scene of its name. */
function printing(texts, more = {}) {
  const scenes = Object.keys(texts).map((name) => ({
    type: "terminal",
    name,
    command: `cat ${name}`,
    rows: 6,
    look: BARE,
    ...more,
  }));
  return project({ scenes }, texts);
}

test("draws each protocol's picture in a still, a film and an SVG, at any scale", async () => {
  const texts = Object.fromEntries(Object.entries(PICTURES).map(([name, picture]) => [name, `top\n${picture}\nafter`]));
  const p = printing(texts, { scale: 2, formats: ["png", "gif", "svg"] });
  expect((await p.capture()).warnings).toEqual([]);
  for (const name of Object.keys(PICTURES)) {
    const picture = await still(p.out(`${name}.png`));
    const [svg] = await showInBrowser(p.out(`${name}.svg`), picture);
    for (const shown of [picture, (await film(p.out(`${name}.gif`))).last, svg])
      expect(shown.find(RED, 130), name).toMatchObject({ left: 0, right: 200, top: 38, bottom: 98 });
  }
});

test("leaves a redacted region of a picture out, of an SVG's data too", async () => {
  const p = printing(
    { a: PICTURES.iterm },
    { formats: ["png", "svg"], redact: { regions: [{ x: 0, y: 0, width: 120, height: 40 }] } },
  );
  await p.capture();
  expect([(await still(p.out("a.png"))).has(RED), p.text("a.svg").includes("image/png")]).toEqual([false, false]);
});

test("takes the colours that a program sets, up to the frame's edge", async () => {
  const set =
    "\x1b]4;1;rgb:00/80/ff\x07\x1b]11;#faf0d0\x07\x1b]10;#202020\x07\x1b[41m  \x1b[48:2:255:120:0m  \x1b[m text";
  const p = printing(
    { set, reset: `${set}\x1b]104\x07\x1b]111\x07`, full: "\x1b[?1049h\x1b[48;2;0;0;0m\x1b[2Jblack" },
    { look: {}, formats: ["png", "svg"] },
  );
  await p.capture();
  const [own, reset, full] = await Promise.all(["set", "reset", "full"].map((name) => still(p.out(`${name}.png`))));
  for (const picture of [own, ...(await showInBrowser(p.out("set.svg"), own))])
    expect([picture.has("#0080ff"), picture.has("#ff7800"), picture.hex(6, 99), picture.hex(300, 99)]).toEqual([
      true,
      true,
      "#faf0d0",
      "#faf0d0",
    ]);
  expect([reset.has("#0080ff"), reset.hex(6, 99), full.hex(6, 99)]).toEqual([false, "#282a36", "#000000"]);
});

test("draws media symbols and old block graphics in the text's colour", async () => {
  const range = (from, count) => String.fromCodePoint(...Array.from({ length: count }, (_, at) => from + at));
  const p = printing({
    all: `\x1b[38;2;0;255;0m⏺⏸⏹⏵⎿${range(0x1fb00, 0x8c)}${range(0x1cd00, 230)}`,
    half: "\x1b[38;2;0;255;0m🬎",
  });
  expect((await p.capture()).warnings).toEqual([]);
  const [{ data }, half] = [await still(p.out("all.png")), await still(p.out("half.png"))];
  expect(data.some((red, at) => at % 4 === 0 && red > 0x28)).toBe(false);
  expect(half.find("#00ff00")).toMatchObject({ count: 8 * 13, top: 0, bottom: 13 });
});

test("joins ligatures on request, on the grid and in SVG too", async () => {
  const text = "a ===> b != c |";
  const [plain, joined] = [false, true].map((ligatures) =>
    printing({ a: text }, { rows: 1, cols: 20, scale: 2, font: { ligatures }, formats: ["png", "svg"] }),
  );
  for (const p of [plain, joined]) await p.capture();
  const [before, after] = [await still(plain.out("a.png")), await still(joined.out("a.png"))];
  const [svg] = await showInBrowser(joined.out("a.svg"), after);
  expect(after.find("#f8f8f2", 40).right).toBe(before.find("#f8f8f2", 40).right);
  expect(psnr(svg, after)).toBeGreaterThan(psnr(svg, before) + 0.5);
});

test("draws bold plainly heavier", async () => {
  const p = printing(
    { regular: "Hamburgefonts", bold: "\x1b[1mHamburgefonts" },
    { theme: { background: "#000", foreground: "#fff" } },
  );
  await p.capture();
  const inkOf = async (name) =>
    (await still(p.out(name))).data.reduce((sum, value, at) => sum + (at % 4 ? 0 : value), 0);
  expect((await inkOf("bold.png")) / (await inkOf("regular.png"))).toBeGreaterThan(1.3);
});

test.each([3, 40])('makes a film as tall as its tallest screen with rows = "fit": %i lines', async (lines) => {
  const p = terminal({
    rows: "fit",
    look: BARE,
    formats: ["gif", "png"],
    interactions: [run(`seq ${lines}`), wait(200), run("clear")],
  });
  await p.capture();
  expect([(await film(p.out("t.gif"))).last.height, (await still(p.out("t.png"))).height]).toEqual([
    (lines + 2) * 19,
    19,
  ]);
});

test.each([
  [42, 1200, 225],
  [22, 120, 120],
  [90, 301, 150],
])("runs a tape with font size %i at %i by %i", async (size, width, height) => {
  const p = project(undefined, {
    "a.tape": `Output a.gif\nSet FontSize ${size}\nSet Width ${width}\nSet Height ${height}\nType "h"\nSleep 1`,
  });
  await p.capture(["-c", "a.tape"]);
  expect((await film(p.path("a.gif"))).last.size).toEqual([width, height]);
});

test("draws a tape's bold red as bright red, and refuses an empty tape", async () => {
  const theme = '{ "red": "#800000", "brightRed": "#ff0000" }';
  const p = project(undefined, {
    "a.tape": `Output a.gif\nSet Theme ${theme}\nType@1ms "printf '\\e[1;31m█'"\nEnter`,
    "empty.tape": "# Nothing\n",
  });
  await p.capture(["-c", "a.tape"]);
  expect((await film(p.path("a.gif"))).last.has(RED)).toBe(true);
  expect(await p.run(["showme", "-c", "empty.tape"])).toMatchObject({
    stderr: expect.stringContaining("nothing to play"),
  });
});

test("reports an unknown key and an unknown theme at once", async () => {
  expect((await terminal({ colls: 3, theme: "draclua" }).run()).stderr).toMatch(
    /unknown key "colls".*unknown theme "draclua"/s,
  );
});
