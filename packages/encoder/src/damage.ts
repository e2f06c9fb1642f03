import { crc32 } from "node:zlib";
import { openImage } from "./image.ts";

/** Whether a file cannot be shown, as after a bad merge or a cut download. Of a video, only the container is read. */
export async function isDamaged(format: string, file: Buffer): Promise<boolean> {
  try {
    return !(await (CHECKS[format] ?? (() => true))(file));
  } catch {
    return true;
  }
}

const CHECKS: Record<string, (file: Buffer) => boolean | Promise<boolean>> = {
  png: hasWholeChunks,
  jpg: decodes,
  gif: async (file) => hasWholeBlocks(file) && decodes(file),
  webp: async (file) => file.readUInt32LE(4) + 8 <= file.length && decodes(file),
  avif: async (file) => hasWholeBoxes(file) && decodes(file),
  mp4: hasWholeBoxes,
  webm: (file) => file.readUInt32BE() === 0x1a45dfa3,
  svg: async (file) => (await import("./xml.ts")).rootNameOf(file.toString()) === "svg",
  html: (file) => !/^(<{7}|>{7}) /m.test(file.toString("latin1")),
  cast: (file) =>
    file
      .toString()
      .trim()
      .split("\n")
      .every((line) => JSON.parse(line)),
};

function hasWholeChunks(png: Buffer): boolean {
  for (let at = 8; png.toString("latin1", 1, 4) === "PNG"; ) {
    const end = at + 8 + png.readUInt32BE(at);
    if (crc32(png.subarray(at + 4, end)) !== png.readUInt32BE(end)) return false;
    if (png.toString("latin1", at + 4, at + 8) === "IEND") return true;
    at = end + 4;
  }
  return false;
}

/** Decoders pass over a GIF's later frames if those are broken. */
function hasWholeBlocks(gif: Buffer): boolean {
  const paletteAfter = (flags: number): number => (flags & 0x80 ? 3 << ((flags & 7) + 1) : 0);
  let at = 13 + paletteAfter(gif.readUInt8(10));
  while (gif[at] === 0x21 || gif[at] === 0x2c) {
    at += gif[at] === 0x21 ? 2 : 11 + paletteAfter(gif.readUInt8(at + 9));
    while (gif.readUInt8(at) > 0) at += gif.readUInt8(at) + 1;
    at++;
  }
  return gif[at] === 0x3b;
}

function hasWholeBoxes(file: Buffer): boolean {
  let at = 0;
  while (at < file.length) {
    const size = file.readUInt32BE(at) === 1 ? Number(file.readBigUInt64BE(at + 8)) : file.readUInt32BE(at);
    if (size < 8) return false;
    at += size;
  }
  return at === file.length;
}

async function decodes(file: Buffer): Promise<boolean> {
  await (await openImage(file))
    .resize(8, 8, { fit: "fill", kernel: "nearest", fastShrinkOnLoad: false })
    .raw()
    .toBuffer();
  return true;
}
