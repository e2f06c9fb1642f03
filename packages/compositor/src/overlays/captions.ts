import { wholeOf } from "@teasr/encoder/frame";
import { type Cue, cuesOf, indexAt, type Motion } from "../cues.ts";
import { inset, roundedRect } from "../figures.ts";
import type { Graphics } from "../graphics.ts";
import { wrapped } from "../text.ts";
import { FADE_MS, lowerEdgeOf, type Overlay, presence, type Sprite, textSizeFor } from "./overlay.ts";

export const PLATE = { fill: "#14161ceb", edge: "#ffffff2e" };

// A line and the padding are multiples of the text's size, and the air around a plate is in pixels.
const [LINE, PADDING, AIR] = [1.35, 0.75, 5];

type CaptionPlate = Omit<Sprite, "x" | "y" | "opacity">;

export function captionOverlay(graphics: Graphics, cues: Cue[]): Overlay {
  const captions = cuesOf(cues, "caption");
  const plates = new Map<string, CaptionPlate>();

  function plate(text: string, size: number, room: number): CaptionPlate {
    const key = `caption ${size} ${room} ${text}`;
    const known = plates.get(key);
    if (known) return known;
    const lines = wrapped(graphics, text, size, room - 1.6 * size);
    const width = Math.ceil(Math.max(...lines.map((line) => graphics.widthOf(line, size))) + 1.6 * size);
    const box = { width, height: Math.ceil(size * (LINE * lines.length + PADDING)) };
    const figures: Sprite["figures"] = () => [
      { path: roundedRect(inset(wholeOf(box), 0.5), size / 2), fill: PLATE.fill, stroke: PLATE.edge },
      ...lines.map((line, row) => ({
        text: line,
        x: width / 2,
        y: size * (PADDING / 2 + LINE * (row + 0.5)),
        size,
        color: "#ffffff",
      })),
    ];
    const made = { key, ...box, figures };
    plates.set(key, made);
    return made;
  }

  return {
    motions: captions.map(({ at }): Motion => [at - FADE_MS, at && at + FADE_MS]),
    spritesAt(context) {
      const { time, layout } = context;
      const index = indexAt(captions, time);
      const [caption, before, next] = [captions[index], captions[index - 1], captions[index + 1]];
      if (!caption?.text.trim()) return [];
      const { margin, inside, room } = lowerEdgeOf(layout);
      const size = textSizeFor(layout);
      // It goes under the window if one line of slightly smaller text fits there, and else well inside it.
      const fitted = Math.min(size, Math.floor((margin - 2 * AIR) / (LINE + PADDING)));
      const under =
        fitted >= Math.max(13, size * 0.7) ? plate(caption.text, fitted, layout.size.width * 0.88) : undefined;
      const isUnder = under !== undefined && under.height <= margin - AIR;
      const own = isUnder ? under : plate(caption.text, size, room);
      // One caption gives way to the next at once, and the film's first frame has its caption whole.
      const from = caption.at === 0 || before?.text ? Number.NEGATIVE_INFINITY : caption.at;
      const opacity = presence(time, from, next && !next.text ? next.at : Number.POSITIVE_INFINITY);
      const rise = isUnder ? (margin + own.height) / 2 : inside + own.height;
      if (!isUnder) context.floor = rise;
      return [{ ...own, opacity, x: (layout.size.width - own.width) / 2, y: layout.size.height - rise }];
    },
  };
}
