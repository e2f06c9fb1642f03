import { type Rect, wholeOf } from "@teasr/encoder/frame";
import { mixed, readable } from "./contrast.ts";
import { circle, type Figure, faded, inset, roundedRect } from "./figures.ts";
import type { Graphics } from "./graphics.ts";
import { BEZELS, type Layout } from "./layout.ts";
import type { Labels, StageLook } from "./look.ts";
import { shortened } from "./text.ts";

const BUTTONS = ["#ff5f57", "#febc2e", "#28c840"];
const BAR_TINT = 0.05;

/** The background and the shadow, which do not depend on the title or the address. */
export function backdropFigures(look: StageLook, { size, body }: Layout): Figure[] {
  const { background, shadow } = look;
  const box = wholeOf(size);
  const figures: Figure[] = [];
  if (background && "color" in background) figures.push({ path: roundedRect(box, 0), fill: background.color });
  else if (background && "stops" in background) figures.push({ box, gradient: background });
  else if (background) {
    const cover = Math.max(size.width / background.image.width, size.height / background.image.height);
    const [width, height] = [background.image.width * cover, background.image.height * cover];
    figures.push({
      box: { x: (size.width - width) / 2, y: (size.height - height) / 2, width, height },
      artwork: background,
    });
  }
  // A wide, soft shadow for height and a tight one for contact. Neither is let run into the picture's edge.
  const reach = Math.min(shadow, look.margin);
  const cast = (drop: number, blur: number, opacity: number): Figure => ({
    path: roundedRect({ ...body, y: body.y + reach * drop }, outerRadius(look)),
    fill: faded("#000000", opacity),
    blur: reach * blur,
  });
  return reach ? [...figures, cast(0.25, 0.3, 0.38), cast(0.04, 0.06, 0.2)] : figures;
}

/** Whether the frame is drawn. Under a surface that fills it, it would only show as a fringe at the round corners. */
export function hasGround({ frame, padding, room, width, height }: StageLook): boolean {
  return frame !== "none" || Boolean(padding || room || width || height);
}

/** The frame, which lies under the surface. */
export function frameFigures(graphics: Graphics, usual: StageLook, layout: Layout, labels: Labels): Figure[] {
  // Room that was added has the colour of the surface's edge.
  const look = { ...usual, colors: (!usual.room && labels.colors) || usual.colors };
  const { frame, radius, padding, colors } = look;
  const { body } = layout;
  if (frame === "phone" || frame === "tablet") return deviceFigures(look, layout);
  const ground = { path: roundedRect(body, radius), fill: colors.background };
  if (frame === "none") return [ground];
  const bar = { ...body, height: look.barHeight };
  return [
    ground,
    ...(frame === "browser" || !padding ? tintedBar(look, bar) : []),
    { path: roundedRect(inset(body, 0.5), radius - 0.5), stroke: faded(colors.foreground, 0.14) },
    ...buttonFigures(look, bar),
    ...(frame === "browser"
      ? addressFigures(graphics, look, bar, labels.address ?? labels.title ?? "")
      : titleFigures(graphics, look, bar, labels.title ?? "")),
  ];
}

function outerRadius({ frame, radius }: StageLook): number {
  return frame === "phone" || frame === "tablet" ? radius + BEZELS[frame].side : radius;
}

function tintedBar({ radius, colors }: StageLook, { x, y, width, height }: Rect): Figure[] {
  const r = Math.min(radius, height, width / 2);
  const path = `M${x} ${y + height}V${y + r}a${r} ${r} 0 0 1 ${r} ${-r}H${x + width - r}a${r} ${r} 0 0 1 ${r} ${r}V${y + height}z`;
  return [
    { path, fill: faded(colors.foreground, BAR_TINT) },
    {
      path: roundedRect({ x: x + 1, y: y + height - 1, width: width - 2, height: 1 }, 0),
      fill: faded(colors.foreground, 0.08),
    },
  ];
}

function buttonFigures({ buttons, colors, frame }: StageLook, bar: Rect): Figure[] {
  const unit = frame === "browser" ? 1 : bar.height / 36;
  return BUTTONS.map((fill, index) => {
    const x = buttons.endsWith("right") ? bar.x + bar.width - (3 - index) * 20 * unit : bar.x + (index + 1) * 20 * unit;
    const path = circle(x, bar.y + bar.height / 2, 6 * unit);
    return buttons.startsWith("rings")
      ? { path, stroke: faded(colors.foreground, 0.35), strokeWidth: 1.5 * unit }
      : { path, fill };
  });
}

function titleFigures(graphics: Graphics, { colors }: StageLook, bar: Rect, title: string): Figure[] {
  const size = (13 * bar.height) / 36;
  const text = shortened(graphics, title, size, bar.width - 13 * size);
  const color = readable(colors.foreground, mixed(colors.background, colors.foreground, BAR_TINT), 0.63);
  return text ? [{ text, x: bar.x + bar.width / 2, y: bar.y + bar.height / 2, size, color }] : [];
}

function addressFigures(graphics: Graphics, { colors, buttons }: StageLook, bar: Rect, address: string): Figure[] {
  const [middle, ink] = [bar.y + bar.height / 2, faded(colors.foreground, 0.4)];
  const width = Math.min(Math.max(bar.width * 0.42, 220), bar.width - 170);
  if (width < 40) return [];
  const field = { x: bar.x + (bar.width - width) / 2, y: middle - bar.height * 0.31, width, height: bar.height * 0.62 };
  const left = bar.x + (buttons.endsWith("right") ? 24 : 98);
  const arrows = {
    path: `M${left + 5} ${middle - 5}l-5 5 5 5M${left + 26} ${middle - 5}l5 5-5 5`,
    stroke: ink,
    strokeWidth: 1.6,
  };
  const text = shortened(graphics, address, 13, width - 24);
  return [
    ...(field.x > left + 50 ? [arrows] : []),
    { path: roundedRect(field, 7), fill: faded(colors.foreground, 0.07) },
    ...(text ? [{ text, x: bar.x + bar.width / 2, y: middle, size: 13, color: faded(colors.foreground, 0.72) }] : []),
  ];
}

function deviceFigures(look: StageLook, { body, glass, radius }: Layout): Figure[] {
  const outer = outerRadius(look);
  const [middle, eye] = [body.x + body.width / 2, (body.y + glass.y) / 2 + 1];
  const speaker = { path: roundedRect({ x: middle - 30, y: eye - 2.5, width: 60, height: 5 }, 2.5), fill: "#2c2e35" };
  const lens = look.frame === "phone" ? middle + 46 : middle;
  return [
    { path: roundedRect(body, outer), fill: look.isDark ? "#4b4e57" : "#c9ccd4" },
    { path: roundedRect(inset(body, 1), outer - 1), fill: look.isDark ? "#2b2d33" : "#eceef2" },
    { path: roundedRect(inset(body, 3), outer - 3), fill: "#0b0c0f" },
    ...(look.frame === "phone" ? [speaker] : []),
    { path: circle(lens, eye, 4), fill: "#1c1e25" },
    { path: circle(lens, eye, 1.8), fill: "#27365a" },
    { path: roundedRect(glass, radius), fill: look.colors.background },
  ];
}
