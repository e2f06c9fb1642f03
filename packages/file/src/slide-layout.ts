/**
 * Makes a slide fit `share` of its window's height, in a film and when presented. One that fits is left as it is. Returns
 * the height that it takes, and how large its text is against the usual size. It runs in a page, so it may use no import.
 */
export function layOutSlide({ share, page = document }: { share: number; page?: Document }): {
  height: number;
  textShare: number;
} {
  /** Code or a table shrinks to this share of the text's size before it wraps. */
  const LEAST_UNWRAPPED = 0.5;
  /** A picture shrinks to this share of the room before the text does. */
  const LEAST_FIGURE = 0.36;
  const { body } = page;
  const view = page.defaultView as Window;
  const all = <Found extends HTMLElement>(selector: string): Found[] =>
    [...page.querySelectorAll<Found>(selector)].filter((one) => !one.closest("[data-backdrop]"));
  const [wide, images, diagrams] = [
    all("pre, table, .katex-display"),
    all<HTMLImageElement>("img"),
    all(".diagram > svg"),
  ];
  const restyle = (element: HTMLElement, style: Partial<CSSStyleDeclaration>): void => {
    element.dataset.style ??= element.style.cssText;
    Object.assign(element.style, style);
  };
  for (const one of all("[data-style]")) one.style.cssText = one.dataset.style ?? "";
  const sizeOf = (element: Element): number => Number.parseFloat(view.getComputedStyle(element).fontSize);
  const overflows = (element: Element): boolean => element.scrollWidth > element.clientWidth + 1;
  const [room, size] = [share * view.innerHeight, sizeOf(body)];

  if (share < 1) restyle(body, { minHeight: "0", paddingBottom: "1.5vh" });
  if (wide.some(overflows)) restyle(body, { paddingInline: "4vw" });
  const backdrop = page.querySelector<HTMLElement>("[data-backdrop=left], [data-backdrop=right]");
  if (backdrop) {
    const taken = `calc(${backdrop.style.width} + 4vw)`;
    restyle(body, { paddingInline: backdrop.dataset.backdrop === "left" ? `${taken} 4vw` : `4vw ${taken}` });
  }

  function fitWidths(): void {
    for (const one of wide) {
      if (one.dataset.style !== undefined) one.style.cssText = one.dataset.style;
      if (!overflows(one)) continue;
      const [own, texts] = [sizeOf(one), one.localName === "pre" ? [one, ...one.querySelectorAll("code")] : [one]];
      if (one.localName === "table") restyle(one, { whiteSpace: "nowrap" });
      for (let part = 1; overflows(one) && part > 0.2; part -= 0.02) {
        restyle(one, { fontSize: `${own * part}px` });
        if (own * part > LEAST_UNWRAPPED * size || !overflows(one)) continue;
        for (const text of texts)
          restyle(
            text,
            one.localName === "pre" ? { whiteSpace: "pre-wrap", overflowWrap: "anywhere" } : { whiteSpace: "" },
          );
      }
    }
  }
  function fitFigures(most: number, isCrowded: boolean): void {
    for (const image of isCrowded ? images : [])
      if (image.offsetHeight > most) restyle(image, { maxHeight: `${most}px` });
    for (const diagram of diagrams) {
      const { width, height } = (diagram as Element as SVGSVGElement).viewBox.baseVal;
      // A slide's diagram has labels of 22 pixels. They grow to the size of the text at most.
      const factor = Math.min(most / height, sizeOf(body) / 22);
      restyle(diagram, {
        width: `min(100%, ${width * factor}px)`,
        maxWidth: "none",
        height: "auto",
        verticalAlign: "top",
      });
    }
  }

  let [figureShare, textShare] = [0.88, 1];
  for (let round = 0; ; round++) {
    fitWidths();
    fitFigures(room * figureShare * Math.min(1, 0.4 + textShare), round > 0);
    if (body.offsetHeight <= Math.ceil(room) || textShare < 0.15) break;
    if (figureShare > LEAST_FIGURE && images.length + diagrams.length > 0) figureShare -= 0.02;
    else {
      textShare *= 0.97;
      restyle(body, { fontSize: `${size * textShare}px`, paddingBlock: share < 1 ? "4vh 1.5vh" : "4vh" });
    }
  }
  for (const image of images) {
    const stretch = (image.offsetWidth * image.naturalHeight) / (image.offsetHeight * image.naturalWidth);
    if (Math.abs(stretch - 1) > 0.03)
      restyle(image, { objectFit: "contain", objectPosition: "left", background: "none" });
  }
  return { height: body.offsetHeight, textShare };
}
