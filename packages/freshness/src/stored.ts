import type { Output } from "@teasr/config";
import { findComment } from "@teasr/encoder";
import type { SectionSummary } from "./summary.ts";
import * as first from "./version-1.ts";
import * as second from "./version-2.ts";

export type StoredFingerprint =
  ({ version: 1 } & first.FingerprintV1) | { version: 2; settings: string; sections: SectionSummary[] };

/** Undefined for a file that is missing or damaged, or that another program or an unknown version wrote. */
export function fingerprintIn(file: Buffer | undefined, { format }: Output): StoredFingerprint | undefined {
  try {
    const comment = (file && findComment(format, file, "teasr-fingerprint:")) ?? "";
    if (comment.startsWith(second.PREFIX)) return { version: 2, ...second.parseFingerprint(comment) };
    return comment.startsWith(first.PREFIX) ? { version: 1, ...first.parseFingerprint(comment) } : undefined;
  } catch {
    return undefined;
  }
}
