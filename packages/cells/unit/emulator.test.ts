import { deepStrictEqual } from "node:assert";
import fc from "fast-check";
import { expect, test } from "vitest";
import { PICTURES, png } from "../../../tests/support/terminal-pictures.ts";
import { encodeKey } from "../src/emulator/keys.ts";
import { emulate } from "./support.ts";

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
    deepStrictEqual((await emulate(text.slice(0, a), text.slice(a, a + b), text.slice(a + b))).screen, whole);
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

test("tells a program the colours that it has set or reset", async () => {
  const set = "\x1b]4;1;rgb:00/80/ff\x07\x1b]11;#faf0d0\x07\x1b]10;#202020\x07";
  const { replies } = await emulate(set, "\x1b]11;?\x07\x1b]111\x07\x1b]11;?\x07\x1b]4;1;?\x07");
  expect(replies.map((reply) => /rgb:([\w/]+)/.exec(reply)[1])).toEqual([
    "fafa/f0f0/d0d0",
    "2828/2a2a/3636",
    "0000/8080/ffff",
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
