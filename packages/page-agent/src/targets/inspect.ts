import { lineageOf } from "../clock/scrolling.ts";
import { isTransparent } from "../colors.ts";
import { setValue } from "../popups/layer.ts";
import type { Agent, Box } from "../protocol.ts";
import { boundsOf, boxesOf } from "./bounds.ts";
import { isSameField } from "./same-field.ts";

const POPUPS = "dialog, [popover], [role=dialog], [role=alertdialog], [role=menu], [role=listbox]";
const SPOTS = [
  [0.5, 0.5],
  [0.25, 0.5],
  [0.75, 0.5],
  [0.5, 0.2],
  [0.5, 0.8],
] as const;

export const aim: Agent["aim"] = (element) => {
  if (element.matches(":disabled")) return { obstacle: "is disabled" };
  const whole = boundsOf(element);
  let cover: Element | undefined;
  // A link that wraps has a box whose middle may be on neither of its lines.
  for (const box of boxesOf(element)) {
    const [left, top] = [Math.max(0, box.left), Math.max(0, box.top)];
    const [width, height] = [Math.min(innerWidth, box.right) - left, Math.min(innerHeight, box.bottom) - top];
    for (const [across, down] of width > 0 && height > 0 ? SPOTS : []) {
      const [x, y] = [left + width * across, top + height * down];
      const hit = (element.getRootNode() as Document | ShadowRoot).elementFromPoint(x, y);
      const isLabel = hit?.closest("label")?.control === element;
      const passesThrough = hit?.contains(element) && getComputedStyle(element).pointerEvents === "none";
      if (hit && (lineageOf(hit).includes(element) || isLabel || passesThrough || isSameField(element, hit)))
        return { x: x - whole.x, y: y - whole.y, around: groupBox(element, whole) };
      cover ??= hit ?? undefined;
    }
  }
  return cover
    ? { obstacle: `is covered by ${tagOf(cover)}`, cover: cover.localName }
    : { obstacle: "is outside the viewport" };
};

/** The box of the dialog, menu or form that an element is in, from `origin`. */
function groupBox(element: Element, origin: Pick<Box, "x" | "y">): Box | undefined {
  const [outer, isSmall] = [
    lineageOf(element).slice(1),
    (one: Element): boolean => one.clientWidth * one.clientHeight < 0.6 * innerWidth * innerHeight,
  ];
  const group = [POPUPS, "form, fieldset, label"]
    .map((selector) => outer.find((one) => one.matches(selector) && isSmall(one)))
    .find(Boolean);
  const box = group?.getBoundingClientRect();
  return box && { x: box.x - origin.x, y: box.y - origin.y, width: box.width, height: box.height };
}

function tagOf(element: Element): string {
  const name = ["id", "role", "class"].find((one) => element.getAttribute(one));
  return `<${element.localName}${name ? ` ${name}="${element.getAttribute(name)?.replace(/(?<=^.{60}).+/s, "…")}"` : ""}>`;
}

export function focused(): Element | undefined {
  let element = document.activeElement;
  while (element?.shadowRoot?.activeElement) element = element.shadowRoot.activeElement;
  return element && (element !== document.body || document.body.isContentEditable) ? element : undefined;
}

export const rewind: Agent["rewind"] = () => {
  const element = focused();
  if (element instanceof HTMLInputElement && /date|time|month|week/.test(element.type)) {
    element.blur();
    element.focus();
  }
  return element !== undefined && !element.matches("button, a, select, iframe");
};

export const setDate: Agent["setDate"] = (text) => {
  const field = focused();
  if (!(field instanceof HTMLInputElement && /date|time|month|week/.test(field.type))) return false;
  const trial = Object.assign(document.createElement("input"), { type: field.type, value: text });
  if (trial.value) setValue(field, text);
  return trial.value !== "";
};

/** Whether an element shows something other than text. */
export function isDrawn(element: Element): boolean {
  const { width, height } = element.getBoundingClientRect();
  if (width * height === 0 || !element.checkVisibility()) return false;
  const { backgroundColor, backgroundImage, borderTopStyle } = getComputedStyle(element);
  const isPainted = !isTransparent(backgroundColor) || backgroundImage !== "none" || borderTopStyle !== "none";
  return (
    element.matches("img, svg, canvas, video, iframe, input") ||
    (isPainted && width * height < 0.9 * innerWidth * innerHeight)
  );
}

export const focus: Agent["focus"] = () => {
  const element = focused();
  if (!element) return undefined;
  const { x, y, width, height } = element.getBoundingClientRect();
  // What has the focus inside another frame or a closed shadow root cannot be seen, so it may be a password.
  const isOpaque = element.matches("iframe") || (element.localName.includes("-") && !element.shadowRoot);
  const isDotted = /^(disc|circle|square)$/.test(getComputedStyle(element).getPropertyValue("-webkit-text-security"));
  const isSecret =
    isOpaque ||
    isDotted ||
    element.matches("input[type=password], [autocomplete$=password], [autocomplete=one-time-code]");
  return { box: { x, y, width, height }, around: groupBox(element, { x: 0, y: 0 }), isSecret };
};

/** The CSS cursor that a browser would show at a point. */
export function cursorAt(point: { x: number; y: number } | undefined): string {
  let element = point && document.elementFromPoint(point.x, point.y);
  if (point) element = element?.shadowRoot?.elementFromPoint(point.x, point.y) ?? element;
  if (!element) return "default";
  const cursor = getComputedStyle(element).cursor.split(",").at(-1)?.trim() ?? "auto";
  if (cursor !== "auto") return cursor;
  return element.matches("textarea, input:read-write") || (element as HTMLElement).isContentEditable
    ? "text"
    : "default";
}
