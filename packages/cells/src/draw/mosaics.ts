import { type CellBox, type CellShape, rectPath } from "./path.ts";

type Eighths = [left: number, top: number, right: number, bottom: number];

// U+1FB3C to U+1FB51 are what lies below these lines, and U+1FB52 to U+1FB67 what lies above: x in halves, y in thirds.
const WEDGES =
  "0213 0223 0113 0123 0013 0110 0120 0210 0220 0310 0221 1322 0322 1321 0321 1320 1021 0021 1022 0022 1023 0122".split(
    " ",
  );
// U+1FB7C to U+1FB8B, each as boxes in eighths.
const EDGES =
  "0018,0788 0018,0081 7088,0081 7088,0788 0081,0788 0081,0283,0485,0788 0082 0083 0085 0086 0087 6088 5088 3088 2088 1088".split(
    " ",
  );
// Unicode has these patterns elsewhere, and leaves them out of the octants.
const TAKEN = [0x01, 0x02, 0x03, 0x14, 0x28, 0x3f, 0x40, 0x80, 0xc0, 0xfc];
const STRAYS = new Map([
  [0x1cea8, 0x01],
  [0x1ceab, 0x02],
  [0x1cea3, 0x40],
  [0x1cea0, 0x80],
  [0x1fbe6, 0x14],
  [0x1fbe7, 0x28],
]);
const isQuarters = (bits: number): boolean => (bits & 0x33) === ((bits >> 2) & 0x33);
const OCTANTS = Array.from({ length: 256 }, (_, bits) => bits).filter(
  (bits) => !isQuarters(bits) && !TAKEN.includes(bits),
);

/** The block graphics of old computers, with which programs draw pictures: sextants, octants, wedges and bars. */
export function mosaicShape(code: number, cell: CellBox): CellShape | undefined {
  const at = code - 0x1fb00;
  const octant = OCTANTS[code - 0x1cd00] ?? STRAYS.get(code);
  if (octant) return { path: gridPath(octant, 2, 4, cell) };
  if (at < 0 || at > 0x9b) return undefined;
  // The two half blocks are left out of the sextants.
  if (at < 0x3c) return { path: gridPath(at + 1 + Math.floor(at / 20), 2, 3, cell) };
  if (at < 0x68) return { path: wedgePath(at - 0x3c, cell) };
  if (at < 0x70) return { path: trianglesPath(at < 0x6c ? 15 - (1 << (at - 0x68)) : 1 << (at - 0x6c), cell) };
  if (at < 0x76) return { path: eighthsPath([at - 0x6f, 0, at - 0x6e, 8], cell) };
  if (at < 0x7c) return { path: eighthsPath([0, at - 0x75, 8, at - 0x74], cell) };
  const boxesOf = (boxes: string): string =>
    boxes
      .split(",")
      .map((box) => eighthsPath([...box].map(Number) as Eighths, cell))
      .join("");
  if (at < 0x8c) return { path: boxesOf(EDGES[at - 0x7c] as string) };
  if (at < 0x91) return { path: boxesOf(["0048", "4088", "0084", "0488", "0088"][at - 0x8c] as string), opacity: 0.5 };
  if (at >= 0x95 && at <= 0x97) return { path: gridPath([0xa5a5, 0x5a5a, 0xf0f0][at - 0x95] as number, 4, 4, cell) };
  return at >= 0x9a ? { path: trianglesPath(at === 0x9a ? 10 : 5, cell) } : undefined;
}

export function eighthsPath([left, top, right, bottom]: Eighths, { width, height }: CellBox): string {
  const at = (side: number, eighth: number): number => Math.round((side * eighth) / 8);
  const [x, y] = [Math.min(at(width, left), width - 1), Math.min(at(height, top), height - 1)];
  return rectPath(x, y, Math.max(1, at(width, right) - x), Math.max(1, at(height, bottom) - y));
}

/** One bit for each box, row by row. */
function gridPath(bits: number, columns: number, rows: number, cell: CellBox): string {
  return Array.from({ length: columns * rows }, (_, bit) => {
    const [x, y] = [bit % columns, Math.floor(bit / columns)];
    return bits & (1 << bit)
      ? eighthsPath([(8 * x) / columns, (8 * y) / rows, (8 * (x + 1)) / columns, (8 * (y + 1)) / rows], cell)
      : "";
  }).join("");
}

function wedgePath(index: number, { width, height }: CellBox): string {
  const [x1 = 0, y1 = 0, x2 = 0, y2 = 0] = [...(WEDGES[index % WEDGES.length] as string)].map(Number);
  const [x, y] = [
    (halves: number): number => Math.round((width * halves) / 2),
    (thirds: number): number => Math.round((height * thirds) / 3),
  ];
  const edge = index < WEDGES.length ? height : 0;
  return `M0 ${y(y1)}H${x(x1)}L${x(x2)} ${y(y2)}H${width}V${edge}H0z`;
}

/** The bits are the left, upper, right and lower quarter. */
function trianglesPath(bits: number, { width, height }: CellBox): string {
  const corners = [`0 ${height}`, "0 0", `${width} 0`, `${width} ${height}`];
  return corners
    .map((corner, side) =>
      bits & (1 << side) ? `M${corner}L${corners[(side + 1) % 4]}L${width / 2} ${height / 2}z` : "",
    )
    .join("");
}
