const FEWEST_ROWS = 5;
const CONTENT = "img, svg, canvas, video, iframe, input";

/**
 * A virtual list draws only the rows in view, in a box as tall as all of them. This is the tallest blank stretch in the
 * element that lies next to a row of such a list, if that is over half a window, and else 0.
 */
export function blankHeightOf(within: Element): number {
  const whole = within.getBoundingClientRect();
  const end = within === document.body ? document.documentElement.scrollHeight - scrollY : whole.bottom;
  const drawn = [...within.querySelectorAll("*")]
    .filter((element) => element.matches(CONTENT) || [...element.childNodes].some(isText))
    .map((element) => ({ element, box: element.getBoundingClientRect() }))
    .filter(({ box }) => box.height > 0 && box.top < end)
    .sort((a, b) => a.box.top - b.box.top);
  let [last, bottom, tallest] = [undefined as Element | undefined, whole.top, 0];
  for (const { element, box } of [...drawn, { element: undefined, box: new DOMRect(0, end) }]) {
    const height = box.top - bottom;
    if (height > innerHeight / 2 && [last, element].some((one) => isLooseRow(one, height)))
      tallest = Math.max(tallest, height);
    if (box.bottom > bottom) [last, bottom] = [element, box.bottom];
  }
  return Math.round(tallest);
}

function isText(node: Node): boolean {
  return node instanceof Text && node.data.trim() !== "";
}

/** Whether it is in one of many rows that are alike, and that are placed by script or have a spacer beside them. */
function isLooseRow(inner: Element | undefined, blank: number): boolean {
  const isPlaced = (element: Element): boolean => {
    const { position, transform, paddingTop, paddingBottom } = getComputedStyle(element);
    const padding = Math.max(...[paddingTop, paddingBottom].map(Number.parseFloat));
    return position === "absolute" || transform !== "none" || padding > blank * 0.8;
  };
  const isSpacer = (element: Element): boolean =>
    !element.textContent?.trim() && element.matches("tr, li, [aria-hidden=true]") && element.clientHeight > blank * 0.8;
  for (let row = inner; row?.parentElement; row = row.parentElement) {
    const [{ localName }, list] = [row, row.parentElement];
    const siblings = [...list.children];
    if (siblings.filter((one) => one.localName === localName).length < FEWEST_ROWS) continue;
    if (isPlaced(row) || isPlaced(list) || siblings.some(isSpacer)) return true;
  }
  return false;
}
