import { wholeOf } from "@teasr/encoder/frame";
import { type Cue, cuesOf, indexAt, type Motion } from "../cues.ts";
import { type Figure, inset, roundedRect } from "../figures.ts";
import type { Graphics } from "../graphics.ts";
import { PLATE } from "./captions.ts";
import { FADE_MS, lowerEdgeOf, type Overlay, presence, textSizeFor } from "./overlay.ts";

const SHOWN_MS = 1100;
const READING_MS = 400;
const MOST_CHARACTERS = 28;

/** What the display says from one key press until the next. */
interface KeyDisplay {
  at: number;
  /** Typed text, or a chord's keys with tabs between. */
  label: string;
  isShortcut: boolean;
  count: number;
}

export function keysOverlay(graphics: Graphics, cues: Cue[], showsTyping: boolean): Overlay {
  const entries: KeyDisplay[] = [];
  for (const { at, label, isShortcut } of cuesOf(cues, "key")) {
    const isControl = label === "\n" || label === "\t";
    if (label === undefined || (!isShortcut && !showsTyping)) continue;
    const entry = {
      at,
      label: isControl ? (label === "\n" ? "Enter" : "Tab") : label,
      isShortcut: isShortcut || isControl,
      count: 1,
    };
    const last = entries.at(-1);
    if (last && at - last.at < SHOWN_MS && last.isShortcut === entry.isShortcut) {
      if (!entry.isShortcut) entry.label = last.label + label;
      else if (last.label === entry.label) entry.count = last.count + 1;
      // A shortcut that would be gone before it could be read stays beside the next.
      else if (at - last.at < READING_MS && last.count === 1)
        entry.label = [...last.label.split("\t").slice(-4), entry.label].join("\t");
    }
    if (!entry.label.trim()) continue;
    entries.push(entry.isShortcut ? entry : { ...entry, label: [...entry.label].slice(-MOST_CHARACTERS).join("") });
  }

  return {
    motions: entries.flatMap(({ at }, index): Motion[] => {
      const isReplaced = (entries[index + 1]?.at ?? Number.POSITIVE_INFINITY) < at + SHOWN_MS - FADE_MS;
      return isReplaced
        ? [[at, at]]
        : [
            [at, at],
            [at + SHOWN_MS - FADE_MS, at + SHOWN_MS],
          ];
    }),
    spritesAt({ time, layout, floor }) {
      const entry = entries[indexAt(entries, time)];
      const opacity = entry ? presence(time, Number.NEGATIVE_INFINITY, entry.at + SHOWN_MS) : 0;
      if (!entry || !opacity) return [];
      const size = textSizeFor(layout);
      const parts = [...entry.label.split("\t"), ...(entry.count > 1 ? [`×${entry.count}`] : [])];
      const [gap, tall] = [Math.round(size * 0.35), Math.round(size * 1.7)];
      const widths = parts.map((part) => Math.max(tall, Math.ceil(graphics.widthOf(part, size) + size)));
      const box = { width: widths.reduce((sum, width) => sum + width + gap, gap), height: tall + 2 * gap };
      const figures = (): Figure[] => {
        let x = gap;
        const caps = parts.flatMap((text, index): Figure[] => {
          const cap = { x, y: gap, width: widths[index] as number, height: tall };
          x += cap.width + gap;
          const label = { text, x: cap.x + cap.width / 2, y: box.height / 2, size, color: "#ffffff" };
          const isCap = entry.isShortcut && (entry.count === 1 || index < parts.length - 1);
          return isCap
            ? [{ path: roundedRect(inset(cap, 0.5), size * 0.3), fill: "#ffffff24", stroke: PLATE.edge }, label]
            : [label];
        });
        return [
          { path: roundedRect(inset(wholeOf(box), 0.5), size * 0.6), fill: PLATE.fill, stroke: PLATE.edge },
          ...caps,
        ];
      };
      const place = {
        x: (layout.size.width - box.width) / 2,
        y: layout.size.height - box.height - (floor ? floor + gap : lowerEdgeOf(layout).inside),
      };
      return [{ key: `keys ${entry.isShortcut} ${parts.join("\t")}`, ...box, ...place, opacity, figures }];
    },
  };
}
