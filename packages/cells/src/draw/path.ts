/** A cell's size and the thickness of a light line, in whole pixels. */
export interface CellBox {
  width: number;
  height: number;
  stroke: number;
}

/** SVG path data within a cell, so that a PNG and an SVG draw the same thing. Filled unless it has a `stroke`. */
export interface CellShape {
  path: string;
  stroke?: number;
  opacity?: number;
}

export function rectPath(x: number, y: number, width: number, height: number): string {
  return `M${x} ${y}h${width}v${height}h${-width}z`;
}
