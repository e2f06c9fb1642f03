import { closeSync, fstatSync, openSync, readSync, statSync, writeFileSync } from "node:fs";
import { deserialize, serialize } from "node:v8";
import { crc32 } from "node:zlib";
import type { Step } from "@teasr/config";
import { assetPath } from "@teasr/system";
import type { Spool, SpoolContents, Take } from "@teasr/take";
import type { CaptureSettings } from "./settings.ts";

// A file is a header, the contents of its spool, and their checksum. The header has its length and checksum before it.

const BATCH_BYTES = 1 << 20;

/** What a capture leaves for `teasr redraw`. */
export interface KeptScene {
  settings: CaptureSettings;
  /** Masked. A reel that plays together has one for each part, and a crawl has none. */
  takes: Take[];
  warnings: string[];
  /** Those that a reel that plays together performs itself. */
  steps?: Step[];
  /** The names of a crawl's pages. */
  routes?: string[];
}

interface Header extends KeptScene {
  contents: SpoolContents;
  /** Another release may capture otherwise, and needs no migration if it does not read this one's takes. */
  installedAt: number;
}

export function writeKept(path: string, kept: KeptScene, contents: SpoolContents, spool: Spool | undefined): void {
  const header = serialize({ ...kept, contents, installedAt: installedAt() } satisfies Header);
  const file = openSync(path, "wx", 0o600);
  try {
    let [batch, size, sum] = [[numberOf(header.length), numberOf(crc32(header)), header], 0, 0];
    for (const range of contents.ranges) {
      const bytes = (spool as Spool).bytes(range);
      [size, sum] = [size + bytes.length, crc32(bytes, sum)];
      batch.push(bytes);
      if (size < BATCH_BYTES) continue;
      writeFileSync(file, Buffer.concat(batch));
      [batch, size] = [[], 0];
    }
    writeFileSync(file, Buffer.concat([...batch, numberOf(sum)]));
  } finally {
    closeSync(file);
  }
}

/** With a spool, it puts the pictures there. It throws if the file is not whole, or not the user's own. */
export function readKept(path: string, spool?: Spool): KeptScene | "outdated" {
  const file = openSync(path, "r");
  try {
    const { uid, size } = fstatSync(file);
    let sum = 0;
    const next = (length: number): Buffer => {
      const bytes = Buffer.allocUnsafe(Math.min(length, size));
      if (readSync(file, bytes) !== length) throw new Error("cut short");
      sum = crc32(bytes, sum);
      return bytes;
    };
    const [length, expected] = [next(4).readUInt32BE(), next(4).readUInt32BE()];
    const bytes = next(length);
    if (uid !== (process.getuid?.() ?? uid) || crc32(bytes) !== expected) throw new Error("damaged");
    const header = deserialize(bytes) as Header;
    if (header.installedAt !== installedAt()) return "outdated";
    if (!spool) return header;
    sum = 0;
    spool.restore(header.contents, next);
    if (sum !== next(4).readUInt32BE()) throw new Error("damaged");
    return header;
  } finally {
    closeSync(file);
  }
}

function installedAt(): number {
  return statSync(assetPath("agent.js")).mtimeMs;
}

function numberOf(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}
