import { CAPTURE, patchMethod } from "../patch.ts";
import { Popup } from "./layer.ts";

const MOST_ELEMENTS = 600;
// These would load, play or run a second time.
const ALIVE = /^(script|style|link|iframe|object|embed|video|audio|slot|dialog)$|-/;

/** The picture that travels with the pointer in a native drag. The browser leaves that to the desktop. */
export class DragImage {
  private shown: { popup: Popup; x: number; y: number } | undefined;
  private pressed = { x: 0, y: 0 };
  private start: DragEvent | undefined;
  private dropsAt: { x: number; y: number } | undefined;

  constructor() {
    const on = <Type extends keyof WindowEventMap>(type: Type, handle: (event: WindowEventMap[Type]) => void): void =>
      addEventListener(type, handle, CAPTURE);
    on("mousedown", ({ clientX: x, clientY: y }) => {
      this.pressed = { x, y };
    });
    on("dragstart", (event) => {
      const [source] = event.composedPath();
      [this.start, this.dropsAt] = [event, { x: event.clientX, y: event.clientY }];
      if (!(source instanceof Element)) return;
      const { x, y } = source.getBoundingClientRect();
      this.show(source, this.pressed.x - x, this.pressed.y - y);
    });
    patchMethod(DataTransfer.prototype, "setDragImage", (call, _self, [image, x, y]) => {
      if (this.start && image instanceof Element) this.show(image, Number(x), Number(y));
      return call();
    });
    for (const type of ["dragenter", "dragover"] as const)
      on(type, ({ clientX: x, clientY: y }) => {
        this.dropsAt = { x, y };
      });
    for (const type of ["drop", "dragend", "mouseup"] as const) on(type, () => this.close());
  }

  step(): void {
    if (this.start?.defaultPrevented) this.close();
    if (this.shown && this.dropsAt)
      this.shown.popup.moveTo(this.dropsAt.x - this.shown.x, this.dropsAt.y - this.shown.y);
  }

  private show(source: Element, x: number, y: number): void {
    this.shown?.popup.close();
    const popup = new Popup(source, "pointer-events:none;filter:drop-shadow(0 4px 8px #0004);opacity:.92", "closed");
    const sheet = new CSSStyleSheet();
    const copy = (
      source.isConnected ? copyOf(source, sheet, { left: MOST_ELEMENTS }) : source.cloneNode()
    ) as HTMLElement;
    if (source.isConnected)
      Object.assign(copy.style, {
        position: "relative",
        inset: "0",
        margin: "0",
        transform: "none",
        translate: "none",
      });
    (popup.element.getRootNode() as ShadowRoot).adoptedStyleSheets.push(sheet);
    popup.element.append(copy);
    this.shown = { popup, x, y };
  }

  private close(): void {
    this.shown?.popup.close();
    this.shown = this.start = undefined;
  }
}

/** A copy that looks the same wherever it is put. `sheet` takes the rules for its pseudo-elements. */
function copyOf(node: Node, sheet: CSSStyleSheet, budget: { left: number }): Node {
  if (!(node instanceof Element)) return node.cloneNode();
  const copy = (ALIVE.test(node.localName) ? document.createElement("div") : node.cloneNode()) as HTMLElement;
  for (const name of copy.getAttributeNames())
    if (/^(on|name$|popover$|autofocus$|class$)/.test(name)) copy.removeAttribute(name);
  copyStyle(getComputedStyle(node), copy.style);
  copy.classList.add(`n${budget.left}`);
  for (const pseudo of ["::before", "::after"]) {
    const style = getComputedStyle(node, pseudo);
    if (style.content === "none") continue;
    copyStyle(style, (sheet.cssRules[sheet.insertRule(`.n${budget.left}${pseudo} {}`)] as CSSStyleRule).style);
  }
  if (node instanceof HTMLCanvasElement && node.width && node.height)
    (copy as HTMLCanvasElement).getContext("2d")?.drawImage(node, 0, 0);
  const children =
    node instanceof HTMLSlotElement ? node.assignedNodes({ flatten: true }) : (node.shadowRoot ?? node).childNodes;
  for (const child of children) if (--budget.left > 0) copy.append(copyOf(child, sheet, budget));
  return copy;
}

function copyStyle(from: CSSStyleDeclaration, to: CSSStyleDeclaration): void {
  for (const name of from)
    if (!/^(animation|transition|view-transition)/.test(name)) to.setProperty(name, from.getPropertyValue(name));
  to.pointerEvents = "none";
}
