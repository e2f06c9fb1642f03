import { boxShape } from "./box.ts";
import { eighthsPath, mosaicShape } from "./mosaics.ts";
import { type CellBox, type CellShape, rectPath } from "./path.ts";

/** Characters that must meet their neighbours exactly, which no font does at every line height. */
export function shapeOf(character: string, cell: CellBox): CellShape | undefined {
  const code = [...character].length === 1 ? (character.codePointAt(0) as number) : 0;
  if (code >= 0x2500 && code <= 0x257f) return boxShape(character, cell);
  // Unicode's dentistry symbols ⎾ and ⎿, with which some programs draw trees.
  if (code === 0x23be || code === 0x23bf) return boxShape(code === 0x23be ? "┌" : "└", cell);
  if (code >= 0x2580 && code <= 0x259f) return blockShape(code - 0x2580, cell);
  if (code >= 0x2800 && code <= 0x28ff) return brailleShape(code - 0x2800, cell);
  if (code >= 0xe0b0 && code <= 0xe0bf) return powerlineShape(code - 0xe0b0, cell);
  return code > 0xffff ? mosaicShape(code, cell) : undefined;
}

// For U+2596 to U+259F: 1 is the upper left quarter, 2 upper right, 4 lower left and 8 lower right.
const QUARTERS = [4, 8, 1, 13, 9, 7, 11, 2, 6, 14];

function blockShape(index: number, cell: CellBox): CellShape {
  const eighths = (...box: Parameters<typeof eighthsPath>[0]): string => eighthsPath(box, cell);
  if (index === 0) return { path: eighths(0, 0, 8, 4) };
  if (index <= 8) return { path: eighths(0, 8 - index, 8, 8) };
  if (index <= 15) return { path: eighths(0, 0, 16 - index, 8) };
  if (index === 16) return { path: eighths(4, 0, 8, 8) };
  if (index <= 19) return { path: eighths(0, 0, 8, 8), opacity: (index - 16) / 4 };
  if (index <= 21) return { path: index === 20 ? eighths(0, 0, 8, 1) : eighths(7, 0, 8, 8) };
  const quarters = [0, 1, 2, 3].filter((bit) => (QUARTERS[index - 22] as number) & (1 << bit));
  return {
    path: quarters.map((bit) => eighths((bit & 1) * 4, (bit & 2) * 2, (bit & 1) * 4 + 4, (bit & 2) * 2 + 4)).join(""),
  };
}

// The column and row of each of a pattern's eight bits.
const DOTS = [
  [0, 0],
  [0, 1],
  [0, 2],
  [1, 0],
  [1, 1],
  [1, 2],
  [0, 3],
  [1, 3],
] as const;

function brailleShape(bits: number, { width, height }: CellBox): CellShape {
  const size = Math.max(2, Math.round(Math.min(width / 2, height / 4) * 0.6));
  const dots = DOTS.filter((_, bit) => bits & (1 << bit)).map(([column, row]) => {
    const [x, y] = [
      Math.round(((column + 0.5) * width) / 2 - size / 2),
      Math.round(((row + 0.5) * height) / 4 - size / 2),
    ];
    const half = (sign: number): string => `a${size / 2} ${size / 2} 0 0 0 ${sign * size} 0`;
    return size < 3 ? rectPath(x, y, size, size) : `M${x} ${y + size / 2}${half(1)}${half(-1)}z`;
  });
  return { path: dots.join("") };
}

/** Powerline's separators come in pairs: a solid one, then its outline. */
function powerlineShape(index: number, { width: w, height: h, stroke }: CellBox): CellShape {
  const isSolid = index % 2 === 0;
  const reach = isSolid ? w : w - stroke / 2;
  const [edge, rest = ""] = [
    [`M0 0L${reach} ${h / 2}L0 ${h}`],
    [`M${w} 0L${w - reach} ${h / 2}L${w} ${h}`],
    [`M0 0A${reach} ${h / 2} 0 0 1 0 ${h}`],
    [`M${w} 0A${reach} ${h / 2} 0 0 0 ${w} ${h}`],
    [`M0 0L${w} ${h}`, "H0"],
    [`M${w} 0L0 ${h}`, `H${w}`],
    [`M${w} 0L0 ${h}`, "V0"],
    [`M0 0L${w} ${h}`, "V0"],
  ][index >> 1] as [string, string?];
  return isSolid ? { path: `${edge}${rest}z` } : { path: edge, stroke };
}
