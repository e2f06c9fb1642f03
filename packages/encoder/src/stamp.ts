import { freeBox } from "./avif/container.ts";
import { pngChunk } from "./png.ts";
import { riffChunk } from "./webp.ts";

/** The file with `text`, which is plain ASCII, in a place of its format that no viewer shows. */
export function withComment(format: string, file: Buffer, text: string): Buffer {
  const bytes = Buffer.from(text, "latin1");
  const inserted = (at: number, ...parts: Uint8Array[]): Buffer =>
    Buffer.concat([file.subarray(0, at), ...parts, file.subarray(at)]);
  switch (format) {
    case "png":
      return inserted(file.length - 12, pngChunk("tEXt", Buffer.concat([Buffer.from("Comment\0"), bytes])));
    case "jpg": {
      const at = file.readUInt16BE(2) === 0xffe0 ? 4 + file.readUInt16BE(4) : 2;
      return inserted(at, Uint8Array.of(0xff, 0xfe, (bytes.length + 2) >> 8, bytes.length + 2), bytes);
    }
    case "gif": {
      const blocks = (text.match(/.{1,255}/g) ?? []).map((block) =>
        Buffer.from(String.fromCharCode(block.length) + block, "latin1"),
      );
      return inserted(file.length - 1, Uint8Array.of(0x21, 0xfe), ...blocks, Uint8Array.of(0));
    }
    case "webp":
      return webpWith(file, riffChunk("NOTE", bytes));
    case "svg":
      return inserted(file.indexOf(">") + 1, Buffer.from(`<metadata>${text}</metadata>`));
    case "cast":
      return inserted(file.indexOf("\n") - 1, Buffer.from(`,"tags":["${text}"]`));
    case "vtt":
      return inserted(file.length, Buffer.from(`\nNOTE ${text}\n`));
    case "guide":
      // A link that nothing refers to, since MDX has no HTML comments.
      return inserted(file.length, Buffer.from(`\n[//]: # "${text}"\n`));
    case "html":
      return inserted(file.length, Buffer.from(`<!-- ${text} -->\n`));
    default:
      return file;
  }
}

/** Subtitles or a guide, without what `withComment` has added. */
export function withoutComment(text: string, prefix: string): string {
  return text.replace(new RegExp(`\\n(NOTE |\\[//\\]: # ")${prefix}.*\\s*$`), "");
}

/** What to add to the end of a video or an AVIF, which may be too large to write again, for it to hold `text`. */
export function trailerFor(format: string, text: string): Buffer | undefined {
  const bytes = Buffer.from(text, "latin1");
  // In WebM that is a Void element, with its length in four bytes.
  if (format === "webm") return Buffer.concat([Uint8Array.of(0xec, 0x10, 0, bytes.length >> 8, bytes.length), bytes]);
  return format === "mp4" || format === "avif" ? freeBox(bytes) : undefined;
}

/** The comment that begins with `prefix` and ends before a semicolon. */
export function findComment(format: string, file: Buffer, prefix: string): string | undefined {
  const start = ["svg", "cast"].includes(format) ? file.indexOf(prefix) : file.lastIndexOf(prefix);
  if (start < 0) return undefined;
  const text = file.toString("latin1", start, start + 20_000);
  // A GIF has a byte for the length before each 255.
  return /^[^;]*(?=;)/.exec(format === "gif" ? text.replace(/(.{255})./gs, "$1") : text)?.[0];
}

/** Only the extended form of WebP may hold chunks beside its picture. */
function webpWith(file: Buffer, chunk: Buffer): Buffer {
  const kind = file.toString("latin1", 12, 16);
  const header = Buffer.alloc(10);
  const packed = file.readUInt32LE(21);
  const [width, height] =
    kind === "VP8L"
      ? [(packed & 0x3fff) + 1, ((packed >> 14) & 0x3fff) + 1]
      : [file.readUInt16LE(26) & 0x3fff, file.readUInt16LE(28) & 0x3fff];
  header[0] = kind === "VP8L" && packed & (1 << 28) ? 0x10 : 0;
  header.writeUIntLE(Math.max(0, width - 1), 4, 3);
  header.writeUIntLE(Math.max(0, height - 1), 7, 3);
  const whole = Buffer.concat([
    file.subarray(0, 12),
    ...(kind === "VP8X" ? [] : [riffChunk("VP8X", header)]),
    file.subarray(12),
    chunk,
  ]);
  whole.writeUInt32LE(whole.length - 8, 4);
  return whole;
}
