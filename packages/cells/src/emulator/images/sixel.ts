import type { IParser } from "@xterm/headless";
import { decode } from "sixel/lib/Decoder.js";
import { type ImageLayer, MOST_PIXELS } from "./layer.ts";

const COLORS = 1024;

/** DEC's sixel pictures, and the questions by which programs find out about them. */
export function acceptSixel(parser: IParser, layer: ImageLayer, reply: (data: string) => void): void {
  parser.registerDcsHandler({ final: "q" }, (data) => {
    try {
      // Pixels that it does not set show the terminal's background.
      const { width, height, data8 } = decode(data, {
        fillColor: 0,
        memoryLimit: 4 * MOST_PIXELS,
        paletteLimit: COLORS,
      });
      if (width * height > 0)
        layer.place({ bytes: new Uint8Array(data8), raw: { width, height, channels: 4 } }, { width, height }, "below");
    } catch {
      layer.refuse(`is over the limit of ${MOST_PIXELS / 1e6} million pixels`);
    }
    return true;
  });
  parser.registerCsiHandler({ final: "c" }, ([request]) => {
    // A VT220 with sixel and colour.
    if (!request) reply("\x1b[?62;4;22c");
    return true;
  });
  parser.registerCsiHandler({ prefix: "?", final: "S" }, ([item]) => {
    const { width, height } = layer.size;
    reply(`\x1b[?${item};${item === 1 ? `0;${COLORS}` : item === 2 ? `0;${width};${height}` : "1"}S`);
    return true;
  });
}
