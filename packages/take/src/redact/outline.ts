import { type Outline, runsOf } from "../outline.ts";
import type { Secrets } from "./secrets.ts";

/** Masks an outline's text in place. A secret leaves one mark, so that not even its length is kept. */
export function maskOutline(outline: Outline, secrets: Secrets): Outline {
  const runs = [...runsOf(outline.root)];
  const hidden = runs.map(({ run }) => new Uint8Array(run.text.length));
  // A secret may end where its box does, or go on in the next.
  for (const between of ["\n", ""]) {
    let text = "";
    const starts = runs.map(({ run, box }, index) => {
      text += (box === runs[index - 1]?.box ? "" : between) + run.text;
      return text.length - run.text.length;
    });
    const marks = new Uint8Array(text.length);
    for (const [start, end] of secrets.rangesIn(text)) marks.fill(1, start, end);
    hidden.forEach((own, index) => {
      for (let at = 0; at < own.length; at++) own[at] ||= marks[(starts[index] as number) + at] as number;
    });
  }
  runs.forEach(({ run }, index) => {
    const own = hidden[index] as Uint8Array;
    if (own.includes(1))
      run.text = run.text.replace(/./gs, (unit, at: number) => (own[at] ? (own[at - 1] ? "" : "•") : unit));
  });
  return { ...outline, styles: outline.styles.map((style) => secrets.mask(style)) };
}
