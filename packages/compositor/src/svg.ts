import { isRightToLeft } from "./direction.ts";
import { baselineOf, type Figure, gradientLine, type Label, type PathFigure } from "./figures.ts";

export interface SvgText {
  quote(text: string): string;
  /** The value of `font-family` for this text. */
  fontFamily(text: string): string;
  /** The label as shapes, if it is to be drawn so. */
  outline(label: Label): string | undefined;
}

export function figureToSvg(figure: Figure, { quote, fontFamily, outline }: SvgText): string {
  if ("path" in figure) return outlineToSvg(figure);
  if ("text" in figure) {
    const { text, x, size, color } = figure;
    const shapes = outline(figure);
    if (shapes) return shapes;
    const font = `font-family="${fontFamily(text)}" font-size="${size}"${isRightToLeft(text) ? ' direction="rtl"' : ""}`;
    return `<text x="${x}" y="${baselineOf(figure)}" ${font} text-anchor="middle" fill="${color}">${quote(text)}</text>`;
  }
  const { x, y, width, height } = figure.box;
  const box = `x="${x}" y="${y}" width="${width}" height="${height}"`;
  if ("artwork" in figure) return `<image ${box} href="${figure.artwork.href}"/>`;
  const [x1, y1, x2, y2] = gradientLine(figure.box, figure.gradient);
  const stops = figure.gradient.stops.map(({ at, color }) => `<stop offset="${at}" stop-color="${color}"/>`).join("");
  const line = `gradientUnits="userSpaceOnUse" x1="${x1}" y1="${y1}" x2="${x2}" y2="${y2}"`;
  return `<linearGradient id="backdrop" ${line}>${stops}</linearGradient><rect ${box} fill="url(#backdrop)"/>`;
}

function outlineToSvg({ path, fill = "none", stroke, strokeWidth = 1, hasHoles, blur, place }: PathFigure): string {
  const line = stroke
    ? ` stroke="${stroke}" stroke-width="${strokeWidth}" stroke-linejoin="round" stroke-linecap="round"`
    : "";
  const moved = place ? ` transform="translate(${place.x} ${place.y}) scale(${place.scale})"` : "";
  if (!blur) return `<path d="${path}" fill="${fill}"${hasHoles ? ' fill-rule="evenodd"' : ""}${line}${moved}/>`;
  // Safari ignores the CSS blur on a shape.
  const id = `blur${Math.round(blur * 100)}`;
  const filter = `<filter id="${id}" x="-1" y="-1" width="3" height="3"><feGaussianBlur stdDeviation="${blur}"/></filter>`;
  return `${filter}<path d="${path}" fill="${fill}"${line}${moved} filter="url(#${id})"/>`;
}
