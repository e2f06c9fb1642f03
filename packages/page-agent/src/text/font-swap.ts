import type { Changes } from "../changes.ts";
import { lineageOf } from "../clock/scrolling.ts";
import { bundledName, FAMILIES, type FontKind } from "./families.ts";

const EMOJI = /\p{Emoji_Presentation}|\p{Emoji}\ufe0f/u;

/**
 * Puts the bundled fonts into elements' lists of families. CSS cannot redefine a generic family, and to rewrite a style
 * would upset a framework, so each is overridden by an animation that has ended.
 */
export class FontSwap {
  private readonly swapped = new Map<Element, { animation: Animation; basis: string }>();
  private readonly kinds = new Map(
    Object.entries(FAMILIES).flatMap(([kind, names]) => names.map((name) => [plain(name), kind as FontKind])),
  );
  private seen = -1;

  /** With `onlyEmoji`, the browser has the other fonts already. */
  constructor(
    private readonly changes: Changes,
    private readonly onlyEmoji: boolean,
  ) {}

  get hasFailed(): boolean {
    return [...document.fonts].some(({ family, status }) => status === "error" && plain(family).startsWith("teasr "));
  }

  leave(): void {
    for (const { animation } of this.swapped.values()) animation.cancel();
  }

  step(): void {
    const { changes, swapped } = this;
    if (this.seen === changes.count) return;
    this.seen = changes.count;
    const rules = [...document.styleSheets].map(sizeOf).join();
    // What an element's own family hangs on. It cannot be read while it is overridden.
    const basisOf = (element: Element): string =>
      hasEmoji(element) +
      rules +
      lineageOf(element).flatMap(({ attributes }) => Array.from(attributes, ({ value }) => value.slice(0, 200)));
    for (const [element, { animation, basis }] of swapped) {
      if (element.isConnected && basis === basisOf(element)) continue;
      animation.cancel();
      swapped.delete(element);
    }
    const own = new Set([...document.fonts].map(({ family }) => plain(family)));
    for (const element of changes.all(":root, body, body *, :host *")) {
      if (swapped.has(element) || (this.onlyEmoji && !hasEmoji(element))) continue;
      const { fontFamily, fontSize, wordSpacing } = getComputedStyle(element);
      const wanted = this.withBundled(fontFamily, own, hasEmoji(element));
      if (!wanted) continue;
      const frame = {
        fontFamily: wanted,
        // The bare generic has a smaller default size than any list.
        ...(fontFamily === "monospace" && { fontSize }),
        // Any spacing turns off the cache in which Chromium would keep what it shaped without the emoji.
        ...(hasEmoji(element) && wordSpacing === "0px" && { wordSpacing: "0.0001px" }),
      };
      const animation = element.animate([frame, frame], { fill: "forwards" });
      animation.finish();
      swapped.set(element, { animation, basis: basisOf(element) });
    }
  }

  /** Undefined if there is nothing to add. */
  private withBundled(list: string, own: Set<string>, needsEmoji: boolean): string | undefined {
    const families = list.split(/,\s*/);
    const has = (kind: FontKind | "emoji"): boolean => families.some((family) => plain(family) === bundledName(kind));
    const index = families.findIndex((family) => this.kinds.has(plain(family)) && !own.has(plain(family)));
    const kind = this.kinds.get(plain(families[index] ?? ""));
    const count = families.length;
    if (needsEmoji && !has("emoji"))
      families.splice(kind ? index + Number(this.onlyEmoji) : count, 0, `"${bundledName("emoji")}"`);
    if (kind && !this.onlyEmoji && !has(kind)) families.splice(index, 0, `"${bundledName(kind)}"`);
    return list && families.length > count ? families.join(", ") : undefined;
  }
}

function plain(family: string): string {
  return family.replace(/["']/g, "").toLowerCase();
}

function hasEmoji(element: Element): boolean {
  if (element instanceof HTMLInputElement || element instanceof HTMLTextAreaElement)
    return EMOJI.test(element.value + element.placeholder);
  for (let node = element.firstChild; node; node = node.nextSibling)
    if (node instanceof Text && EMOJI.test(node.data)) return true;
  return false;
}

function sizeOf(sheet: CSSStyleSheet): number {
  try {
    return sheet.cssRules.length;
  } catch {
    // It is of another origin.
    return -1;
  }
}
