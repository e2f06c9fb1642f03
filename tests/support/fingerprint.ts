import { deflateRawSync, inflateRawSync } from "node:zlib";

/** All that the fingerprint holds, in a file that is not a GIF. */
export function fingerprintIn(bytes) {
  const [, body] = /teasr-fingerprint:[23]:[^:]*:([^:;]*)/.exec(bytes.toString("latin1"));
  return inflateRawSync(Buffer.from(body, "base64url")).toString();
}

/** A stand-in for a file, which has its settings but shows nothing, and so is stale only once the take is known. */
export function withSameSettings(bytes) {
  const [head] = /teasr-fingerprint:3:[^:]*:/.exec(bytes.toString("latin1"));
  return `${head}${deflateRawSync("[]").toString("base64url")};`;
}
