import { assetPath, readJsonAsset } from "@teasr/system";

export interface BundledFace {
  /** The family name that it is registered under. */
  family: string;
  path: string;
  covers(text: string): boolean;
}

// Joiners and variation selectors shape their neighbours, and need no glyph of their own.
const INVISIBLE = /\p{Default_Ignorable_Code_Point}/u;

let faces: Map<string, BundledFace> | undefined;

/** The fonts that ship with teasr, by role: `mono-bold`, `icons`, `emoji-3` and so on. */
export function bundledFaces(): Map<string, BundledFace> {
  faces ??= new Map(
    readIndex().map(([role, { file, ranges }]) => {
      const has = (code: number): boolean => ranges.some(([first, last]) => code >= first && code <= last);
      const covers = (text: string): boolean =>
        [...text].every((one) => has(one.codePointAt(0) as number) || INVISIBLE.test(one));
      return [role, { family: `teasr-${role}`, path: assetPath(`fonts/${file}`), covers }];
    }),
  );
  return faces;
}

/** Rules that give a page the bundled emoji as `family`, from files served at `base`. */
export function emojiFontCss(base: string, family: string): string {
  const rules = readIndex()
    .filter(([role]) => role.startsWith("emoji"))
    .map(([, { file, ranges }]) => {
      const codes = ranges
        .filter(([first]) => first > 0xff)
        .map((range) => `U+${range.map((code) => code.toString(16)).join("-")}`);
      return `@font-face{font-family:${family};src:url(${base}${file});unicode-range:${codes.join()}}`;
    });
  return rules.join("");
}

function readIndex(): [role: string, { file: string; ranges: [number, number][] }][] {
  return Object.entries(readJsonAsset<object>("fonts/index.json"));
}

/** `✔` and `ℹ` are text unless U+FE0F follows. */
export function isEmoji(cluster: string): boolean {
  return (
    /\p{Emoji_Presentation}|\p{Emoji}\ufe0f|\p{Emoji_Modifier_Base}\p{Emoji_Modifier}/u.test(cluster) &&
    !cluster.includes("\ufe0e")
  );
}

/** The first face that has all of `cluster`: from `preferred`, unless it is an emoji, and then from the fallbacks. */
export function faceFor(cluster: string, preferred: string[]): BundledFace | undefined {
  const all = bundledFaces();
  const emoji = [...all.keys()].filter((role) => role.startsWith("emoji"));
  const text = /\p{Co}/u.test(cluster)
    ? ["icons", ...preferred]
    : [...preferred, "symbols-mono", "symbols", "icons", "symbols-more"];
  const roles = isEmoji(cluster) ? [...emoji, ...text] : [...text, ...emoji];
  return roles.map((role) => all.get(role) as BundledFace).find((face) => face.covers(cluster));
}
