import { CAPTURE, patchMethod } from "../patch.ts";
import { Calendar } from "./calendar.ts";
import type { Picker } from "./layer.ts";
import { List, listOf } from "./list.ts";

const POINTER_EVENTS =
  "pointerdown pointerup pointermove pointerover mousedown mouseup mousemove mouseover click dblclick";
const HAS_PICKER = /^(date|datetime-local|time|month|week|color)$/;
// A date field's button takes about this much of its end.
const BUTTON_EM = 1.8;

/** Keeps the browser's own pickers shut, since they are in no screenshot and can hang it, and opens ours. */
export class Pickers {
  /** The type of the last field whose picker has no stand-in. */
  undrawn: string | undefined;
  private current: Picker | undefined;
  private isChoosing = false;

  constructor() {
    for (const type of POINTER_EVENTS.split(" "))
      addEventListener(type, (event) => this.onPointer(event as MouseEvent), CAPTURE);
    addEventListener("keydown", (event) => this.onKey(event), CAPTURE);
    addEventListener("focusout", (event) => targetOf(event) === this.current?.popup.owner && this.leave(), CAPTURE);
    addEventListener("input", (event) => event.isTrusted && this.suggest(targetOf(event)), CAPTURE);
    for (const owner of [HTMLInputElement.prototype, HTMLSelectElement.prototype])
      patchMethod(owner, "showPicker", (call, field) =>
        hasPicker(field) || hasSuggestions(field) ? this.open(field) : call(),
      );
  }

  close(): void {
    this.current?.popup.close();
    this.current = undefined;
  }

  /** Its field may have moved, or gone. */
  step(): void {
    if (this.current?.popup.owner.checkVisibility()) this.current.popup.place();
    else this.close();
  }

  optionPoint(select: Element, index: number): { x: number; y: number } | undefined {
    const { current } = this;
    if (!(current instanceof List && select instanceof HTMLSelectElement) || current.popup.owner !== select)
      return undefined;
    const [row, box] = [current.reveal(select.options[index]), select.getBoundingClientRect()];
    return row && { x: row.x + row.width / 2 - box.x, y: row.y + row.height / 2 - box.y };
  }

  private open(field: HTMLInputElement | HTMLSelectElement): void {
    if (this.current?.popup.owner === field || this.isChoosing || field.matches(":disabled, [readonly]:not(select)"))
      return;
    this.leave();
    if (field instanceof HTMLSelectElement || !HAS_PICKER.test(field.type)) this.current = listOf(field);
    else if (field.type.startsWith("date")) this.current = new Calendar(field);
    else this.undrawn = field.type;
  }

  private leave(): void {
    const { current } = this;
    this.close();
    current?.leave?.();
  }

  private suggest(field: unknown): void {
    if (!hasSuggestions(field)) return;
    this.close();
    this.open(field);
  }

  private onPointer(event: MouseEvent): void {
    const [{ current }, target] = [this, targetOf(event)];
    if (current && event.composedPath().includes(current.popup.element)) {
      event.stopImmediatePropagation();
      // The field keeps the focus.
      if (event.type === "mousedown") event.preventDefault();
      if (event.type === "mousemove") current.point(target);
      if (event.type === "click") this.act(() => current.click(target));
    } else if (event.type === "mousedown") {
      this.leave();
      if (!(target instanceof HTMLSelectElement && hasPicker(target)) || event.button !== 0) return;
      event.preventDefault();
      target.focus({ preventScroll: true });
      if (current?.popup.owner !== target) this.open(target);
    } else if (event.type === "click" && target instanceof HTMLInputElement) {
      if (hasPicker(target)) event.preventDefault();
      if (hasSuggestions(target) || (hasPicker(target) && isOnButton(target, event))) this.open(target);
    }
  }

  private onKey(event: KeyboardEvent): void {
    const [{ current }, { key, altKey }, target] = [this, event, targetOf(event)];
    if (key === "Tab") this.leave();
    else if (current) {
      const isTaken = this.act(() => (key === "Escape" ? true : current.key(key)));
      if (isTaken) event.stopImmediatePropagation();
      if (isTaken) event.preventDefault();
      if (isTaken || key === "Enter") return;
    }
    const opens = key === " " || key === "F4" || (altKey && key.startsWith("Arrow"));
    if (!hasPicker(target) || !(opens || (key === "Enter" && target instanceof HTMLSelectElement))) return;
    event.preventDefault();
    this.open(target);
  }

  /** False if the picker had no use for the input. */
  private act(action: () => boolean | undefined): boolean {
    this.isChoosing = true;
    const closes = action();
    this.isChoosing = false;
    if (closes) this.close();
    return closes !== undefined;
  }
}

function targetOf(event: Event): EventTarget | undefined {
  return event.composedPath()[0];
}

function hasPicker(field: unknown): field is HTMLInputElement | HTMLSelectElement {
  if (field instanceof HTMLInputElement) return HAS_PICKER.test(field.type);
  // A select that the page styles is drawn in the page already.
  return (
    field instanceof HTMLSelectElement &&
    !field.multiple &&
    field.size < 2 &&
    getComputedStyle(field).appearance !== "base-select"
  );
}

function hasSuggestions(field: unknown): field is HTMLInputElement {
  return (
    field instanceof HTMLInputElement && field.list !== null && /^(text|search|url|email|tel|number)$/.test(field.type)
  );
}

function isOnButton(field: HTMLInputElement, { clientX }: MouseEvent): boolean {
  const { fontSize, paddingRight } = getComputedStyle(field);
  const end = field.getBoundingClientRect().right - Number.parseFloat(paddingRight);
  return field.type === "color" || clientX > end - BUTTON_EM * Number.parseFloat(fontSize);
}
