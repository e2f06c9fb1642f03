import { mix } from "./digest.ts";
import type { SheetRules } from "./rules.ts";

const ASCII = String.fromCharCode(...Array.from({ length: 95 }, (_, index) => index + 32));
const MOST_PROBES = 12;

/** Notes which of the machine's fonts a page's text uses, by drawing with them. */
export class FontProbes {
  private readonly wanted = new Map<string, { families: string; text: string }>();

  note(families: string, text: string): void {
    this.wanted.set(families, { families, text: ASCII });
    // A character outside ASCII may come from another font.
    const [other] = /[^\0-\xff]/u.exec(text) ?? [];
    const key = other && `${(other.codePointAt(0) as number) >> 8} ${families}`;
    if (key && !this.wanted.has(key)) this.wanted.set(key, { families, text: other });
  }

  /** A digest for each font that has been noted since the last call. */
  take(known: Record<string, string>): Record<string, string> {
    // Images and list markers have text too.
    for (const generic of ["sans-serif", "serif"]) this.note(generic, "");
    // The page's own fonts are a part of the product, and not of the machine.
    const own = new Set([...document.fonts].map(({ family }) => plain(family)));
    const probes = [...this.wanted.values()].slice(0, MOST_PROBES).map(({ families, text }) => {
      const font = `16px ${
        families
          .split(",")
          .filter((family) => !own.has(plain(family)))
          .join(",") || "serif"
      }`;
      const key = `${font} ${text === ASCII ? "" : text}`;
      return [key, known[key] ?? inkOf(font, text)];
    });
    this.wanted.clear();
    return Object.fromEntries(probes);
  }
}

/**
 * The files of the page's own fonts that lead one of these lists of families, each as `url("…")`. Another site may send
 * each system another file, and a `local()` font is the machine's, so those are left out.
 */
export function fontFilesOf(lists: Set<string>, faces: SheetRules["fontFaces"]): string[] {
  const leading = new Set(Array.from(lists, (list) => plain(list.split(",")[0] ?? "")));
  const keyOf = (family: string, weight: string, style: string, range: string): string =>
    [plain(family), weight || "normal", style || "normal", range || "U+0-10FFFF"].join();
  const loaded = new Set(
    [...document.fonts]
      .filter(({ status, family }) => status === "loaded" && leading.has(plain(family)))
      .map(({ family, weight, style, unicodeRange }) => keyOf(family, weight, style, unicodeRange)),
  );
  return faces.flatMap(({ style, base }) => {
    const [src, range] = [style.getPropertyValue("src"), style.getPropertyValue("unicode-range")];
    if (!loaded.has(keyOf(style.fontFamily, style.fontWeight, style.fontStyle, range)) || src.includes("local("))
      return [];
    const [, address = ""] = /url\("((?![^"]*\.eot\b)[^"]*)"\)/.exec(src) ?? [];
    const url = URL.canParse(address, base) ? new URL(address, base) : undefined;
    return url && (url.protocol === "data:" || url.origin === location.origin) ? [`url("${url}")`] : [];
  });
}

function plain(family: string): string {
  return family.trim().replace(/["']/g, "").toLowerCase();
}

function inkOf(font: string, text: string): string {
  const [width, height] = [text === ASCII ? 1000 : 40, 24];
  const context = new OffscreenCanvas(width, height).getContext("2d", { willReadFrequently: true });
  if (!context) return "";
  context.font = font;
  context.fillText(text, 0, 18);
  return String(mix(0, context.getImageData(0, 0, width, height).data));
}
