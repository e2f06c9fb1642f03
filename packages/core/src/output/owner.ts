import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { dirname, extname, relative, sep } from "node:path";
import type { FormatName } from "@teasr/config";
import { digest, fingerprintIn } from "@teasr/freshness";

/** A fingerprint is within this many bytes of one end of its file. */
const END_BYTES = 16_384;

/** What a file's fingerprint says of the config that wrote it. It is the way from one to the other, so any clone has the same. */
export function ownerOf(configPath: string, path: string): string {
  return digest(relative(dirname(path), configPath).split(sep).join("/")).slice(0, 8);
}

/**
 * Who wrote the output at `path`, whose fingerprint is in `file`: this config, something else of teasr's, or a release
 * that did not say. Undefined if it has no fingerprint.
 */
export function writerOf(configPath: string, path: string, file = path): "this" | "other" | "unknown" | undefined {
  const found = fingerprintIn(endsOf(file), { format: extname(file).slice(1) as FormatName });
  if (!found) return undefined;
  if (found.version !== 3) return "unknown";
  return found.owner === ownerOf(configPath, path) ? "this" : "other";
}

function endsOf(path: string): Buffer | undefined {
  let file: number | undefined;
  try {
    file = openSync(path, "r");
    const { size } = fstatSync(file);
    const bytes = Buffer.alloc(Math.min(size, 2 * END_BYTES));
    const half = Math.floor(bytes.length / 2);
    readSync(file, bytes, 0, half, 0);
    readSync(file, bytes, half, bytes.length - half, size - bytes.length + half);
    return bytes;
  } catch {
    return undefined;
  } finally {
    if (file !== undefined) closeSync(file);
  }
}
