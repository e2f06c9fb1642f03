import { Flag, type Style, UNDERLINES } from "../screen.ts";
import { type CellBox, type CellShape, rectPath } from "./path.ts";

export interface Metrics extends CellBox {
  baseline: number;
  fontSize: number;
}

/** One cell's piece of an underline. */
export function underlineShape(style: Style, { width, height, stroke, baseline }: Metrics): CellShape | undefined {
  const y = Math.min(baseline + 2 * stroke, height - stroke);
  const low = Math.min(y + 2 * stroke, height - stroke);
  switch (UNDERLINES[style.underline]) {
    case "single":
      return { path: rectPath(0, y, width, stroke) };
    case "double":
      return { path: rectPath(0, low - 2 * stroke, width, stroke) + rectPath(0, low, width, stroke) };
    case "dashed":
      return { path: rectPath(0, y, Math.round(width * 0.6), stroke) };
    case "dotted": {
      const count = Math.max(1, Math.floor(width / stroke / 2));
      return {
        path: Array.from({ length: count }, (_, dot) =>
          rectPath(Math.round((dot * width) / count), y, stroke, stroke),
        ).join(""),
      };
    }
    case "curly":
      return { path: `M0 ${low - stroke / 2}q${width / 4} ${-2.2 * stroke} ${width / 2} 0t${width / 2} 0`, stroke };
    default:
      return undefined;
  }
}

/** One cell's piece of the lines through and over the text. */
export function strikeShape({ flags }: Style, { width, stroke, baseline, fontSize }: Metrics): CellShape | undefined {
  const through = flags & Flag.strike ? rectPath(0, Math.round(baseline - fontSize * 0.3), width, stroke) : "";
  const path = through + (flags & Flag.overline ? rectPath(0, 0, width, stroke) : "");
  return path ? { path } : undefined;
}

export function thinCursorShape(shape: "bar" | "underline", { width, height, stroke }: CellBox): CellShape {
  return {
    path: shape === "bar" ? rectPath(0, 0, 2 * stroke, height) : rectPath(0, height - 2 * stroke, width, 2 * stroke),
  };
}
