function isBoxless(element: Element): boolean {
  return getComputedStyle(element).display === "contents";
}

/** With `display: contents` an element has no box of its own, and these are its children's. */
export function boxesOf(element: Element): DOMRect[] {
  return isBoxless(element) ? [...element.children].flatMap(boxesOf) : [...element.getClientRects()];
}

export function boundsOf(element: Element): DOMRect {
  const boxes = isBoxless(element) ? boxesOf(element) : [];
  return boxes.length === 0 ? element.getBoundingClientRect() : unionOf(boxes);
}

export function boundsAround(elements: Element[]): DOMRect {
  return unionOf(elements.map(boundsOf));
}

export function encloses(outer: DOMRect, { left, top, right, bottom }: DOMRect): boolean {
  return left >= outer.left - 1 && top >= outer.top - 1 && right <= outer.right + 1 && bottom <= outer.bottom + 1;
}

function unionOf(boxes: DOMRect[]): DOMRect {
  const [x, y] = [Math.min(...boxes.map(({ left }) => left)), Math.min(...boxes.map(({ top }) => top))];
  return new DOMRect(
    x,
    y,
    Math.max(...boxes.map(({ right }) => right)) - x,
    Math.max(...boxes.map(({ bottom }) => bottom)) - y,
  );
}

/** The element, or the first thing in it that can be scrolled to. */
export function boxedIn(element: Element): Element {
  const child = isBoxless(element) && [...element.children].find((one) => boxesOf(one).length > 0);
  return child ? boxedIn(child) : element;
}
