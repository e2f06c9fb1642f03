import { ancestorsOf, targetOf } from "./elements.ts";
import { pointOf } from "./pointer.ts";
import type { ClientPoint } from "./protocol.ts";
import type { ActionReporter } from "./reporter.ts";

/** A scroll follows the wheel within this long, on a busy machine too. */
const GLIDE_MS = 2000;

/**
 * Reports how far the wheel has scrolled each thing. Scrolling by a key or a script is left out, since the replay
 * repeats it.
 */
export function watchWheel(reporter: ActionReporter): void {
  const positions = new WeakMap<Element, ClientPoint>();
  let [turned, clicked] = [
    undefined as { at: ClientPoint; time: number; under: Element[] } | undefined,
    [] as Element[],
  ];
  const lineageAt = (event: Event): Element[] => [targetOf(event), ...ancestorsOf(targetOf(event))];
  const positionOf = ({ scrollLeft: x, scrollTop: y }: Element): ClientPoint => ({ x, y });
  const isPanel = (one: Element): boolean =>
    !one.matches("html, body") &&
    one.scrollHeight > one.clientHeight &&
    /auto|scroll/.test(getComputedStyle(one).overflowY);

  reporter.on("pointerdown", (event) => {
    [turned, clicked] = [undefined, lineageAt(event)];
  });
  reporter.on("keydown", () => {
    turned = undefined;
  });
  reporter.on("wheel", (event) => {
    if (!turned || event.timeStamp - turned.time > GLIDE_MS) reporter.reportView();
    const at = pointOf(event);
    turned = { at, time: event.timeStamp, under: lineageAt(event) };
    // A page that cancels the event, as a map does, gets no scroll event, so the wheel's own distance is reported.
    const by = { x: event.deltaX, y: event.deltaY };
    setTimeout(() => event.defaultPrevented && reporter.report({ kind: "scroll", by, at }));
  });
  reporter.on("scroll", (event) => {
    const scroller = event.target instanceof Element ? event.target : (document.scrollingElement as Element);
    const [from = { x: 0, y: 0 }, to] = [positions.get(scroller), positionOf(scroller)];
    positions.set(scroller, to);
    if (!turned?.under.includes(scroller) || event.timeStamp - turned.time > GLIDE_MS) return;
    turned.time = event.timeStamp;
    // A step scrolls what is under the pointer, which would still be where it last clicked.
    const needsPointer = scroller !== document.scrollingElement || clicked.some(isPanel);
    const by = { x: to.x - from.x, y: to.y - from.y };
    if (window === top) reporter.report({ kind: "scroll", by, at: needsPointer ? turned.at : undefined });
  });
}
