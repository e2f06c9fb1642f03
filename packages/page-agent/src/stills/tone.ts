const MOST_DEPTH = 6;
const brightnesses = new Map<string, number | undefined>();

/** Whether the page as a whole is dark. A dark header, or a dialog's backdrop, does not make it so. */
export function isDark(): boolean {
  const root = document.documentElement;
  if (!root) return false;
  const { colorScheme } = getComputedStyle(root);
  const prefersDark = !colorScheme.includes("light") || matchMedia("(prefers-color-scheme: dark)").matches;
  let brightness = colorScheme.includes("dark") && prefersDark ? 0 : 255;
  const fills = (element: Element): boolean => {
    const { width, height } = element.getBoundingClientRect();
    const { position, opacity } = getComputedStyle(element);
    if (position !== "static" && opacity !== "1") return false;
    return element === document.body || (width >= 0.9 * innerWidth && height >= 0.85 * root.scrollHeight);
  };
  // An app often leaves the body plain, and paints a wrapper.
  let element: Element | undefined = root;
  for (let depth = 0; element && depth < MOST_DEPTH; depth++) {
    brightness = brightnessOf(getComputedStyle(element).backgroundColor) ?? brightness;
    element = [...element.children].slice(0, 20).find(fills);
  }
  return brightness < 100;
}

/** Undefined for a colour that is not opaque. It is painted, since it may be written in any colour space. */
function brightnessOf(color: string): number | undefined {
  if (brightnesses.has(color)) return brightnesses.get(color);
  const context = new OffscreenCanvas(1, 1).getContext("2d") as OffscreenCanvasRenderingContext2D;
  context.fillStyle = color;
  context.fillRect(0, 0, 1, 1);
  const [r = 0, g = 0, b = 0, alpha] = context.getImageData(0, 0, 1, 1).data;
  brightnesses.set(color, alpha === 255 ? 0.3 * r + 0.59 * g + 0.11 * b : undefined);
  return brightnesses.get(color);
}
