import { mix } from "../outline/digest.ts";

/**
 * A digest of where the network has cut this document's streams. A page that adds a text node for each piece draws the
 * same words a fraction of a pixel apart when two pieces come as one.
 */
export let cuts = 0;

export function noteCut(length: number): void {
  cuts = mix(cuts, length);
}
