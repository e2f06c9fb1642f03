import { inflateRawSync } from "node:zlib";

/** The length of the fingerprint in a file that is not a GIF, and all that it holds. */
export function fingerprintIn(bytes) {
  const [whole, body] = /teasr-fingerprint:2:[^:]*:([^;]*);/.exec(bytes.toString("latin1"));
  return { length: whole.length, text: inflateRawSync(Buffer.from(body, "base64url")).toString() };
}
