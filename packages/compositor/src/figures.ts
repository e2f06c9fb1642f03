import type { Rect } from "@teasr/encoder/frame";
import type { Gradient, LoadedImage } from "./look.ts";

export interface PathFigure {
  /** SVG path data. */
  path: string;
  fill?: string;
  stroke?: string;
  strokeWidth?: number;
  /** Whether shapes within another are holes in it. */
  hasHoles?: boolean;
  /** The standard deviation of a blur. */
  blur?: number;
  /** Draws it this many times as large, and then moves it. */
  place?: { x: number; y: number; scale: number };
}

/** One line of text, centred on its point. */
export interface Label {
  text: string;
  x: number;
  y: number;
  size: number;
  color: string;
}

/** Vector data in pixels at scale 1, which can become pixels at any scale, or SVG. */
export type Figure = PathFigure | Label | { box: Rect; gradient: Gradient } | { box: Rect; artwork: LoadedImage };

export function roundedRect({ x, y, width, height }: Rect, radius: number): string {
  const r = Math.max(0, Math.min(radius, width / 2, height / 2));
  const arc = (dx: number, dy: number): string => (r ? `a${r} ${r} 0 0 1 ${dx * r} ${dy * r}` : "");
  const [across, down] = [width - 2 * r, height - 2 * r];
  return `M${x + r} ${y}h${across}${arc(1, 1)}v${down}${arc(-1, 1)}h${-across}${arc(-1, -1)}v${-down}${arc(1, -1)}z`;
}

export function circle(x: number, y: number, radius: number): string {
  return roundedRect({ x: x - radius, y: y - radius, width: 2 * radius, height: 2 * radius }, radius);
}

export function inset({ x, y, width, height }: Rect, by: number): Rect {
  return { x: x + by, y: y + by, width: width - 2 * by, height: height - 2 * by };
}

export function holds(outer: Rect, { x, y, width, height }: Rect): boolean {
  return x >= outer.x && y >= outer.y && x + width <= outer.x + outer.width && y + height <= outer.y + outer.height;
}

/** `#rrggbb`, at an opacity from 0 to 1. */
export function faded(color: string, opacity: number): string {
  return (
    color.slice(0, 7) +
    Math.round(opacity * 255)
      .toString(16)
      .padStart(2, "0")
  );
}

export function baselineOf({ y, size }: Label): number {
  return Math.round(y + size * 0.35);
}

/** Where a CSS gradient's line starts and ends, so that the corners get its first and last colours. */
export function gradientLine({ x, y, width, height }: Rect, { angle }: Gradient): [number, number, number, number] {
  const [dx, dy] = [Math.sin((angle * Math.PI) / 180), -Math.cos((angle * Math.PI) / 180)];
  const half = (Math.abs(width * dx) + Math.abs(height * dy)) / 2;
  return [x + width / 2 - dx * half, y + height / 2 - dy * half, x + width / 2 + dx * half, y + height / 2 + dy * half];
}
