import { type CellBox, type CellShape, rectPath } from "./path.ts";

// For each of U+2500 to U+257F, its arms: up, right, down, left. 1 is light, 2 heavy and 3 double.
const ARMS = [
  "0101 0202 1010 2020 0101 0202 1010 2020 0101 0202 1010 2020 0110 0210 0120 0220",
  "0011 0012 0021 0022 1100 1200 2100 2200 1001 1002 2001 2002 1110 1210 2110 1120",
  "2120 2210 1220 2220 1011 1012 2011 1021 2021 2012 1022 2022 0111 0112 0211 0212",
  "0121 0122 0221 0222 1101 1102 1201 1202 2101 2102 2201 2202 1111 1112 1211 1212",
  "2111 1121 2121 2112 2211 1122 1221 2212 1222 2122 2221 2222 0101 0202 1010 2020",
  "0303 3030 0310 0130 0330 0013 0031 0033 1300 3100 3300 1003 3001 3003 1310 3130",
  "3330 1013 3031 3033 0313 0131 0333 1303 3101 3303 1313 3131 3333 0110 0011 1001",
  "1100 0000 0000 0000 0001 1000 0100 0010 0002 2000 0200 0020 0201 1020 0102 2010",
].flatMap((row) => row.split(" "));

const DOUBLE = 3;
const DASHES: [string, number][] = [
  ["╌╍╎╏", 2],
  ["┄┅┆┇", 3],
  ["┈┉┊┋", 4],
];

export function boxShape(character: string, cell: CellBox): CellShape | undefined {
  const arms = [...(ARMS[character.charCodeAt(0) - 0x2500] ?? "")].map(Number);
  if (arms.length === 0) return undefined;
  const { width, height, stroke } = cell;
  if ("╱╲╳".includes(character)) {
    const [rising, falling] = [`M0 ${height}L${width} 0`, `M0 0L${width} ${height}`];
    return { path: (character === "╲" ? "" : rising) + (character === "╱" ? "" : falling), stroke };
  }
  if ("╭╮╯╰".includes(character)) return { path: arcPath(arms, cell), stroke };
  const dashes = DASHES.find(([characters]) => characters.includes(character))?.[1];
  return { path: dashes ? dashPath(arms, dashes, cell) : arms.map((_, side) => armPath(arms, side, cell)).join("") };
}

/** Where a line of some weight starts and ends across a cell's side, on whole pixels. */
function band(side: number, weight: number, stroke: number): [number, number] {
  const thickness = weight === 1 ? stroke : stroke * weight + (weight === 2 && stroke === 1 ? 1 : 0);
  const start = Math.floor((side - stroke) / 2) - Math.floor((thickness - stroke) / 2);
  return [start, start + thickness];
}

function armPath(arms: number[], side: number, { width, height, stroke }: CellBox): string {
  const weight = arms[side] as number;
  if (!weight) return "";
  const isVertical = side % 2 === 0;
  const [length, breadth] = isVertical ? [height, width] : [width, height];
  const startsAtZero = side === 0 || side === 3;
  const [before = 0, after = 0] = isVertical ? [arms[3], arms[1]] : [arms[0], arms[2]];
  const goesThrough = arms[(side + 2) % 4] !== 0;

  // An arm runs from its edge to the far side of the lines that cross it, or stops at the nearer of two rails.
  const rail = (from: number, to: number, stopsShort: boolean): string => {
    const [low, high] = band(length, Math.max(before, after) || 1, stroke);
    const start = startsAtZero ? 0 : stopsShort ? high - stroke : low;
    const end = startsAtZero ? (stopsShort ? low + stroke : high) : length;
    return isVertical ? rectPath(from, start, to - from, end - start) : rectPath(start, from, end - start, to - from);
  };
  const [from, to] = band(breadth, weight, stroke);
  if (weight !== DOUBLE) return rail(from, to, before === DOUBLE && after === DOUBLE && !goesThrough);
  return rail(from, from + stroke, before === DOUBLE) + rail(to - stroke, to, after === DOUBLE);
}

function dashPath([up = 0, right = 0]: number[], count: number, { width, height, stroke }: CellBox): string {
  const [from, to] = band(up ? width : height, up || right, stroke);
  const step = (up ? height : width) / count;
  return Array.from({ length: count }, (_, index) => {
    const [start, size] = [Math.round(index * step + step * 0.15), Math.max(1, Math.round(step * 0.6))];
    return up ? rectPath(from, start, to - from, size) : rectPath(start, from, size, to - from);
  }).join("");
}

function arcPath([up, right]: number[], { width, height, stroke }: CellBox): string {
  const [x, y] = [band(width, 1, stroke)[0] + stroke / 2, band(height, 1, stroke)[0] + stroke / 2];
  const radius = Math.min(x, y, width - x, height - y);
  const [dx, dy] = [right ? radius : -radius, up ? -radius : radius];
  return `M${x} ${up ? 0 : height}V${y + dy}A${radius} ${radius} 0 0 ${Number(dx * dy > 0)} ${x + dx} ${y}H${right ? width : 0}`;
}
