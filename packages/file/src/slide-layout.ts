/**
 * Makes a slide fit `share` of its window's height, in a film and when presented. One that fits is left as it is. Returns
 * the height that it takes, and how large its smallest text is against the usual size. It runs in a page, so it may use no import.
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
    restyle(body, {
      paddingInline: backdrop.dataset.backdrop === "left" ? `${taken} 4vw` : `4vw ${taken}`,
      overflowWrap: "normal",
    });
  }
  setOffBackdrop();

  /** Turns the text white or black where it could not be read on the pictures behind it. */
  function setOffBackdrop(): void {
    const behind = page.querySelectorAll<HTMLImageElement>("[data-backdrop=''] > img");
    const canvas = behind.length > 0 && new OffscreenCanvas(16, 16).getContext("2d");
    if (!canvas) return;
    const { color, backgroundColor } = view.getComputedStyle(body);
    const lightness = (paint: () => void): number => {
      paint();
      const { data } = canvas.getImageData(0, 0, 16, 16);
      return data.reduce((sum, value, index) => sum + value * ([0.3, 0.59, 0.11][index % 4] ?? 0), 0) / 256 / 255;
    };
    const fill = (style: string): void => Object.assign(canvas, { fillStyle: style }).fillRect(0, 0, 16, 16);
    try {
      const ink = lightness(() => fill(color));
      const ground = lightness(() => {
        fill(backgroundColor);
        for (const [index, image] of behind.entries()) {
          canvas.globalAlpha = Number(image.style.opacity) * (image.style.objectFit === "cover" ? 1 : 0.25);
          canvas.drawImage(image, (16 * index) / behind.length, 0, 16 / behind.length, 16);
        }
      });
      if (Math.abs(ink - ground) > 0.35) return;
      restyle(body, { color: ground < 0.5 ? "#ffffff" : "#000000" });
      for (const table of all("table tr")) restyle(table, { color });
    } catch {
      // A picture that is missing, or from another site, cannot be read.
    }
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
    const isTooWide = backdrop !== null && all("h1, h2, h3, p").some(overflows);
    if ((body.offsetHeight <= Math.ceil(room) && !isTooWide) || textShare < 0.15) break;
    if (!isTooWide && figureShare > LEAST_FIGURE && images.length + diagrams.length > 0) figureShare -= 0.02;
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
  const labels = diagrams.map(
    (one) => (22 * one.getBoundingClientRect().width) / (one as Element as SVGSVGElement).viewBox.baseVal.width,
  );
  return { height: body.offsetHeight, textShare: Math.min(size * textShare, ...wide.map(sizeOf), ...labels) / size };
}
