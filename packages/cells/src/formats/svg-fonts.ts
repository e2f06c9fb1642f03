/// <reference path="./subset-font.d.ts" />
import { readFile } from "node:fs/promises";
import { bundledFaces } from "../fonts/bundled.ts";
import type { Typeface } from "../fonts/typeface.ts";

/** Collects the characters that an SVG sets in each font, to embed just those. */
export class SvgFonts {
  private readonly used = new Map<string, Set<string>>();
  /** Those that need their ligatures too. */
  private readonly joined = new Set<string>();

  constructor(private readonly typeface: Typeface) {}

  /** Returns the value for `font-family`. */
  use(families: string[], text: string, generic: string, isJoined = false): string {
    for (const family of isJoined ? families : []) this.joined.add(family);
    for (const family of families) this.used.set(family, (this.used.get(family) ?? new Set([" "])).add(text));
    return [...families.map((family) => `'${family.replace(/[^\p{L}\p{N} -]/gu, "")}'`), generic].join(",");
  }

  async css(): Promise<string> {
    const { default: subset } = await import("subset-font");
    const rules: string[] = [];
    for (const [family, texts] of this.used) {
      // Viewers have emoji of their own, and few can show this font's kind of colour.
      if (family.includes("emoji")) continue;
      const bundled = [...bundledFaces().values()].find((face) => face.family === family);
      const files = bundled
        ? [bundled.path]
        : (this.typeface.userFonts.find((font) => font.family === family)?.files ?? []);
      for (const file of files) {
        const font = await subset(await readFile(file), [...texts].join(""), {
          targetFormat: "woff2",
          noLayoutClosure: !this.joined.has(family),
        });
        const weight =
          /bold|700/i.test(file.split(/[\\/]/).at(-1) ?? "") && files.length + Number(Boolean(bundled)) > 1;
        const style = /italic/i.test(file.split(/[\\/]/).at(-1) ?? "") ? "font-style:italic;" : "";
        const source = `src:url(data:font/woff2;base64,${font.toString("base64")})`;
        rules.push(`@font-face{font-family:'${family}';${weight ? "font-weight:700;" : ""}${style}${source}}`);
      }
    }
    return rules.join("");
  }
}
