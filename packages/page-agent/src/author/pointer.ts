import { isSameField } from "../targets/same-field.ts";
import { ancestorsOf, isTextField, targetOf, wholeText } from "./elements.ts";
import type { ClientPoint, PointerTarget } from "./protocol.ts";
import type { ActionReporter } from "./reporter.ts";

const CONTROLS =
  "a[href], button, input, select, textarea, label, summary, [role=button], [role=link], [role=tab], [role^=menuitem], [role=option], [role=checkbox], [role=radio], [role=switch], [role=combobox]";
const ICON_SIZE = 48;
const DRAG_DISTANCE = 8;
const MOST_HOVERS = 4;

/** Reports clicks, drags and the files that they bring. */
export function watchPointer(reporter: ActionReporter): void {
  const { author, hoverTracker } = reporter;
  let pressed: { at: ClientPoint; aim: PointerTarget; isInText: boolean } | undefined;
  /** Where the pointer last went, unless the page has been scrolled under it since. */
  let rest: MouseEvent | undefined;

  const aimAt = (event: MouseEvent): PointerTarget => {
    const control = controlAt(targetOf(event));
    const selectors = needsPlace(control, targetOf(event)) ? [] : author.name(control);
    // For an element that is no control, coordinates are more stable than an `nth=` selector.
    return selectors[0] && (control.matches(CONTROLS) || !selectors[0].includes("nth=")) ? selectors : pointOf(event);
  };
  const upload = (element: Element, files: FileList | null | undefined): void => {
    author.files = [...(files ?? [])];
    if (author.files.length > 0)
      reporter.report({ kind: "upload", selectors: author.name(element), files: author.files.map(({ name }) => name) });
  };

  reporter.on("pointerover", (event) => {
    if (event.buttons === 0)
      hoverTracker.hover(targetOf(event), event.clientX !== rest?.clientX || event.clientY !== rest.clientY);
  });
  reporter.on("pointermove", (event) => {
    rest = event;
  });
  reporter.on("wheel", () => {
    rest = undefined;
  });
  reporter.on("pointerdown", (event) => {
    const control = controlAt(targetOf(event));
    pressed = undefined;
    // A `<select>` is recorded by its value, and the mouse's back and forward buttons as navigations.
    if (control.closest("select") || event.button > 2) return;
    reporter.reportView();
    const hovers: string[][] = [];
    for (
      let cause = hoverTracker.causeOf(control);
      cause && hovers.length < MOST_HOVERS;
      cause = hoverTracker.causeOf(cause)
    )
      if (cause.isConnected) hovers.unshift(author.name(controlAt(cause)));
    pressed = { at: pointOf(event), aim: aimAt(event), isInText: isTextField(control) };
    const field = pressed.isInText ? reporter.idOf(control) : undefined;
    reporter.report({ kind: "click", aim: pressed.aim, hovers, button: event.button, field });
    if (event.shiftKey || event.ctrlKey || event.metaKey || event.altKey)
      reporter.report({ kind: "unrecorded", what: "the key that was held during a click" });
  });
  reporter.on("dblclick", () => pressed && reporter.report({ kind: "double-click" }));
  reporter.on("pointerup", (event) => {
    const to = pointOf(event);
    if (pressed && !pressed.isInText && Math.hypot(to.x - pressed.at.x, to.y - pressed.at.y) > DRAG_DISTANCE)
      if (!isOnOneControl(pressed.at, event)) reporter.report({ kind: "drag", from: pressed.at, to });
  });
  reporter.on("drop", (event) => {
    const control = controlAt(targetOf(event));
    if (event.dataTransfer?.files.length) upload(control, event.dataTransfer.files);
    else if (pressed) reporter.report({ kind: "drag", from: pressed.aim, to: pointOf(event) });
  });
  reporter.on("change", (event) => {
    const field = targetOf(event);
    if (field instanceof HTMLInputElement && field.type === "file") upload(field, field.files);
  });
}

/** A hand that slips within a button has still clicked it. */
function isOnOneControl(start: ClientPoint, event: MouseEvent): boolean {
  const control = controlAt(targetOf(event));
  return control.matches("a, button") && control.contains(document.elementFromPoint(start.x, start.y));
}

/** An icon is named by the box around it, which has the classes. */
function controlAt(element: Element): Element {
  const lineage = [element, ...ancestorsOf(element)];
  const drawing = lineage.find((one) => one.matches("svg"));
  const isWrapped =
    drawing?.parentElement && !wholeText(drawing.parentElement).trim() && sizeOf(drawing.parentElement) <= ICON_SIZE;
  const list = sizeOf(element) > ICON_SIZE && lineage[2]?.querySelector("input[role=combobox]");
  if (list && !element.closest(CONTROLS) && isSameField(list, element)) return list;
  return lineage.find((one) => one.matches(CONTROLS)) ?? (isWrapped ? drawing?.parentElement : drawing) ?? element;
}

/** Whether it matters where in the element the click was. A step aims at its middle. */
function needsPlace(element: Element, hit: Element): boolean {
  if (element.matches("canvas, input[type=range]")) return true;
  if (element.matches(CONTROLS)) return false;
  const isInEditor = (hit as HTMLElement).isContentEditable || getComputedStyle(hit).cursor === "text";
  const isTrack =
    sizeOf(element) > ICON_SIZE && !element.matches("img") && (element.matches("svg") || !wholeText(element).trim());
  const { x, y, width, height } = element.getBoundingClientRect();
  const middle = (element.getRootNode() as Document).elementFromPoint(x + width / 2, y + height / 2);
  const isMissed = !element.contains(middle) || Boolean(middle?.matches(CONTROLS));
  return isInEditor || isTrack || Math.min(width, height) > 200 || isMissed;
}

function sizeOf(element: Element): number {
  const { width, height } = element.getBoundingClientRect();
  return Math.max(width, height);
}

export function pointOf({ clientX, clientY }: MouseEvent): ClientPoint {
  return { x: Math.round(clientX), y: Math.round(clientY) };
}
