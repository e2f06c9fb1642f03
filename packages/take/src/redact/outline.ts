import { type Outline, runsOf } from "../outline.ts";
import { secretsIn } from "./joined.ts";
import type { Secrets } from "./secrets.ts";

/** Masks an outline's text in place. A secret leaves one mark, so that not even its length is kept. */
export function maskOutline(outline: Outline, secrets: Secrets): Outline {
  const runs = [...runsOf(outline.root)];
  let text = "";
  const starts = runs.map(({ run, box }, index) => {
    text += (box === runs[index - 1]?.box ? "" : "\n") + run.text;
    return text.length - run.text.length;
  });
  const hidden = new Uint8Array(text.length);
  for (const [start, end] of secretsIn(text, secrets)) hidden.fill(1, start, end);
  for (const piece of [...secrets.pieces].filter((one) => one.trim()))
    for (let at = text.indexOf(piece); at >= 0; at = text.indexOf(piece, at + 1)) hidden.fill(1, at, at + piece.length);
  runs.forEach(({ run }, index) => {
    const own = hidden.subarray(starts[index]).subarray(0, run.text.length);
    if (!own.includes(1)) return;
    run.text = run.text.replace(/./gs, (unit, at: number) => (own[at] ? (own[at - 1] ? "" : "•") : unit));
    // A mask may be all of its box, and has no letters to be found in the picture.
    run.boxes = /[^\s•]/.test(run.text) ? run.boxes : undefined;
    run.isSparse = true;
  });
  return { ...outline, styles: outline.styles.map((style) => secrets.mask(style)) };
}
