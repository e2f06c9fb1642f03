import { type SvgDefinitions, short } from "@teasr/cells";
import type { Rect } from "@teasr/encoder/frame";
import { formatHex, interpolateWithPremultipliedAlpha, parse } from "culori";
import { angleOf, colorOf, lengthOf, paintOf, partsOf } from "./css.ts";

const SPACES: Record<string, "oklab" | "oklch" | "lab" | "lch" | "hsl" | "lrgb"> = {
  oklab: "oklab",
  oklch: "oklch",
  lab: "lab",
  lch: "lch",
  hsl: "hsl",
  "srgb-linear": "lrgb",
};
const STEPS = 8;

/** Defines a linear or radial gradient that fills `box`. Undefined for any other image. */
export function defineGradient(image: string, box: Rect, defs: SvgDefinitions): string | undefined {
  const [, kind, inside = ""] = /^(linear|radial)-gradient\((.*)\)$/s.exec(image) ?? [];
  if (!kind) return undefined;
  const parts = partsOf(inside);
  const geometry = parse(partsOf(parts[0] ?? "", " ")[0] ?? "") ? "" : (parts.shift() ?? "");
  const { attributes, length } = kind === "linear" ? lineOf(geometry, box) : ellipseOf(geometry, box);
  const stops = stopsOf(parts, length, /\bin (\S+)/.exec(geometry)?.[1]);
  return (
    stops && defs.define(`${kind}Gradient`, `gradientUnits="userSpaceOnUse" ${attributes}>${stops}</${kind}Gradient>`)
  );
}

function lineOf(geometry: string, { x, y, width, height }: Rect): { attributes: string; length: number } {
  const sign = (less: string, more: string): number =>
    Number(geometry.includes(more)) - Number(geometry.includes(less));
  const [across, down] = [sign("left", "right"), sign("top", "bottom")];
  const angle = /\d(deg|g?rad|turn)/.test(geometry)
    ? angleOf(geometry)
    : across || down
      ? Math.atan2(across * height, -down * width)
      : Math.PI;
  const [dx, dy] = [Math.sin(angle), -Math.cos(angle)];
  const length = Math.abs(width * dx) + Math.abs(height * dy);
  const end = (side: number, name: number): string =>
    `x${name}="${short(x + (width + side * dx * length) / 2)}" y${name}="${short(y + (height + side * dy * length) / 2)}"`;
  return { attributes: `${end(-1, 1)} ${end(1, 2)}`, length };
}

function ellipseOf(geometry: string, { x, y, width, height }: Rect): { attributes: string; length: number } {
  const [size = "", place = "50% 50%"] = ` ${geometry.replace(/\bin \S+/, "")}`.split(" at ");
  const [left, top] = partsOf(
    place
      .replace(/left|top/g, "0%")
      .replace(/right|bottom/g, "100%")
      .replace(/center/g, "50%"),
    " ",
  );
  const [cx, cy] = [lengthOf(left, width), lengthOf(top ?? "50%", height)];
  const pick = size.includes("closest") ? Math.min : Math.max;
  const [across, down] = [pick(Math.abs(cx), Math.abs(width - cx)), pick(Math.abs(cy), Math.abs(height - cy))];
  const [first, second] = partsOf(size, " ").filter((word) => /\d/.test(word));
  const round = size.includes("side") ? pick(across, down) : Math.hypot(across, down);
  const stretch = size.includes("side") ? 1 : Math.SQRT2;
  const [rx, ry] = first
    ? [lengthOf(first, width), lengthOf(second ?? first, height)]
    : size.includes("circle")
      ? [round, round]
      : [across * stretch, down * stretch];
  const transform = `matrix(${[rx, 0, 0, ry, x + cx, y + cy].map((own) => short(own)).join(" ")})`;
  return { attributes: `cx="0" cy="0" r="1" gradientTransform="${transform}"`, length: rx };
}

/** SVG interpolates only in sRGB, without premultiplied alpha, so other gradients are approximated with extra stops. */
function stopsOf(parts: string[], length: number, space = ""): string | undefined {
  const stops = parts.flatMap((part) => {
    const [color = "", ...places] = partsOf(part, " ");
    return (places.length > 0 ? places : [""]).map((place) => ({
      color,
      at: place ? lengthOf(place, length) / length : Number.NaN,
    }));
  });
  if (stops.length === 0 || stops.some(({ color }) => !parse(color))) return undefined;
  for (const [index, stop] of stops.entries()) {
    const before = stops[index - 1]?.at ?? 0;
    const found = stops.findIndex(({ at }, own) => own >= index && !Number.isNaN(at));
    const [next, end] = found < 0 ? [stops.length - 1, 1] : [found, stops[found]?.at ?? 1];
    if (Number.isNaN(stop.at)) stop.at = index === 0 ? 0 : before + (end - before) / (next - index + 1);
    if (index > 0) stop.at = Math.max(before, stop.at);
  }
  const isModern = stops.some(({ color }) => !color.startsWith("rgb"));
  const mode = SPACES[space] ?? (isModern && !space ? "oklab" : "rgb");
  const write = (at: number, hex: string, alpha: number): string =>
    `<stop offset="${short(at, 4)}" ${paintOf({ hex, alpha }, "stop-color", "stop-opacity")}/>`;
  const written = stops.flatMap(({ color, at }, index) => {
    const [own, next] = [colorOf(color), stops[index + 1]];
    if (!next || next.at === at || (mode === "rgb" && own.alpha === colorOf(next.color).alpha))
      return write(at, own.hex, own.alpha);
    const mix = interpolateWithPremultipliedAlpha([color, next.color], mode);
    return Array.from({ length: STEPS + 1 }, (_, step) => {
      // A premultiplied colour at alpha 0 has no hue, so the hue is sampled just inside the end.
      const [share, safe] = [step / STEPS, Math.min(0.999, Math.max(0.001, step / STEPS))];
      return write(at + (next.at - at) * share, formatHex(mix(safe)), mix(share).alpha ?? 1);
    });
  });
  return written.join("");
}
