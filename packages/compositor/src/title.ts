import type { Size } from "@teasr/encoder/frame";
import { readable } from "./contrast.ts";
import { type Figure, roundedRect } from "./figures.ts";
import type { Graphics } from "./graphics.ts";
import type { StageLook } from "./look.ts";
import { wrapped } from "./text.ts";

export interface TitleStyle extends Pick<StageLook, "colors" | "accent"> {
  isCentered: boolean;
  /** How much of the spare height lies above it. */
  drop: number;
}

// As shares of the title's size.
const [SUBTITLE, TITLE_LINE, SUBTITLE_LINE, RULE_ROOM] = [0.46, 1.18, 0.66, 0.7];

/** A title card: the first line of `text` large, and the rest under it. It is set smaller until it fits. */
export function cardFigures(graphics: Graphics, text: string, card: Size, style: TitleStyle): Figure[] {
  const { colors, accent, isCentered, drop } = style;
  const [title = "", ...rest] = text.trim().split("\n");
  const [edge, subtitle] = [Math.min(card.width, card.height) * 0.1, rest.join("\n").trim()];
  const room = { width: card.width - 2 * edge, height: card.height - 2 * edge };
  for (let size = Math.min(card.height / 7, card.width / 13); ; size *= 0.9) {
    const upper = wrapped(graphics, title, size, room.width);
    const lower = subtitle ? wrapped(graphics, subtitle, size * SUBTITLE, room.width) : [];
    const between = accent || subtitle ? (accent ? RULE_ROOM : RULE_ROOM / 3) : 0;
    const height = size * (upper.length * TITLE_LINE + between + lower.length * SUBTITLE_LINE);
    if ((height > room.height || upper.length > 3) && size > 6) continue;
    const top = edge + (room.height - height) * drop;
    const middleOf = (width: number): number => (isCentered ? card.width / 2 : edge + width / 2);
    const set = (lines: string[], from: number, pitch: number, own: number, strength: number): Figure[] =>
      lines.map((line, row) => ({
        text: line,
        x: middleOf(graphics.widthOf(line, own)),
        y: from + size * pitch * (row + 0.5),
        size: own,
        color: readable(colors.foreground, colors.background, strength),
      }));
    const under = top + size * upper.length * TITLE_LINE;
    const rule = {
      x: middleOf(1.2 * size) - 0.6 * size,
      y: under + 0.26 * size,
      width: 1.2 * size,
      height: 0.08 * size,
    };
    return [
      ...set(upper, top, TITLE_LINE, size, 1),
      ...(accent ? [{ path: roundedRect(rule, size), fill: accent }] : []),
      ...set(lower, under + size * between, SUBTITLE_LINE, size * SUBTITLE, 0.68),
    ];
  }
}
