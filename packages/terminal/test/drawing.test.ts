import { describe, expect, test } from "vitest";
import { showInBrowser } from "../../../tests/support/browser.ts";
import { cast, film, psnr, still } from "../../../tests/support/decode.ts";
import { once } from "../../../tests/support/once.ts";
import { project, ROOT } from "../../../tests/support/project.ts";
import { run, type, wait } from "../../../tests/support/steps.ts";
import { terminal } from "../../../tests/support/terminal.ts";

const [BACKGROUND, TEXT, RED, GREEN, BLUE] = ["#282a36", "#f8f8f2", "#ff5555", "#50fa7b", "#bd93f9"];
// The default font's cell, and where the first one stands in the window.
const CELL = { width: 8, height: 19, left: 20, top: 41 };

const SEAMS = [
  [1, 1],
  [1.35, 1.5],
  [1.7, 2],
  [2.3, 1.25],
];
const ATTRIBUTES = ["0", "1", "2", "3", "1;3", "7", "9", "4", "4:2", "4:3", "4:4", "4:5", "53"];
const CURSORS = ["block", "bar", "underline", "none"];
const THEMES = {
  Dracula: BACKGROUND,
  MONOKAI: "#272822",
  "One Dark": "#282c34",
  GitHub: null,
  "Night Owl": "#011627",
  Nord: "#2e3440",
  Solarized: "#002b36",
  Gruvbox: "#282828",
  "Tokyo Night": null,
  Catppuccin: "#1e1e2e",
};

/** Each scene's text and its own keys, by its name. */
const PRINTED = {
  ...Object.fromEntries(
    SEAMS.map(([line_height, scale], index) => [
      `seams-${index}`,
      ["\x1b[32m████\n████\n\x1b[31;44m▄▄▄▄\x1b[0m\n\x1b[33m╭─╮\n╰─╯", { font: { line_height }, scale }],
    ]),
  ),
  attributes: [
    `${ATTRIBUTES.map((code) => `\x1b[${code}mH\x1b[m `).join("")}\n\x1b[48;5;208m \x1b[48;2;1;2;3m \x1b[m \x1b[4;58;2;0;255;255m山`,
  ],
  wide: [["🚀", "👩‍💻", "👋🏾", "⚠️", "漢", "🫠", "ab"].map((text) => `${text}\x1b[48;2;1;2;3m \x1b[m`).join("\n")],
  plain: ["g"],
  sharp: ["g", { scale: 2 }],
  large: ["g", { font: { size: 20, line_height: 1 } }],
  own: ["g", { font: { path: `${ROOT}/node_modules/dejavu-fonts-ttf/ttf/DejaVuSansMono.ttf` } }],
  missing: ["g", { font: { family: "No Such Mono" } }],
  symbols: ["\x1b[32m✔ ℹ ❯ ⠋ \ue0b0 \uf07b \n\u{10ff00}"],
};

const drawn = once(async () => {
  const printed = Object.entries(PRINTED);
  const blank = { command: "true", cols: 10, rows: 2 };
  const scenes = [
    ...CURSORS.map((cursor) => ({ name: cursor, cursor, prompt: "" })),
    ...Object.keys(THEMES).map((theme) => ({ ...blank, name: theme, theme })),
    { ...blank, name: "pair", color_scheme: ["light", "dark"], theme: { light: { background: "#fed" }, dark: "nord" } },
    ...printed.map(([name, [, more]]) => ({ name, command: `cat ${name}`, cols: 30, rows: 8, ...more })),
  ];
  const p = project(
    { scenes: scenes.map((scene) => ({ type: "terminal", ...scene })) },
    Object.fromEntries(printed.map(([name, [text]]) => [name, text])),
  );
  const pictures = {};
  for (const { name, warnings } of (await p.capture()).scenes) {
    const picture = await still(p.out(`${name}.png`));
    const cell = (column, row = 0) =>
      Array.from({ length: CELL.width * CELL.height }, (_, at) =>
        picture.hex(
          CELL.left + column * CELL.width + (at % CELL.width),
          CELL.top + row * CELL.height + Math.floor(at / CELL.width),
        ),
      );
    pictures[name] = { ...picture, cell, warnings };
  }
  return pictures;
});

const isSolid = ({ count, left, top, right, bottom }) => count > 0 && count === (right - left) * (bottom - top);

test.each(SEAMS.map((pair, index) => [...pair, index]))(
  "draws blocks and boxes with no seams at line height %d, scale %d",
  async (_height, _scale, index) => {
    const picture = (await drawn())[`seams-${index}`];
    for (const color of [GREEN, RED, BLUE]) expect(isSolid(picture.find(color)), color).toBe(true);

    // Paint poured into the box must not leak out.
    const { left, top, right, bottom } = picture.find("#f1fa8c", 12);
    const seen = new Set();
    for (const queue = [[(left + right) >> 1, (top + bottom) >> 1]]; queue.length > 0; ) {
      const [x, y] = queue.pop();
      if (seen.has(`${x},${y}`) || picture.hex(x, y) !== BACKGROUND) continue;
      expect(x >= left && x < right && y >= top && y < bottom).toBe(true);
      seen.add(`${x},${y}`);
      queue.push([x + 1, y], [x - 1, y], [x, y + 1], [x, y - 1]);
    }
    expect(seen.size).toBeGreaterThan(20);
  },
);

test("gives every attribute its own look", async () => {
  const { cell, has, find } = (await drawn()).attributes;
  expect(new Set(ATTRIBUTES.map((_, index) => cell(index * 2).join())).size).toBe(ATTRIBUTES.length);
  expect([has("#ff8700"), has("#010203")]).toEqual([true, true]);
  const underline = find("#00ffff");
  expect(underline.right - underline.left).toBe(2 * CELL.width);
});

test("lines up wide and joined characters", async () => {
  const { find } = (await drawn()).wide;
  expect(find("#010203")).toMatchObject({ left: CELL.left + 2 * CELL.width, right: CELL.left + 3 * CELL.width });
});

test("draws symbols and icons in the text colour, and names a glyph that no font has", async () => {
  const { cell, warnings } = (await drawn()).symbols;
  for (const column of [0, 2, 4, 6, 8, 10]) {
    const greens = cell(column).map((color) => Buffer.from(color.slice(1), "hex"));
    expect(
      greens.some(([, green]) => green > 180),
      `column ${column}`,
    ).toBe(true);
    expect(greens.every(([red]) => red <= 0x50)).toBe(true);
  }
  expect(warnings).toEqual([expect.stringMatching(/^no font has .* \(U\+10FF00\)\./)]);
});

test("draws each cursor style", async () => {
  const pictures = await drawn();
  expect(CURSORS.map((name) => pictures[name].find(TEXT).count)).toEqual([8 * 19, 2 * 19, 8 * 2, 0]);
});

test("sizes the cell by the font, and the picture by scale", async () => {
  const { plain, sharp, large } = await drawn();
  expect(sharp.size).toEqual(plain.size.map((side) => side * 2));
  expect([large.width - plain.width, large.height - plain.height]).toEqual([30 * (12 - 8), 8 * (20 - 19)]);
});

test("takes a font by path, and warns of a family that is not installed", async () => {
  const { plain, own, missing } = await drawn();
  expect(own.cell(0)).not.toEqual(plain.cell(0));
  expect(missing.cell(0)).toEqual(plain.cell(0));
  expect(missing.warnings).toEqual([expect.stringContaining('"No Such Mono" is not installed')]);
});

test("knows themes by name, as tables and as pairs", async () => {
  const [pictures, p] = [await drawn(), project()];
  for (const [name, color] of Object.entries({ ...THEMES, "pair-light": "#ffeedd", "pair-dark": "#2e3440" }))
    if (color) expect(pictures[name].hex(50, 50), name).toBe(color);
  expect((await p.run(["themes"])).stdout.split("\n")).toEqual(expect.arrayContaining(["dracula", "tokyo-night"]));
  expect((await p.run(["fonts"])).stdout).toContain("JetBrains Mono (bundled)");
});

describe("svg", () => {
  test("matches the PNG in Chromium, and keeps markup as text", async () => {
    const text = '\x1b[1;32mbold\x1b[m \x1b[3;44m</text><script>&"\x1b[m\n╭─╮ █▄ 🚀 ✔ \uf07b \x1b[4:3mcurl';
    const p = terminal(
      {
        formats: ["png", { output_type: "svg", still: true }],
        command: "cat text",
        title: '</text><script>&"',
        cols: 40,
        rows: 3,
        scale: 2,
      },
      { text },
    );
    await p.capture();
    expect(p.text("t.svg")).toMatch(/<text[^>]*>bold<\/text>/);
    expect(p.text("t.svg")).not.toContain("<script");
    const png = await still(p.out("t.png"));
    const [shown] = await showInBrowser(p.out("t.svg"), png);
    expect(psnr(png, shown)).toBeGreaterThan(27);
  });

  test("plays in an <img>, with no script", async () => {
    const p = terminal({
      formats: ["svg", "png"],
      cols: 30,
      rows: 3,
      outro_hold_ms: "1m",
      interactions: [wait(1500), run("printf '\\e[42m  \\e[m'", { speed: 0 })],
    });
    await p.capture();
    const shown = await showInBrowser(p.out("t.svg"), await still(p.out("t.png")), (picture) => picture.has(GREEN));
    expect([shown[0].has(GREEN), shown.at(-1).has(GREEN)]).toEqual([false, true]);
  });
});

test("writes an asciicast of version 3, and renders one in its own theme unless the scene names another", async () => {
  const [red, green] = ["\x1b[41m \x1b[m", "\x1b[42m \x1b[m"];
  const lines = (...rows) => rows.map((row) => JSON.stringify(row)).join("\n");
  const theme = { fg: "#ffffff", bg: "#123456", palette: Array(8).fill("#000000").join(":") };
  const p = project(
    {
      scenes: [
        { type: "terminal", name: "t", formats: ["cast"], cols: 30, rows: 4, title: "T", interactions: [type("hi")] },
        { type: "file", path: "timed.cast", formats: ["gif"] },
        { type: "file", path: "a.cast" },
        { type: "file", path: "a.cast", theme: "dracula" },
      ],
    },
    {
      "timed.cast": lines({ version: 3, term: { cols: 9, rows: 2 } }, [1, "o", red], [1, "m", ""], [1, "o", green]),
      "a.cast": lines({ version: 3, term: { cols: 9, rows: 2, theme } }),
    },
  );
  await p.capture();
  expect((await cast(p.out("t.cast"))).header).toMatchObject({
    version: 3,
    title: "T",
    term: { cols: 30, rows: 4, theme: { bg: BACKGROUND } },
  });
  const { frames } = await film(p.out("timed.gif"));
  expect(frames.map((frame) => [frame.start, frame.has(RED), frame.has(GREEN)])).toEqual([
    [0, false, false],
    [1000, true, false],
    [3000, true, true],
  ]);
  expect([(await still(p.out("a.png"))).hex(50, 70), (await still(p.out("a-2.png"))).hex(50, 70)]).toEqual([
    "#123456",
    BACKGROUND,
  ]);
});
