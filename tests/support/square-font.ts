const words = (...numbers) => Buffer.from(numbers.flatMap((number) => [(number >> 8) & 255, number & 255]));

/** A TrueType font that draws each of `characters` as a full square. */
export function squareFont(name, characters) {
  const codes = [...characters].map((character) => character.codePointAt(0)).sort((a, b) => a - b);
  const groups = codes.flatMap((code) => [0, code, 0, code, 0, 1]);
  const glyf = Buffer.concat([
    words(1, 0, 0, 1000, 1000, 3, 0),
    Buffer.from([1, 1, 1, 1]),
    words(0, 0, 1000, 0, 0, 1000, 0, -1000, 0),
  ]);
  const tables = {
    cmap: words(0, 1, 3, 10, 0, 12, 12, 0, 0, 16 + 2 * groups.length, 0, 0, 0, codes.length, ...groups),
    glyf,
    head: words(1, 0, 1, 0, 0, 0, 0x5f0f, 0x3cf5, 0, 1000, ...Array(8).fill(0), 0, 0, 1000, 1000, 0, 8, 2, 0, 0),
    hhea: words(1, 0, 1000, 0, 0, 1000, 0, 0, 1000, 1, ...Array(7).fill(0), 2),
    hmtx: words(1000, 0, 1000, 0),
    loca: words(0, 0, glyf.length / 2),
    maxp: words(1, 0, 2, 4, 1, 0, 0, 1, ...Array(8).fill(0)),
    name: words(0, 1, 18, 3, 1, 0x409, 6, 2 * name.length, 0, ...Buffer.from(name)),
  };
  const count = Object.keys(tables).length;
  let offset = 12 + 16 * count;
  const records = Object.entries(tables).map(([tag, { length }]) => {
    offset += length;
    return Buffer.concat([Buffer.from(tag), words(0, 0, 0, offset - length, 0, length)]);
  });
  return Buffer.concat([words(1, 0, count, 128, 3, 0), ...records, ...Object.values(tables)]);
}
