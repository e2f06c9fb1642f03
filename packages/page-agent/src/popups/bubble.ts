import { CAPTURE, patchMethod } from "../patch.ts";
import { PLATE, Popup, part } from "./layer.ts";

type ValidatedField = HTMLElement & { validationMessage: string };

/** The message at a field that is not valid. The browser's own fades in on a clock that teasr cannot move. */
export class ValidationBubble {
  private shown: { popup: Popup; field: ValidatedField; arrow: HTMLElement; message: string } | undefined;
  private isOnlyChecking = false;
  private hasReported = false;

  constructor() {
    const owners = [HTMLFormElement, HTMLInputElement, HTMLSelectElement, HTMLTextAreaElement, HTMLButtonElement];
    for (const { prototype } of owners) {
      patchMethod(prototype, "checkValidity", (call) => {
        const was = this.isOnlyChecking;
        this.isOnlyChecking = true;
        const isValid = call();
        this.isOnlyChecking = was;
        return isValid;
      });
    }
  }

  /** The event does not leave a shadow root, so each root needs its own listener. */
  watch(root: EventTarget): void {
    // A listener that is added now runs after the page's own, which may show the message in its own way.
    const listenLast = ({ target }: Event): void =>
      target?.addEventListener("invalid", (event) => this.report(event), { once: true });
    root.addEventListener("invalid", listenLast, CAPTURE);
  }

  step(): void {
    this.hasReported = false;
    if (!this.shown) return;
    const { popup, field, arrow, message } = this.shown;
    if (!field.matches(":focus") || field.validationMessage !== message || !field.checkVisibility()) {
      this.close();
      return;
    }
    const { isAbove } = popup.place(8);
    Object.assign(arrow.style, { top: isAbove ? "calc(100% - 5px)" : "-6px", rotate: isAbove ? "225deg" : "45deg" });
  }

  private close(): void {
    this.shown?.popup.close();
    this.shown = undefined;
  }

  private report(event: Event): void {
    const field = event.target as ValidatedField;
    if (this.isOnlyChecking || event.defaultPrevented || !field.validationMessage || !field.checkVisibility()) return;
    event.preventDefault();
    // A form reports only the first of its fields.
    if (this.hasReported) return;
    this.close();
    field.focus();
    const css = `${PLATE}display:flex;gap:8px;align-items:center;padding:8px 10px;width:max-content;max-width:min(90vw,380px);pointer-events:none`;
    const popup = new Popup(field, css);
    const arrow = part(
      popup.element,
      "position:absolute;inset-inline-start:14px;width:10px;height:10px;background:inherit;border:inherit;border-right:0;border-bottom:0",
    );
    part(
      popup.element,
      "flex:none;width:20px;border-radius:4px;background:#f59e0b;color:#fff;font:bold 14px/20px sans-serif;text-align:center",
      "!",
    );
    part(popup.element, "", field.validationMessage);
    this.shown = { popup, field, arrow, message: field.validationMessage };
    this.step();
    this.hasReported = true;
  }
}
