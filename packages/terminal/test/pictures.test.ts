import { deflateSync } from "node:zlib";
import { Emulator, encodeKey, findTheme } from "@teasr/cells";
import fc from "fast-check";
import sharp from "sharp";
import { expect, test } from "vitest";
import { showInBrowser } from "../../../tests/support/browser.ts";
import { film, psnr, still } from "../../../tests/support/decode.ts";
import { project } from "../../../tests/support/project.ts";
import { run, wait } from "../../../tests/support/steps.ts";
import { terminal } from "../../../tests/support/terminal.ts";

const RED = "#ff0000";
const BARE = { frame: "none", padding: 0, radius: 0 };
const png = (
  await sharp({ create: { width: 100, height: 30, channels: 3, background: RED } })
    .png()
    .toBuffer()
).toString("base64");
const rgb = deflateSync(Buffer.alloc(100 * 30 * 3, "ff0000", "hex")).toString("base64");
const PICTURES = {
  sixel: `\x1bPq#0;2;100;0;0#0${"!100~-".repeat(4)}!100~\x1b\\`,
  kitty: `\x1b_Ga=T,f=100,m=1;${png.slice(0, 40)}\x1b\\\x1b_Gm=0;${png.slice(40)}\x1b\\`,
  packed: `\x1b_Ga=t,i=7,q=1,f=24,s=100,v=30,o=z;${rgb}\x1b\\\x1b_Ga=p,i=7,q=1\x1b\\`,
  iterm: `\x1b]1337;File=inline=1:${png}\x07`,
};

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

async function emulate(...pieces) {
  const [replies, warnings] = [[], []];
  const emulator = await Emulator.create({
    cols: 40,
    rows: 6,
    theme: findTheme("dracula"),
    cursor: "none",
    warn: (text) => warnings.push(text),
  });
  emulator.onReply = (data) => replies.push(data);
  for (const piece of pieces) emulator.write(piece);
  return { screen: emulator.screen(), replies, warnings };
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

test("scrolls and clears a picture with the text", async () => {
  const rowsOf = async (...pieces) =>
    (await emulate(...pieces)).screen.lines.map(({ strips }) => strips?.[0].row ?? "-").join("");
  expect(await rowsOf("\n", PICTURES.kitty)).toBe("-01---");
  expect(await rowsOf(PICTURES.kitty, "\n".repeat(5))).toBe("1-----");
  for (const clear of ["\x1b[2J", "\x1bc", "\x1b[?1049h", "\x1b_Ga=d\x1b\\"])
    expect(await rowsOf(PICTURES.kitty, clear)).toBe("------");
});

test("reads the same however the output is cut into pieces", async () => {
  const text = `\x1b[48:2:255:120:0mA\x1b[m${PICTURES.kitty}${PICTURES.sixel}`;
  const whole = (await emulate(text)).screen;
  const same = async (a, b) =>
    void expect((await emulate(text.slice(0, a), text.slice(a, a + b), text.slice(a + b))).screen).toEqual(whole);
  await fc.assert(fc.asyncProperty(fc.nat(40), fc.nat(text.length), same), { seed: 1, numRuns: 60 });
});

test("tells programs what it can draw, and how large a cell is", async () => {
  const { replies } = await emulate(
    "\x1b[c\x1b[16t\x1b[14t\x1b[?2;1S\x1b_Gi=31,s=1,v=1,a=q,f=24;AAAA\x1b\\\x1b]1337;ReportCellSize\x07",
  );
  expect(replies.map((reply) => reply.replaceAll("\x1b", ""))).toEqual([
    "[?62;4;22c",
    "[6;19;8t",
    "[4;114;320t",
    "[?2;0;320;114S",
    "_Gi=31;OK\\",
    "]1337;ReportCellSize=19;8;1\\",
  ]);
});

test("reads no file that a picture names, and refuses what is too large", async () => {
  const base64 = (text) => Buffer.from(text).toString("base64");
  const { screen, warnings } = await emulate(
    `\x1b_Ga=T,f=100,t=f;${base64("showcase/hero.png")}\x1b\\`,
    `\x1b]1337;File=inline=1:${base64('<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>')}\x07`,
    "\x1b_Ga=T,f=24,s=90000,v=90000;AAAA\x1b\\",
    '\x1bPq"1;1;16000;16000#0~\x1b\\',
    `\x1b_Ga=T,f=100,c=9999,r=9999;${png}\x1b\\`,
  );
  expect(screen.images).toBeUndefined();
  expect(warnings.map((text) => /names a file|not a PNG|limit/.exec(text)?.[0])).toEqual([
    "names a file",
    "not a PNG",
    "limit",
    "limit",
    "limit",
  ]);
});

test("leaves a redacted region of a picture out, of an SVG's data too", async () => {
  const p = printing(
    { a: PICTURES.iterm },
    { formats: ["png", "svg"], redact: { regions: [{ x: 0, y: 0, width: 120, height: 40 }] } },
  );
  await p.capture();
  expect([(await still(p.out("a.png"))).has(RED), p.text("a.svg").includes("image/png")]).toEqual([false, false]);
});

test("takes the colours that a program sets, up to the frame's edge, and agrees when asked", async () => {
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
  const { replies } = await emulate(set, "\x1b]11;?\x07\x1b]111\x07\x1b]11;?\x07\x1b]4;1;?\x07");
  expect(replies.map((reply) => /rgb:([\w/]+)/.exec(reply)[1])).toEqual([
    "fafa/f0f0/d0d0",
    "2828/2a2a/3636",
    "0000/8080/ffff",
  ]);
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

test("sends what Shift makes of a key", () => {
  expect(
    encodeKey(
      { key: "1", alt: true, shift: true, ctrl: false },
      { isApplicationCursor: false, reportsAllChords: false },
    ),
  ).toBe("\x1b!");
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
