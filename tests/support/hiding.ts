import fc from "fast-check";

const over = (style) => (word) => `<p>${word}<span style="position:absolute;inset:0;${style}"></span></p>`;
const styled = (style) => (word) => `<p style="${style}">${word}</p>`;

/** Each hides a word from the eye, and leaves it in the page. */
export const MEANS = [
  (word) => `<p class=bar>${word}</p>`,
  (word) => `<p><span style="display:inline-block;width:0;overflow:hidden">${word}</span></p>`,
  (word) => `<p><input value=${word} style="color:white;border:0"></p>`,
  (word) => `<p><svg height=16><text y=12 fill=white>${word}</text></svg></p>`,
  ...[
    "background:#333",
    "background:#333;pointer-events:none",
    "background:repeating-linear-gradient(90deg,#000 0 3px,#fff 0 6px);pointer-events:none",
    "backdrop-filter:blur(8px)",
    "border:12px solid",
    "box-shadow:inset 0 0 0 30px",
  ].map(over),
  ...[
    "color:transparent",
    "color:#fff",
    "color:#000;background:#000",
    "color:transparent;text-shadow:0 0 9px #000",
    "-webkit-text-fill-color:#fff",
    "opacity:0.01",
    "filter:blur(8px)",
    "filter:brightness(0);background:#fff",
    "font-size:1px",
    "clip-path:inset(50%)",
    "transform:scaleY(0.02)",
    "mask:linear-gradient(#0000,#0000)",
    "text-decoration:line-through 22px",
  ].map(styled),
];

export const HIDING_STYLE = `<style>body { background: #fff } p { position: relative; margin: 8px 0 }
  .bar::after { content: ""; position: absolute; inset: 0; background: #333 }</style>`;

export const seededWords = (count, seed) =>
  fc.sample(fc.stringMatching(/^[b-z]{12}$/), { seed, numRuns: count, unbiased: true });
