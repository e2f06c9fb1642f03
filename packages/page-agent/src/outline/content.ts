const SHAPE_ATTRIBUTES = "d points x y x1 y1 x2 y2 cx cy r rx ry width height viewBox offset transform".split(" ");

/** The text that an element draws without having it as a child. */
export function ownText(element: Element): { text: string; isPlaceholder?: boolean } {
  if (element instanceof HTMLSelectElement) {
    const isList = element.size > 1 || element.multiple;
    const options = [...(isList ? element.options : element.selectedOptions)];
    return { text: options.map(({ label, selected }) => (isList && selected ? `${label} ✓` : label)).join("\n") };
  }
  if (element instanceof HTMLImageElement) return { text: element.naturalWidth ? "" : element.alt };
  if (!(element instanceof HTMLInputElement || element instanceof HTMLTextAreaElement)) return { text: "" };
  if (/checkbox|radio|range|color|image/.test(element.type)) return { text: "" };
  if (!element.value) return { text: element.placeholder, isPlaceholder: true };
  return { text: element.type === "password" ? "•".repeat(element.value.length) : element.value };
}

/** What an element shows that is neither text nor style. Each `url("…")` stands for the bytes there. */
export function ownContent(element: Element, hasSteadyShapes: boolean): string {
  if (element instanceof HTMLImageElement) return `url("${element.currentSrc}")`;
  if (element instanceof HTMLVideoElement)
    return `video ${element.videoWidth} ${Math.round(element.duration)} ${element.poster && `url("${element.poster}")`}`;
  if (element instanceof HTMLInputElement) {
    const { type, checked, indeterminate, value, disabled } = element;
    return `${type} ${checked} ${indeterminate} ${disabled} ${/range|color/.test(type) ? value : ""}`;
  }
  if (element instanceof HTMLProgressElement || element instanceof HTMLMeterElement)
    return `${element.value}/${element.max}`;
  if (element instanceof HTMLDetailsElement) return element.open ? "open" : "";
  if (!(element instanceof SVGElement)) return "";
  const link = element.matches("image, use") && (element.getAttribute("href") ?? element.getAttribute("xlink:href"));
  const shape = hasSteadyShapes ? SHAPE_ATTRIBUTES.map((name) => element.getAttribute(name) ?? "").join() : "";
  return `${element.localName} ${shape} ${link ? linked(element, link) : ""}`;
}

/** The nodes that are drawn inside an element, through shadow roots and slots. */
export function childrenOf(element: Element, shadow: ShadowRoot | undefined): Node[] {
  if (element.matches("select, textarea, canvas, video, iframe, progress, meter")) return [];
  if (element instanceof HTMLDetailsElement && !element.open) return [...element.querySelectorAll(":scope > summary")];
  const assigned = element instanceof HTMLSlotElement ? element.assignedNodes() : [];
  return assigned.length > 0 ? assigned : [...(shadow ?? element).childNodes];
}

function linked(element: Element, link: string): string {
  if (!link.startsWith("#"))
    return URL.canParse(link, document.baseURI) ? `url("${new URL(link, document.baseURI)}")` : "";
  const symbol = (element.getRootNode() as Document).getElementById(link.slice(1));
  const shapes = symbol ? [symbol, ...symbol.querySelectorAll("*")] : [];
  return shapes
    .map((one) => [...SHAPE_ATTRIBUTES, "fill", "stroke"].map((name) => one.getAttribute(name)).join())
    .join();
}

/** How far a box such as a carousel is scrolled, in quarters of its size. In one with text, that follows from the font. */
export function scrollOf(element: Element, { overflowX }: CSSStyleDeclaration): string {
  if (overflowX === "visible" || element === document.scrollingElement) return "";
  const { scrollLeft, scrollTop, clientWidth, clientHeight } = element;
  const quarters = [scrollLeft / clientWidth, scrollTop / clientHeight].map((share) => Math.round(4 * share) || 0);
  const isField = element instanceof HTMLInputElement || element instanceof HTMLTextAreaElement;
  return quarters.some(Boolean) && !isField && !element.textContent?.trim() ? `scroll:${quarters};` : "";
}
