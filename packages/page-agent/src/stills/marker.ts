import { MARKER } from "../marker-place.ts";

// Kept from before it is patched to count as a change of the page.
const replace = CSSStyleSheet.prototype.replaceSync;

/**
 * A square beside the window, where only a private display shows it. It is painted in the same frame as the page, so once
 * the display has a colour that was given to it, the display has all that the page did before that. It is a pseudo-element
 * of the head, which no page has a use for, and which no observer or selector can find.
 */
export class Marker {
  private sheet: CSSStyleSheet | undefined;

  constructor(private readonly onSheet: (sheet: CSSStyleSheet) => void) {}

  /** Only its colour changes, since a layout would make the browser work out anew what is hovered. False if it cannot show. */
  paint(color: string): boolean {
    if (!this.sheet || !document.adoptedStyleSheets.includes(this.sheet)) {
      if (!document.head || getComputedStyle(document.head).display !== "none") return false;
      const { gap, side } = MARKER;
      const rules = `head { display: contents; } head::after { all: initial; content: ""; position: fixed; z-index: 2147483647;
        will-change: transform; bottom: 0; left: calc(100% + ${gap}px); width: ${side}px; height: ${side}px; }`;
      this.sheet = new CSSStyleSheet();
      replace.call(this.sheet, rules.replaceAll(";", " !important;"));
      this.onSheet(this.sheet);
      document.adoptedStyleSheets.push(this.sheet);
    }
    (this.sheet.cssRules[1] as CSSStyleRule).style.setProperty("background-color", color, "important");
    return true;
  }
}
