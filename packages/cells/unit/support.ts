import { Emulator } from "../src/emulator/emulator.ts";

export const THEME = {
  background: "#282a36",
  foreground: "#f8f8f2",
  cursor: "#f8f8f2",
  ansi: [..."0123456789abcdef"].map((digit) => `#${digit.repeat(6)}`),
};

/** A terminal of 40 by 6 cells after some output. */
export async function emulate(...pieces) {
  const [replies, warnings] = [[], []];
  const warn = (text) => warnings.push(text);
  const emulator = await Emulator.create({ cols: 40, rows: 6, theme: THEME, cursor: "none", warn });
  emulator.onReply = (data) => replies.push(data);
  for (const piece of pieces) emulator.write(piece);
  return { emulator, screen: emulator.screen(), replies, warnings };
}
