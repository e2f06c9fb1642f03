import { short } from "@teasr/cells";
import { formatHex, parse } from "culori";

export interface CssColor {
  hex: string;
  alpha: number;
}

const colors = new Map<string, CssColor>();

/** Any CSS colour, in the terms that every SVG renderer knows. What cannot be read is transparent. */
export function colorOf(text: string): CssColor {
  const known = colors.get(text);
  if (known) return known;
  const parsed = parse(text);
  const color = { hex: formatHex(parsed) ?? "#000000", alpha: parsed ? (parsed.alpha ?? 1) : 0 };
  colors.set(text, color);
  return color;
}

/** SVG attributes for a colour, such as `fill="#f00" fill-opacity="0.5"`. */
export function paintOf({ hex, alpha }: CssColor, name = "fill", opacity = `${name}-opacity`): string {
  return `${name}="${hex.replace(/^#(.)\1(.)\2(.)\3$/, "#$1$2$3")}"${alpha < 1 ? ` ${opacity}="${short(alpha, 3)}"` : ""}`;
}

/** Splits a CSS value at each separator that is outside brackets and quotes. */
export function partsOf(value: string, separator: "," | " " = ","): string[] {
  const parts = [""];
  let depth = 0;
  for (const [piece] of value.matchAll(/"(?:[^"\\]|\\.)*"|[(), ]|[^"(), ]+/g)) {
    depth += piece === "(" ? 1 : piece === ")" ? -1 : 0;
    if (piece === separator && depth === 0) parts.push("");
    else parts[parts.length - 1] += piece;
  }
  return parts.map((part) => part.trim()).filter(Boolean);
}

/** Pixels, a percentage of `whole`, or a sum of the two. A keyword is 0. */
export function lengthOf(value: string | undefined, whole = 0): number {
  const terms = (value ?? "").replace(/([+-]) /g, "$1").matchAll(/([+-]?[\d.]+(?:e[+-]?\d+)?)(%?)/g);
  return [...terms].reduce((sum, [, number, unit]) => sum + Number(number) * (unit ? whole / 100 : 1), 0);
}

/** In radians. */
export function angleOf(value: string): number {
  const [, number = "0", unit = "deg"] = /(-?[\d.]+)(deg|grad|rad|turn)/.exec(value) ?? [];
  return Number(number) * ({ deg: Math.PI / 180, grad: Math.PI / 200, turn: 2 * Math.PI }[unit] ?? 1);
}
