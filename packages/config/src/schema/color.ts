import { colord, extend, type Plugin } from "colord";
import names from "colord/plugins/names";
import * as z from "zod";
import type { Background } from "../look.ts";
import { filled } from "./values.ts";

extend([names as unknown as Plugin]);

/** Any CSS colour, as `#rrggbb` or `#rrggbbaa`. */
function parseColor(written: string): string | undefined {
  const color = colord(written.trim());
  return color.isValid() ? color.toHex() : undefined;
}

export const cssColor = z.string().transform((written, context) => {
  const color = parseColor(written);
  if (!color) context.addIssue({ code: "custom", message: 'must be a colour such as "#6366f1" or "teal"' });
  return color ?? z.NEVER;
});

/** A colour of marks, which are never see-through. */
export const solidColor = cssColor.refine((color) => color.length === 7, "must be an opaque colour");

export const background = filled.transform((written, context): Background => {
  const color = parseColor(written);
  if (color) return { color };
  if (/\.\w{3,4}$/.test(written) && !/gradient\(/i.test(written)) return { image: written };
  const gradient = parseGradient(written);
  const message =
    'must be a colour, an image\'s path, or a gradient such as "linear-gradient(135deg, #0ea5e9, #6366f1)"';
  if (!gradient) context.addIssue({ code: "custom", message });
  return gradient ?? z.NEVER;
});

const TURNS: Record<string, number> = { deg: 1, turn: 360, rad: 180 / Math.PI, grad: 0.9 };

function parseGradient(written: string): Background | undefined {
  const inside = /^\s*linear-gradient\((.{1,2000})\)\s*;?\s*$/is.exec(written)?.[1];
  const parts = (inside ?? "")
    .toLowerCase()
    .split(/,(?![^(]*\))/)
    .map((part) => part.trim());
  const [, amount, unit = ""] = /^(-?\d*\.?\d+)(deg|turn|rad|grad)$/.exec(parts[0] ?? "") ?? [];
  const side = /^to(\s+(top|bottom|left|right)){1,2}$/.test(parts[0] ?? "") ? (parts[0] as string) : undefined;
  const toward = (less: string, more: string): number => Number(side?.includes(more)) - Number(side?.includes(less));
  const angle = side
    ? (Math.atan2(toward("left", "right"), toward("bottom", "top")) * 180) / Math.PI
    : amount
      ? Number(amount) * (TURNS[unit] as number)
      : 180;
  const stops = parts.slice(side || amount ? 1 : 0).map((part) => {
    const [, color = part, percent] = /^(.*\S)\s+(-?\d*\.?\d+)%$/.exec(part) ?? [];
    return {
      color: parseColor(color),
      at: percent === undefined ? undefined : Math.max(0, Math.min(1, Number(percent) / 100)),
    };
  });
  if (stops.length < 2 || stops.some(({ color }) => !color)) return undefined;
  // As in CSS, stops with no place are spread evenly between those that have one.
  let last = 0;
  return {
    angle,
    stops: stops.map(({ color, at }, index) => {
      const next = stops.findIndex(
        (stop, later) => later >= index && (stop.at !== undefined || later === stops.length - 1),
      );
      last = Math.max(last, at ?? (index === 0 ? 0 : last + ((stops[next]?.at ?? 1) - last) / (next - index + 1)));
      return { color: color as string, at: last };
    }),
  };
}
