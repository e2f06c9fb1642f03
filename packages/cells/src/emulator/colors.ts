import type { IParser } from "@xterm/headless";
import type { Colors } from "../screen.ts";
import { colorOf, type TerminalTheme, themeOf } from "../themes.ts";

const DYNAMIC = ["foreground", "background", "cursor"] as const;
const NAMED: Record<string, string> = {
  black: "#000000",
  white: "#ffffff",
  red: "#ff0000",
  green: "#00ff00",
  blue: "#0000ff",
  yellow: "#ffff00",
  cyan: "#00ffff",
  magenta: "#ff00ff",
};

/** The colours that a program sets, resets and asks for. */
export class Palette {
  /** Undefined while the theme is untouched. It is replaced, and never changed, since screens keep it. */
  colors: Colors | undefined;
  wasAsked = false;

  constructor(
    parser: IParser,
    private readonly theme: TerminalTheme,
    private readonly reply: (data: string) => void,
  ) {
    const on = (code: number, handle: (words: string[]) => void): void =>
      void parser.registerOscHandler(code, (body) => {
        handle(body.split(";"));
        return true;
      });
    on(4, (words) => {
      for (let at = 0; at + 1 < words.length; at += 2)
        if (/^\d+$/.test(words[at] ?? "") && Number(words[at]) < 256)
          this.apply(Number(words[at]), `4;${Number(words[at])}`, words[at + 1] ?? "");
    });
    on(104, (words) => this.reset((key) => /^\d/.test(key) && (words.join() === "" || words.includes(key))));
    DYNAMIC.forEach((name, index) => {
      // As in xterm, further values in the sequence set the next colours: foreground, background, cursor.
      on(10 + index, (words) => {
        for (const [more, own] of DYNAMIC.slice(index, index + words.length).entries())
          this.apply(own, String(10 + index + more), words[more] ?? "");
      });
      on(110 + index, () => this.reset((key) => key === name));
    });
    parser.registerEscHandler({ final: "c" }, () => {
      this.reset(() => true);
      return false;
    });
  }

  private apply(key: keyof Colors, prefix: string, value: string): void {
    const color = parseColor(value);
    if (color) this.colors = { ...this.colors, [key]: color };
    if (value !== "?") return;
    this.wasAsked = true;
    const theme = themeOf(this, this.theme);
    const current = typeof key === "number" ? colorOf(key, theme, "") : theme[key];
    this.reply(`\x1b]${prefix};rgb:${current.slice(1).replace(/../g, "$&$&/").slice(0, -1)}\x1b\\`);
  }

  private reset(isReset: (key: string) => boolean): void {
    const kept = Object.entries(this.colors ?? {}).filter(([key]) => !isReset(key));
    this.colors = kept.length > 0 ? Object.fromEntries(kept) : undefined;
  }
}

/** X11's forms: `rgb:R/G/B` with one to four digits each, and `#RGB` likewise. */
function parseColor(written: string): string | undefined {
  const text = written.trim().toLowerCase();
  const digits = /^#((?:[\da-f]{3}){1,4})$/.exec(text)?.[1];
  const parts =
    digits?.match(new RegExp(`.{${digits.length / 3}}`, "g")) ??
    /^rgba?:([\da-f]{1,4})\/([\da-f]{1,4})\/([\da-f]{1,4})/.exec(text)?.slice(1);
  const byteOf = (part: string): string =>
    Math.round((Number.parseInt(part, 16) * 255) / (16 ** part.length - 1))
      .toString(16)
      .padStart(2, "0");
  return parts ? `#${parts.map(byteOf).join("")}` : Object.hasOwn(NAMED, text) ? NAMED[text] : undefined;
}
