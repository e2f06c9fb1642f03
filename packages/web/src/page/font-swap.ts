import type { Changes } from "./changes.ts";
import { bundledName, FAMILIES, type FontKind } from "./families.ts";
import { lineageOf } from "./scrolling.ts";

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

  step(): void {
    const { changes, swapped } = this;
    if (this.seen === changes.count) return;
    this.seen = changes.count;
    const rules = [...document.styleSheets].map(sizeOf).join();
    // What an element's own family hangs on. It cannot be read while it is overridden.
    const basisOf = (element: Element): string =>
      rules +
      lineageOf(element).flatMap(({ attributes }) => Array.from(attributes, ({ value }) => value.slice(0, 200)));
    for (const [element, { animation, basis }] of swapped) {
      if (element.isConnected && basis === basisOf(element)) continue;
      animation.cancel();
      swapped.delete(element);
    }
    const own = new Set([...document.fonts].map(({ family }) => plain(family)));
    for (const element of changes.all(":root, body, body *, :host *")) {
      if (swapped.has(element) || (this.onlyEmoji && !EMOJI.test(textOf(element)))) continue;
      const { fontFamily, fontSize } = getComputedStyle(element);
      const wanted = this.withBundled(fontFamily, own, EMOJI.test(textOf(element)));
      if (!wanted) continue;
      // The bare generic has a smaller default size than any list.
      const frame = { fontFamily: wanted, ...(fontFamily === "monospace" && { fontSize }) };
      const animation = element.animate([frame, frame], { fill: "forwards" });
      animation.finish();
      swapped.set(element, { animation, basis: basisOf(element) });
    }
  }

  /** Undefined if there is nothing to add. */
  private withBundled(list: string, own: Set<string>, hasEmoji: boolean): string | undefined {
    if (!list || /teasr.emoji/.test(list)) return undefined;
    const families = list.split(/,\s*/);
    const index = families.findIndex((family) => this.kinds.has(plain(family)) && !own.has(plain(family)));
    const kind = this.kinds.get(plain(families[index] ?? ""));
    const emoji = `"${bundledName("emoji")}"`;
    if (!kind) return hasEmoji ? `${list}, ${emoji}` : undefined;
    if (this.onlyEmoji) families.splice(index + 1, 0, emoji);
    else families.splice(index, 0, `"${bundledName(kind)}"`, emoji);
    return families.join(", ");
  }
}

function plain(family: string): string {
  return family.replace(/["']/g, "").toLowerCase();
}

function textOf(element: Element): string {
  if (element instanceof HTMLInputElement || element instanceof HTMLTextAreaElement)
    return element.value + element.placeholder;
  let text = "";
  for (let node = element.firstChild; node; node = node.nextSibling) if (node instanceof Text) text += node.data;
  return text;
}

function sizeOf(sheet: CSSStyleSheet): number {
  try {
    return sheet.cssRules.length;
  } catch {
    // It is of another origin.
    return -1;
  }
}
