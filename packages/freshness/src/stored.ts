import { readdirSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import type { Output } from "@teasr/config";
import { findComment } from "@teasr/encoder";
import type { Evidence } from "./evidence.ts";
import * as first from "./version-1.ts";
import * as second from "./version-2.ts";

export type StoredFingerprint =
  ({ version: 1 } & first.Fingerprint) | { version: 2; settings: string; sections: Evidence[] };

/** Undefined for a file that is missing or damaged, or that another program or an unknown version wrote. */
export async function readFingerprint({ path, format }: Output): Promise<StoredFingerprint | undefined> {
  try {
    const comment = findComment(format, await readFile(carrierOf(format, path)), "teasr-fingerprint:") ?? "";
    if (comment.startsWith(second.PREFIX)) return { version: 2, ...second.parseFingerprint(comment) };
    return comment.startsWith(first.PREFIX) ? { version: 1, ...first.parseFingerprint(comment) } : undefined;
  } catch {
    return undefined;
  }
}

/** A folder of frames keeps its fingerprint in the first. */
export function carrierOf(format: Output["format"], path: string): string {
  return format === "frames"
    ? join(
        path,
        readdirSync(path)
          .filter((name) => name.endsWith(".png"))
          .sort()[0] ?? "",
      )
    : path;
}
