import { basename } from "node:path";
import type { FileScene } from "@teasr/config";
import type { SceneContext } from "@teasr/take";
import type { Page } from "playwright-core";

const MOST_NAMED = 10;

/** Mends what cannot be read in a document that has loaded, and warns of the rest. All else keeps its style. */
export async function makeLegible(page: Page, scene: FileScene, { warn }: Pick<SceneContext, "warn">): Promise<void> {
  await page.evaluate(() => document.fonts.ready.then(() => {}));
  await warnOfMissingGlyphs(page, basename(scene.path), warn);
  if (scene.isNotebook) await page.evaluate(backUnreadableOutputs);
  for (const { kind, start, width } of await page.evaluate(fitWideParts))
    warn(
      `${basename(scene.path)}: the ${kind} that starts "${start}" is cut off at the right. It needs a window ${width} wide: set "viewport", or show fewer columns.`,
    );
}

export async function warnOfMissingGlyphs(page: Page, name: string, warn: SceneContext["warn"]): Promise<void> {
  const missing = (await page.evaluate(missingCharacters)).slice(0, MOST_NAMED).join(" ");
  if (missing)
    warn(`${name}: no font has ${missing}, which show as boxes. Install one that does, such as Noto Sans CJK for CJK.`);
}

// The functions below run in the page, so they may use nothing from outside themselves.

/** The characters that are drawn just like one that no font has. */
function missingCharacters(): string[] {
  const NONCHARACTER = "\u{10ffff}";
  const canvas = new OffscreenCanvas(1, 1).getContext("2d") as OffscreenCanvasRenderingContext2D;
  const shapeOf = (character: string): string => {
    const box = canvas.measureText(character);
    return `${box.width} ${box.actualBoundingBoxLeft} ${box.actualBoundingBoxRight} ${box.actualBoundingBoxAscent} ${box.actualBoundingBoxDescent}`;
  };
  const missing = new Set<string>();
  const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  while (texts.nextNode()) {
    const { parentElement, nodeValue } = texts.currentNode;
    const characters = nodeValue?.match(/[^\0-\xff\s\p{M}\p{Default_Ignorable_Code_Point}]/gu);
    if (!characters || !parentElement?.checkVisibility()) continue;
    canvas.font = `100px ${getComputedStyle(parentElement).fontFamily}`;
    const box = shapeOf(NONCHARACTER);
    for (const character of new Set(characters)) if (shapeOf(character) === box) missing.add(character);
  }
  return [...missing];
}

/** An output's own colours may be meant for a white page. It gets one if more of its text can be read there. */
function backUnreadableOutputs(): void {
  const WHITE_PAGE = `background: #fff; color: #1f2328; color-scheme: light; padding: 8px; --fgColor-default: #1f2328;
    --bgColor-default: #fff; --bgColor-muted: #f6f8fa; --borderColor-default: #d1d9e0; --borderColor-muted: #d1d9e0`;
  const canvas = new OffscreenCanvas(1, 1).getContext("2d", { willReadFrequently: true });
  if (!canvas) return;
  const lightnessAfter = (color: string): number => {
    canvas.fillStyle = color;
    canvas.fillRect(0, 0, 1, 1);
    const [red = 0, green = 0, blue = 0] = canvas.getImageData(0, 0, 1, 1).data;
    return (0.3 * red + 0.59 * green + 0.11 * blue) / 255;
  };
  const groundOf = (element: Element | null): number => {
    if (!element) return lightnessAfter("#fff");
    groundOf(element.parentElement);
    return lightnessAfter(getComputedStyle(element).backgroundColor);
  };
  const isUnreadable = (element: Element): boolean => {
    const hasText = [...element.childNodes].some((node) => node instanceof Text && node.data.trim());
    if (!hasText || !element.checkVisibility()) return false;
    const { color, fill } = getComputedStyle(element);
    return Math.abs(groundOf(element) - lightnessAfter(element instanceof SVGElement ? fill : color)) < 0.2;
  };
  for (const output of document.querySelectorAll<HTMLElement>(".cell.output > [id]:not(:has(> pre[class]))")) {
    const count = (): number => [...output.querySelectorAll("*")].filter(isUnreadable).length;
    const before = count();
    if (before === 0) continue;
    output.style.cssText = WHITE_PAGE;
    if (count() >= before) output.removeAttribute("style");
  }
}

/** A picture cannot be scrolled, so a wide table or formula takes the margins and then shrinks. Returns what is still cut. */
function fitWideParts(): { kind: string; start: string; width: number }[] {
  const [MARGIN, LEAST_ZOOM] = [20, 0.6];
  // A numbered formula has an empty strut of 2 pixels beyond its end.
  const overflows = (element: Element): boolean => element.scrollWidth > element.clientWidth + 2;
  const isClipped = ({ parentElement: parent }: Element): boolean =>
    parent !== null &&
    parent !== document.body &&
    (getComputedStyle(parent).overflowX !== "visible" || isClipped(parent));
  return [...document.querySelectorAll<HTMLElement>("table, .katex-display")].filter(overflows).flatMap((part) => {
    const needed = part.scrollWidth + 1;
    const { left, width: own } = part.getBoundingClientRect();
    const right = document.documentElement.clientWidth - MARGIN;
    const width = isClipped(part) ? own : Math.max(own, Math.min(needed, right - MARGIN));
    const shift = Math.min(0, Math.max((own - width) / 2, MARGIN - left), Math.max(right, left + own) - left - width);
    // Lengths on an element are zoomed with it. Its borders and text do not shrink evenly, so each size is tried.
    for (let zoom = Math.max(LEAST_ZOOM, width / needed); zoom >= LEAST_ZOOM && overflows(part); zoom -= 0.01)
      Object.assign(part.style, {
        zoom: `${zoom}`,
        width: `${width / zoom}px`,
        maxWidth: "none",
        marginLeft: `${shift / zoom}px`,
      });
    if (!overflows(part)) return [];
    const start = (part.textContent ?? "").trim().replace(/\s+/g, " ").slice(0, 30);
    return { kind: part.localName === "table" ? "table" : "formula", start, width: needed + 2 * MARGIN };
  });
}
