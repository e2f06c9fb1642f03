import { short } from "@teasr/cells";
import { holds } from "@teasr/compositor";
import type { Rect, Size } from "@teasr/encoder/frame";
import type { LayoutNode } from "../layout.ts";
import { clipTo, type DrawContext } from "./context.ts";
import { lengthOf, partsOf } from "./css.ts";
import { defineGradient } from "./gradients.ts";
import { elementOf, placeOf, type RoundedBox, squared } from "./shapes.ts";

const DENSITY = 2;

/** An `<img>` in its content box. */
export async function drawImage(
  node: LayoutNode,
  content: RoundedBox,
  context: DrawContext,
): Promise<{ markup: string; isOpaque: boolean }> {
  const natural = node.source && (await context.resources.sizeOf(node.source));
  if (!node.source || !natural) return { markup: "", isOpaque: false };
  const fit = node.style("object-fit");
  const sizing =
    {
      fill: "100% 100%",
      none: "auto",
      "scale-down": natural.width < content.width && natural.height < content.height ? "auto" : "contain",
    }[fit] ?? fit;
  const place = tileOf(content, natural, sizing, node.style("object-position"));
  const image = await defineImage(node.source, place, context);
  if (!image) return { markup: "", isOpaque: false };
  const use = `<use href="#${image.id}" x="${short(place.x)}" y="${short(place.y)}"/>`;
  const isInside = holds(content, place) && content.radii.flat().every((radius) => !radius);
  return {
    markup: isInside ? use : `<g ${clipTo(context, content)}>${use}</g>`,
    isOpaque: image.isOpaque && holds(place, content),
  };
}

/** The layers of `background-image`, which are placed in `area` and painted in `shape`. */
export async function drawBackgrounds(
  { style }: LayoutNode,
  shape: RoundedBox,
  area: Rect,
  context: DrawContext,
  mayEmbed: boolean,
): Promise<string> {
  const layers: string[] = [];
  for (const [index, image] of partsOf(style("background-image")).entries()) {
    const [size = "", position = "", repeat = ""] = ["size", "position", "repeat"].map((name) => {
      const all = partsOf(style(`background-${name}`));
      return all[index % all.length];
    });
    const url = mayEmbed ? /^url\("(.*)"\)$/s.exec(image)?.[1]?.replace(/\\(.)/g, "$1") : undefined;
    const tile = tileOf(area, (url && (await context.resources.sizeOf(url))) || area, size, position);
    if (!(tile.width > 0 && tile.height > 0)) continue;
    const repeats = repeat !== "no-repeat" && !holds(tile, area);
    const own = repeats ? { ...tile, x: 0, y: 0 } : tile;
    const [gradient, picture] = [
      defineGradient(image, own, context.defs),
      url && (await defineImage(url, tile, context)),
    ];
    if (gradient && holds(tile, area)) {
      layers.unshift(elementOf(shape, `fill="url(#${gradient})"`));
      continue;
    }
    const one = picture
      ? `<use href="#${picture.id}" x="${short(own.x)}" y="${short(own.y)}"/>`
      : gradient && elementOf(squared(own), `fill="url(#${gradient})"`);
    if (!one) continue;
    const far = 2 * (shape.width + shape.height);
    const period = {
      ...tile,
      ...(repeat === "repeat-x" && { height: far }),
      ...(repeat === "repeat-y" && { width: far }),
    };
    const pattern =
      repeats && context.defs.define("pattern", `patternUnits="userSpaceOnUse" ${placeOf(period)}>${one}</pattern>`);
    layers.unshift(pattern ? elementOf(shape, `fill="url(#${pattern})"`) : `<g ${clipTo(context, shape)}>${one}</g>`);
  }
  return layers.join("");
}

async function defineImage(
  url: string,
  { width, height }: Size,
  { resources, defs }: DrawContext,
): Promise<{ id: string; isOpaque: boolean } | undefined> {
  const image = await resources.embed(url, { width: width * DENSITY, height: height * DENSITY });
  const size = `width="${short(width)}" height="${short(height)}" preserveAspectRatio="none"`;
  return image && { id: defs.define("image", `${size} href="${image.href}"/>`), isOpaque: image.isOpaque };
}

function tileOf(area: Rect, natural: Size, size: string, position: string): Rect {
  const [[wide = "auto", high = "auto"], [left, top]] = [partsOf(size, " "), partsOf(position, " ")];
  const ratios = [area.width / natural.width, area.height / natural.height];
  const factor = size === "cover" ? Math.max(...ratios) : size === "contain" ? Math.min(...ratios) : 1;
  const given = (length: string, whole: number): number => (/\d/.test(length) ? lengthOf(length, whole) : 0);
  const [across, down] = [given(wide, area.width), given(high, area.height)];
  const follows = natural === area ? 0 : natural.width / natural.height;
  const width = across || (down && follows ? down * follows : natural.width * factor);
  const height = down || (across && follows ? across / follows : natural.height * factor);
  return {
    x: area.x + lengthOf(left, area.width - width),
    y: area.y + lengthOf(top, area.height - height),
    width,
    height,
  };
}
