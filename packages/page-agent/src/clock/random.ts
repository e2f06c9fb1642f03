import { mix } from "../outline/digest.ts";
import { patchMethod } from "../patch.ts";

const FIRST_SEED = 0x7ea5e;

/**
 * The same numbers in every run, but others in each document, so that ids do not collide. `visits` counts the documents
 * that the scene has had. Other scenes, which may share a server, get other ids from `crypto`.
 */
export function seedRandom(visits: () => number, sceneName: () => string): void {
  const place = placeOf();
  const seed = (): number => (visits() === 0 && !place ? FIRST_SEED : mix(mix(FIRST_SEED, visits()), place));
  // Libraries call it millions of times, which a proxy would slow.
  Math.random = generator(seed);

  const next = generator(() => mix(seed(), sceneName()));
  const fill = (bytes: Uint8Array): Uint8Array => bytes.map(() => next() * 256);
  patchMethod(Crypto.prototype, "getRandomValues", (call) => {
    const array = call() as ArrayBufferView;
    const bytes = new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
    bytes.set(fill(bytes));
    return array;
  });
  patchMethod(Crypto.prototype, "randomUUID", () =>
    "xxxxxxxx-xxxx-4xxx-yxxx-xxxxxxxxxxxx".replace(/[xy]/g, (digit) =>
      Math.floor(digit === "x" ? next() * 16 : 8 + next() * 4).toString(16),
    ),
  );
}

/** Empty for a page that teasr has opened. The host is left out, since its port may differ from run to run. */
function placeOf(): string {
  const [entry] = performance.getEntriesByType("navigation") as PerformanceNavigationTiming[];
  const frames: number[] = [];
  for (let own: Window = window; own !== own.parent; own = own.parent)
    frames.push(Array.from({ length: own.parent.length }, (_, index) => own.parent[index]).indexOf(own));
  const isOpened = frames.length === 0 && !window.opener && !document.referrer && entry?.type !== "reload";
  return isOpened ? "" : [location.pathname, entry?.type, ...frames].join();
}

/** Mulberry32, which is in the public domain. It is seeded at its first use. */
function generator(seed: () => number): () => number {
  let state: number | undefined;
  return () => {
    state = ((state ?? seed()) + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
}
