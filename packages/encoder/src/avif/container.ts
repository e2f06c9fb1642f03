import type { Size } from "../frame.ts";

/** One AV1 picture, and how many ticks it shows for. */
export interface Sample {
  data: Uint8Array;
  ticks: number;
}

export interface AvifSequence extends Size {
  samples: Sample[];
  fps: number;
  /** Whether chroma is 4:4:4, and not 4:2:0. */
  isFull: boolean;
}

type BoxContent = Uint8Array | string;

const [TRACK, ITEM] = [1, 2];
const [SEQUENCE_HEADER, DELIMITER] = [1, 2];
const FOREVER = Buffer.alloc(8, 0xff);
const IDENTITY = u32(0x10000, 0, 0, 0, 0x10000, 0, 0, 0, 0x40000000);

/** An AVIF that plays for ever. Its first picture is also its still, for programs that read no more. */
export function muxAvif(sequence: AvifSequence): Buffer {
  const samples = sequence.samples.map((sample) => ({ ...sample, data: withoutDelimiter(sample.data) }));
  const head = (start: number): Buffer =>
    Buffer.concat([
      box("ftyp", "avis", u32(0), "avifavismsf1iso8mif1miaf"),
      still({ ...sequence, samples }, start),
      movie({ ...sequence, samples }, start),
    ]);
  return Buffer.concat([head(head(0).length + 8), box("mdat", Buffer.concat(samples.map(({ data }) => data)))]);
}

/** A box that every reader skips. */
export function freeBox(body: Uint8Array): Buffer {
  return box("free", body);
}

function still(sequence: AvifSequence, start: number): Buffer {
  const { width, height, samples } = sequence;
  const properties = [fullBox("ispe", u32(width, height)), fullBox("pixi", u8(3, 8, 8, 8)), ...coding(sequence)];
  return fullBox(
    "meta",
    handler(),
    fullBox("pitm", u16(ITEM)),
    fullBox("iloc", u8(0x44, 0), u16(1, ITEM, 0, 1), u32(start, samples[0]?.data.length ?? 0)),
    fullBox("iinf", u16(1), box("infe", u8(2, 0, 0, 0), u16(ITEM, 0), "av01\0")),
    // The codec's settings, which come third, are marked as essential.
    box("iprp", box("ipco", ...properties), fullBox("ipma", u32(1), u16(ITEM), u8(4, 1, 2, 0x83, 4))),
  );
}

function movie(sequence: AvifSequence, start: number): Buffer {
  const { width, height, samples, fps } = sequence;
  const length = samples.reduce((sum, { ticks }) => sum + ticks, 0);
  const keys = samples.flatMap(({ data }, index) => (typeOf(data) === SEQUENCE_HEADER ? [index + 1] : []));
  const entry = box(
    "av01",
    u16(0, 0, 0, 1),
    Buffer.alloc(16),
    u16(width, height),
    u32(0x480000, 0x480000, 0),
    u16(1),
    Buffer.alloc(32),
    u16(24, 0xffff),
    ...coding(sequence),
    fullBox("ccst", u8(0x7c, 0, 0, 0)),
  );
  const table = box(
    "stbl",
    fullBox("stsd", u32(1), entry),
    fullBox("stts", u32(samples.length), Buffer.concat(samples.map(({ ticks }) => u32(1, ticks)))),
    fullBox("stsc", u32(1, 1, samples.length, 1)),
    fullBox("stsz", u32(0, samples.length), Buffer.concat(samples.map(({ data }) => u32(data.length)))),
    fullBox("stco", u32(1, start)),
    fullBox("stss", u32(keys.length, ...keys)),
  );
  const references = box("dinf", fullBox("dref", u32(1), box("url ", u32(1))));
  return box(
    "moov",
    box(
      "mvhd",
      u32(0x1000000, 0, 0, 0, 0, fps, 0, length),
      u32(0x10000, 0x1000000, 0, 0),
      IDENTITY,
      Buffer.alloc(24),
      u32(2),
    ),
    box(
      "trak",
      box("tkhd", u32(0x1000001, 0, 0, 0, 0, TRACK, 0), FOREVER, Buffer.alloc(16), IDENTITY, u16(width, 0, height, 0)),
      // The flag repeats this one edit for as long as the track lasts.
      box("edts", box("elst", u32(1, 1, length, 0, 0x10000))),
      box(
        "mdia",
        fullBox("mdhd", u32(0, 0, fps, length), u16(0x55c4, 0)),
        handler(),
        box("minf", box("vmhd", u32(1, 0, 0)), references, table),
      ),
    ),
  );
}

function handler(): Buffer {
  return fullBox("hdlr", u32(0), "pict", u32(0, 0, 0), "\0");
}

/** The colours are sRGB, in limited range, by the matrix of `FullYuvPicture` or else `YuvPicture`. */
function coding({ samples, isFull }: AvifSequence): Buffer[] {
  const { profile, level } = readHeader(samples[0]?.data ?? new Uint8Array());
  return [
    box("av1C", u8(0x81, (profile << 5) | level, isFull ? 0 : 0x0c, 0)),
    box("colr", "nclx", u16(1, 13, isFull ? 6 : 1), u8(0)),
  ];
}

function readHeader(data: Uint8Array): { profile: number; level: number } {
  if (typeOf(data) !== SEQUENCE_HEADER) throw new Error("the AV1 encoder's first picture has no header");
  // The header is under 128 bytes, so its length takes one.
  const [first = 0, , , fourth = 0] = data.subarray(2);
  const hasTiming = (first & 0x04) !== 0;
  return { profile: first >> 5, level: hasTiming ? 31 : fourth >> 3 };
}

function withoutDelimiter(data: Uint8Array): Uint8Array {
  return typeOf(data) === DELIMITER ? data.subarray(2) : data;
}

function typeOf(data: Uint8Array): number {
  return ((data[0] ?? 0) >> 3) & 15;
}

function box(type: string, ...parts: BoxContent[]): Buffer {
  const body = Buffer.concat(parts.map((part) => (typeof part === "string" ? Buffer.from(part, "latin1") : part)));
  return Buffer.concat([u32(body.length + 8), Buffer.from(type, "latin1"), body]);
}

/** A FullBox of version 0, with no flags. */
function fullBox(type: string, ...parts: BoxContent[]): Buffer {
  return box(type, u32(0), ...parts);
}

function u8(...values: number[]): Buffer {
  return Buffer.from(values);
}

function u16(...values: number[]): Buffer {
  return Buffer.from(Uint16Array.from(values).buffer).swap16();
}

function u32(...values: number[]): Buffer {
  return Buffer.from(Uint32Array.from(values).buffer).swap32();
}
