const bits = new Int32Array(1);
const float = new Float32Array(bits.buffer);

/** Adds a number, a text or some bytes to a running digest. */
export function mix(digest: number, value: number | string | ArrayBufferView): number {
  const step = (own: number, word: number): number => {
    const product = Math.imul(own ^ word, 0x9e3779b1);
    return product ^ (product >>> 15);
  };
  if (typeof value === "number") {
    float[0] = value;
    return step(digest + 1, bits[0] as number);
  }
  let result = digest + 2;
  if (typeof value === "string") for (let at = 0; at < value.length; at++) result = step(result, value.charCodeAt(at));
  else for (const byte of new Uint8Array(value.buffer, value.byteOffset, value.byteLength)) result = step(result, byte);
  return result;
}
