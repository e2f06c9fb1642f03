// biome-ignore-all lint/suspicious/noControlCharactersInRegex: it matches escape sequences

/** kitty's pictures come in a kind of sequence that xterm's parser drops, so they are handed to it under this code. */
export const KITTY_OSC = 7771;

/** Rewrites what programs send and xterm's parser would misread. */
export class SequenceRewriter {
  private held = "";

  translate(data: string): string {
    const all = this.held + data;
    // A sequence may come in two pieces.
    this.held = /\x1b(_|\[[\d;:]*)?$/.exec(all.slice(-80))?.[0] ?? "";
    const text = all.slice(0, all.length - this.held.length).replaceAll("\x1b_G", `\x1b]${KITTY_OSC};`);
    if (!text.includes("8:2:")) return text;
    // The standard has a colour space before the red, which most programs leave out.
    return text.replace(/\x1b\[[\d;:]*m/g, (codes) => codes.replace(/(?<=[[;][345]8:2:)\d*:\d*:\d*(?=[;m])/g, ":$&"));
  }
}
