import { expect, test } from "vitest";
import { encodeKey } from "../src/emulator/keys.ts";
import { emulate } from "./support.ts";

const shown = (bytes) => bytes.replaceAll("\x1b", "^");

test.each([
  [0, "shift Enter", "\r"],
  [1, "shift Enter", "^[13;2u"],
  [1, "Enter", "\r"],
  [1, "Escape", "^[27u"],
  [1, "shift Tab", "^[9;2u"],
  [1, "ctrl i", "^[105;5u"],
  [1, "ctrl shift P", "^[112;6u"],
  [1, "alt :", "^[58;3u"],
  [1, "shift A", "A"],
  [1, "ArrowUp", "^[A"],
  [1, "ctrl ArrowUp", "^[1;5A"],
  [1, "F1", "^[P"],
  [1, "F3", "^[13~"],
  [2, "ctrl a", "\x01^[97;5:3u"],
  [3, "a", "a^[97;1:3u"],
  [3, "Enter", "\r"],
  [3, "ArrowDown", "^[B^[1;1:3B"],
  [5, "alt shift 1", "^[49:33;4u"],
  [8, "Enter", "^[13u"],
  [24, "a", "^[97;;97u"],
  [31, "É", "^[233:201;2;201u^[233:201;2:3u"],
])("with the flags %i, %s sends %j", async (flags, chord, expected) => {
  const { emulator } = await emulate(`\x1b[?1h\x1b[>${flags}u`);
  const words = chord.split(" ");
  const [ctrl, alt, shift] = ["ctrl", "alt", "shift"].map((name) => words.includes(name));
  const press = { key: words.at(-1), ctrl, alt, shift };
  expect(shown(emulator.kittyKeyboard.encodeKey(press, encodeKey(press, emulator)))).toBe(expected);
});

test("types text as keys, and leaves a sequence that was written out alone", async () => {
  const { kittyKeyboard } = (await emulate("\x1b[>8u")).emulator;
  const sent = ["aB\r", "\x1b[A", "\x03"].map((text) => shown(kittyKeyboard.encodeText(text)));
  expect(sent).toEqual(["^[97u^[98;2u^[13u", "^[A", "\x03"]);
});

test("keeps a stack of flags for each screen, and tells a program which are in force", async () => {
  const changes = ["", "[>1u", "[>3u", "[=4;2u", "[=1;3u", "[?1049h", "[=8u", "[?1049l", "[<u", "[<9u", "[>1u", "c"];
  const { replies } = await emulate(...changes.map((change) => `${change && `\x1b${change}`}\x1b[?u`));
  expect(replies.map((reply) => Number(/\d+/.exec(reply)))).toEqual([0, 1, 3, 7, 6, 0, 8, 6, 1, 0, 1, 0]);
});
