import { expect, test } from "vitest";
import { openPage } from "../../../tests/support/browser.ts";
import { film, psnr, still } from "../../../tests/support/decode.ts";
import { once } from "../../../tests/support/once.ts";
import { project } from "../../../tests/support/project.ts";
import { run, wait } from "../../../tests/support/steps.ts";
import { terminal } from "../../../tests/support/terminal.ts";
import { PICTURES } from "../../../tests/support/terminal-pictures.ts";

const RED = "#ff0000";
const BARE = { frame: "none", padding: 0, radius: 0 };
const COLORS =
  "\x1b]4;1;rgb:00/80/ff\x07\x1b]11;#faf0d0\x07\x1b]10;#202020\x07\x1b[41m  \x1b[48:2:255:120:0m  \x1b[m text";
const range = (from, count) => String.fromCodePoint(...Array.from({ length: count }, (_, at) => from + at));
const WITH_SVG = { formats: ["png", "svg"] };
const ONE_LINE = { ...WITH_SVG, rows: 1, cols: 20, scale: 2 };
const ON_BLACK = { theme: { background: "#000", foreground: "#fff" } };

/** Each scene's text and its own keys, by its name. */
const PRINTED = {
  ...Object.fromEntries(
    Object.entries(PICTURES).map(([name, picture]) => [
      name,
      [`top\n${picture}\nafter`, { scale: 2, formats: ["png", "gif", "svg"] }],
    ]),
  ),
  redacted: [PICTURES.iterm, { ...WITH_SVG, redact: { regions: [{ x: 0, y: 0, width: 120, height: 40 }] } }],
  set: [COLORS, { ...WITH_SVG, look: {} }],
  reset: [`${COLORS}\x1b]104\x07\x1b]111\x07`, { ...WITH_SVG, look: {} }],
  full: ["\x1b[?1049h\x1b[48;2;0;0;0m\x1b[2Jblack", { ...WITH_SVG, look: {} }],
  symbols: [`\x1b[38;2;0;255;0m⏺⏸⏹⏵⎿${range(0x1fb00, 0x8c)}${range(0x1cd00, 230)}`],
  half: ["\x1b[38;2;0;255;0m🬎"],
  plain: ["a ===> b != c |", { ...ONE_LINE, font: { ligatures: false } }],
  joined: ["a ===> b != c |", { ...ONE_LINE, font: { ligatures: true } }],
  regular: ["Hamburgefonts", ON_BLACK],
  bold: ["\x1b[1mHamburgefonts", ON_BLACK],
};

/** Each scene's files as pictures. An SVG is as Chromium shows it in an `<img>`. */
const drawn = once(async () => {
  const printed = Object.entries(PRINTED);
  const scenes = printed.map(([name, [, more]]) => ({
    type: "terminal",
    name,
    command: `cat ${name}`,
    rows: 6,
    look: BARE,
    ...more,
  }));
  const p = project({ scenes }, Object.fromEntries(printed.map(([name, [text]]) => [name, text])));
  const [{ scenes: reports }, page] = await Promise.all([
    p.capture(),
    openPage(undefined, { width: 2000, height: 400 }),
  ]);
  const all = {};
  for (const { name, warnings } of reports) {
    const own = { warnings, png: await still(p.out(`${name}.png`)) };
    if (p.outputs().includes(`${name}.gif`)) own.gif = (await film(p.out(`${name}.gif`))).last;
    if (p.outputs().includes(`${name}.svg`)) {
      own.markup = p.text(`${name}.svg`);
      await page.setContent(
        `<body style="margin:0"><img style="display:block" src="data:image/svg+xml;base64,${p.bytes(`${name}.svg`).toString("base64")}">`,
      );
      own.svg = await still(
        await page.screenshot({ clip: { x: 0, y: 0, width: own.png.width, height: own.png.height } }),
      );
    }
    all[name] = own;
  }
  return all;
});

test.each(Object.keys(PICTURES))("draws a %s picture in a still, a film and an SVG, at any scale", async (name) => {
  const { warnings, png, gif, svg } = (await drawn())[name];
  expect(warnings).toEqual([]);
  for (const shown of [png, gif, svg])
    expect(shown.find(RED, 130)).toMatchObject({ left: 0, right: 200, top: 38, bottom: 98 });
});

test("leaves a redacted region of a picture out, of an SVG's data too", async () => {
  const { png, markup } = (await drawn()).redacted;
  expect([png.has(RED), markup.includes("image/png")]).toEqual([false, false]);
});

test("takes the colours that a program sets, up to the frame's edge", async () => {
  const { set, reset, full } = await drawn();
  for (const picture of [set.png, set.svg])
    expect([picture.has("#0080ff"), picture.has("#ff7800"), picture.hex(6, 99), picture.hex(300, 99)]).toEqual([
      true,
      true,
      "#faf0d0",
      "#faf0d0",
    ]);
  expect([reset.png.has("#0080ff"), reset.png.hex(6, 99), full.png.hex(6, 99)]).toEqual([false, "#282a36", "#000000"]);
});

test("draws media symbols and old block graphics in the text's colour", async () => {
  const { symbols, half } = await drawn();
  expect([...symbols.warnings, ...half.warnings]).toEqual([]);
  expect(symbols.png.data.some((red, at) => at % 4 === 0 && red > 0x28)).toBe(false);
  expect(half.png.find("#00ff00")).toMatchObject({ count: 8 * 13, top: 0, bottom: 13 });
});

test("joins ligatures on request, on the grid and in SVG too", async () => {
  const { plain, joined } = await drawn();
  expect(joined.png.find("#f8f8f2", 40).right).toBe(plain.png.find("#f8f8f2", 40).right);
  expect(psnr(joined.svg, joined.png)).toBeGreaterThan(psnr(joined.svg, plain.png) + 0.5);
});

test("draws bold plainly heavier", async () => {
  const { bold, regular } = await drawn();
  const inkOf = ({ png }) => png.data.reduce((sum, value, at) => sum + (at % 4 ? 0 : value), 0);
  expect(inkOf(bold) / inkOf(regular)).toBeGreaterThan(1.3);
});

test('makes a film as tall as its tallest screen with rows = "fit"', async () => {
  const scene = { type: "terminal", rows: "fit", look: BARE, formats: ["gif", "png"] };
  const counts = [3, 40];
  const p = project({
    scenes: counts.map((lines) => ({
      ...scene,
      name: `${lines}`,
      interactions: [run(`seq ${lines}`), wait(200), run("clear")],
    })),
  });
  await p.capture();
  for (const lines of counts)
    expect([(await film(p.out(`${lines}.gif`))).height, (await still(p.out(`${lines}.png`))).height]).toEqual([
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
