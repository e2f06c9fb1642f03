import type { Output } from "@teasr/config";
import { findComment } from "@teasr/encoder";
import { parseFingerprint } from "./codec.ts";
import * as first from "./version-1.ts";

export type LaterFingerprint = { version: 2 | 3 } & ReturnType<typeof parseFingerprint>;
export type StoredFingerprint = ({ version: 1 } & first.FingerprintV1) | LaterFingerprint;

/** Undefined for a file that is missing or damaged, or that another program or an unknown version wrote. */
export function fingerprintIn(
  file: Buffer | undefined,
  { format }: Pick<Output, "format">,
): StoredFingerprint | undefined {
  try {
    const comment = (file && findComment(format, file, "teasr-fingerprint:")) ?? "";
    const version = ([2, 3] as const).find((own) => comment.startsWith(`teasr-fingerprint:${own}:`));
    if (version) return { version, ...parseFingerprint(comment) };
    return comment.startsWith(first.PREFIX) ? { version: 1, ...first.parseFingerprint(comment) } : undefined;
  } catch {
    return undefined;
  }
}
