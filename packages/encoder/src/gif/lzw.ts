const MOST_CODES = 4096;
// A small patch can afford a long search.
const [MOST_BRANCHES, FEW_BRANCHES, LARGE_PATCH] = [24, 4, 250_000];

// The code that follows each index and code. In that order, a run of one colour stays in the processor's cache.
// Shared, since a frame is compressed in one go.
const children = new Uint16Array(MOST_CODES * 256);
const childSlots = new Int32Array(MOST_CODES);
const branches = new Int32Array(2 * 8192);

/**
 * Compresses a patch whose pixels may each be written as `first` or as `second`, with the same result on screen.
 * Taking whichever extends the longer known string is what a general LZW library cannot do.
 */
export function compress(first: Uint8Array, second: Uint8Array, bits: number): Uint8Array {
  const count = first.length;
  const out = new CodeWriter(count);
  const clear = 1 << bits;
  let next = clear + 2;
  let width = bits + 1;
  const forget = (): void => {
    for (let code = clear + 2; code < next; code++) children[childSlots[code] as number] = 0;
    next = clear + 2;
    width = bits + 1;
  };

  out.write(clear, width);
  // Once the dictionary is full it stays in use for as long as it packs as well as it did while it was filling.
  let filledFrom = 0;
  let pixelsPerCode = 0;
  let trialFrom = 0;
  let trialCodes = 0;
  let match = longestMatch(first, second, 1, first[0] as number);
  for (let at = 0; at < count; ) {
    const code = match % MOST_CODES;
    at = (match - code) / MOST_CODES;
    out.write(code, width);
    if (next === 1 << width && width < 12) width++;
    if (at === count) break;
    let index = first[at] as number;
    const other = second[at] as number;
    match = longestMatch(first, second, at + 1, index);
    const rival = other === index ? 0 : longestMatch(first, second, at + 1, other);
    if (Math.floor(rival / MOST_CODES) > Math.floor(match / MOST_CODES)) {
      index = other;
      match = rival;
    }
    if (next < MOST_CODES) {
      childSlots[next] = (index << 12) | code;
      children[(index << 12) | code] = next++;
      // The match may go on by the string that has just been added.
      if (match % MOST_CODES === code) match = longestMatch(first, second, Math.floor(match / MOST_CODES), code);
      pixelsPerCode = (at - filledFrom) / MOST_CODES;
      trialFrom = at;
      trialCodes = 0;
    } else if (++trialCodes === 256) {
      if ((at - trialFrom) / trialCodes < pixelsPerCode * 1.1) {
        out.write(clear, width);
        forget();
        filledFrom = at;
        match = longestMatch(first, second, at + 1, index);
      }
      trialFrom = at;
      trialCodes = 0;
    }
  }
  out.write(clear + 1, width);
  forget();
  return out.finish(bits);
}

/** Follows the dictionary from `code`, and returns where the longest string ends, times 4096, plus its code. */
function longestMatch(first: Uint8Array, second: Uint8Array, start: number, startCode: number): number {
  const count = first.length;
  let at = start;
  let code = startCode;
  let bestAt = -1;
  let bestCode = 0;
  let depth = 0;
  for (let tries = count > LARGE_PATCH ? FEW_BRANCHES : MOST_BRANCHES; ; tries--) {
    for (; at < count; at++) {
      const a = first[at] as number;
      const b = second[at] as number;
      const viaFirst = children[(a << 12) | code] as number;
      const viaSecond = a === b ? 0 : (children[(b << 12) | code] as number);
      if (viaFirst && viaSecond) {
        branches[depth++] = at + 1;
        branches[depth++] = viaSecond;
      } else if (!viaFirst && !viaSecond) break;
      code = viaFirst || viaSecond;
    }
    if (at > bestAt) {
      bestAt = at;
      bestCode = code;
    }
    if (depth === 0 || tries === 0) return bestAt * MOST_CODES + bestCode;
    code = branches[--depth] as number;
    at = branches[--depth] as number;
  }
}

/** Packs codes into the blocks of at most 255 bytes that GIF stores. */
class CodeWriter {
  private readonly bytes: Uint8Array;
  private length = 2;
  private held = 0;
  private heldBits = 0;

  constructor(pixels: number) {
    this.bytes = Buffer.allocUnsafe(Math.ceil(pixels * 1.52) + 16);
  }

  write(code: number, width: number): void {
    this.held |= code << this.heldBits;
    for (this.heldBits += width; this.heldBits >= 8; this.heldBits -= 8) {
      if (this.length % 256 === 1) this.length++;
      this.bytes[this.length++] = this.held;
      this.held >>= 8;
    }
  }

  finish(bits: number): Uint8Array {
    this.write(0, 7);
    const { bytes, length } = this;
    bytes[0] = bits;
    for (let at = 1; at < length; at += 256) bytes[at] = Math.min(255, length - at - 1);
    bytes[length] = 0;
    return bytes.subarray(0, length + 1);
  }
}
