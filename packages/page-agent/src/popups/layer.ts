import { lineageOf } from "../clock/scrolling.ts";
import type { Box } from "../protocol.ts";

export const POPUP_TAG = "teasr-popup";

const BARE = "position:fixed;inset:auto;margin:0;padding:0;border:0;overflow:visible;background:none;color:CanvasText;";
export const PLATE =
  "box-sizing:border-box;background:Canvas;border:1px solid color-mix(in srgb,CanvasText 28%,Canvas);border-radius:6px;box-shadow:0 4px 14px #0003;";
export const CHOSEN = { background: "#1a66d2", color: "#fff" };

const open = new Set<Popup>();

/** Stands in for a window that the browser would put over the page, where no screenshot sees it. */
export class Popup {
  readonly element = document.createElement("div");
  private readonly host = document.createElement(POPUP_TAG);

  /** Steps can aim at what an `open` popup shows. */
  constructor(
    readonly owner: Element,
    css: string,
    mode: ShadowRootMode = "open",
  ) {
    const { colorScheme, direction } = getComputedStyle(owner);
    this.host.style.cssText = "all:initial!important;display:contents!important";
    this.element.style.cssText = `${BARE}font:13px/1.35 system-ui,sans-serif;cursor:default;color-scheme:${colorScheme};direction:${direction};${css}`;
    this.element.popover = "manual";
    this.host.attachShadow({ mode }).append(this.element);
    // All that lies outside a modal dialog is inert, and a click outside a popover closes that.
    const container = lineageOf(owner).find((one) => one.matches("dialog[open], :popover-open"));
    (container ?? document.documentElement).append(this.host);
    this.element.showPopover();
    open.add(this);
  }

  get box(): DOMRect {
    return this.element.getBoundingClientRect();
  }

  /** Under its owner, or over it where there is more room. */
  place(gap = 1): { isAbove: boolean } {
    const [anchor, { style }] = [this.owner.getBoundingClientRect(), this.element];
    const [below, above] = [innerHeight - anchor.bottom - gap - 4, anchor.top - gap - 4];
    const isAbove = this.box.height > below && above > below;
    if (style.overflowY === "auto") style.maxHeight = `${Math.min(420, Math.max(40, isAbove ? above : below))}px`;
    const { width, height } = this.box;
    const left = style.direction === "rtl" ? anchor.right - width : anchor.left;
    this.moveTo(
      Math.max(0, Math.min(left, innerWidth - width)),
      isAbove ? anchor.top - gap - height : anchor.bottom + gap,
    );
    return { isAbove };
  }

  moveTo(x: number, y: number): void {
    Object.assign(this.element.style, { left: `${Math.round(x)}px`, top: `${Math.round(y)}px` });
  }

  close(): void {
    this.host.remove();
    open.delete(this);
  }
}

export function closePopups(): void {
  for (const popup of open) popup.close();
}

/** The popups that show something of `element`, and must be covered when it is. */
export function popupBoxesOf(element: Element): Box[] {
  const isRelated = (owner: Element): boolean =>
    lineageOf(owner).includes(element) || lineageOf(element).includes(owner);
  return [...open].filter(({ owner }) => isRelated(owner)).map(({ box }) => box);
}

export function part(parent: Element, css: string, text = ""): HTMLElement {
  const element = document.createElement("div");
  element.style.cssText = css;
  element.textContent = text;
  return parent.appendChild(element);
}

/** Tells the page that a person changed a field. */
export function announce(field: Element): void {
  field.dispatchEvent(new Event("input", { bubbles: true, composed: true }));
  field.dispatchEvent(new Event("change", { bubbles: true }));
}

/** React watches the element's own `value`, and would take a change through that for its own. */
export function setValue(input: HTMLInputElement, value: string): void {
  Reflect.set(HTMLInputElement.prototype, "value", value, input);
  announce(input);
}

/** What the mouse and the keyboard can pick from. */
export interface Picker {
  popup: Popup;
  point(target: EventTarget | undefined): void;
  /** Each is true if it closes the picker. */
  click(target: EventTarget | undefined): boolean;
  /** Undefined leaves the key to the page. */
  key(key: string): boolean | undefined;
  /** It closes because the focus or the pointer went elsewhere. */
  leave?(): void;
}
