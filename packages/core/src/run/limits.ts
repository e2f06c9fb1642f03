import type { Typeface } from "@teasr/cells";
import { needsBrowser, type Scene, TUTORIAL_FORMATS } from "@teasr/config";
import { checkSize, narrowed } from "@teasr/encoder";
import type { Size } from "@teasr/encoder/frame";

/** A gigabyte, at four bytes each. */
const MOST_PIXELS = 2 ** 28;

/** Refuses, before any work, a scene whose pictures are sure to be too large for memory or for one of its formats. */
export async function checkLimits(scene: Scene, typeface: () => Promise<Typeface>): Promise<void> {
  const size = await leastSize(scene, typeface);
  const drawn = scene.outputs.filter(({ format }) => !["txt", "cast", "svg", ...TUTORIAL_FORMATS].includes(format));
  if (!size || drawn.length === 0) return;
  if (size.width * size.height * scene.density ** 2 > MOST_PIXELS)
    throw new Error(
      `a picture of ${size.width}x${size.height} is over the limit of ${Math.floor(MOST_PIXELS / 1e6)} million pixels. Lower "scale", the font's size, or "cols" and "rows".`,
    );
  for (const { format, width, snapshot } of drawn) if (!snapshot) checkSize(format, narrowed(size, width));
}

async function leastSize(scene: Scene, typeface: () => Promise<Typeface>): Promise<Size | undefined> {
  const { scale, viewport, font } = scene;
  if (scene.type === "terminal") {
    const [cols, rows] = [scene.fills.cols ? 1 : scene.cols, scene.fills.rows || scene.fitsRows ? 1 : scene.rows];
    // The font takes a while to load, and no usual terminal comes near a limit.
    if (Math.max(cols, rows) * (font.size * font.lineHeight + font.letterSpacing) * scale < 4000) return undefined;
    const cell = (await typeface()).metrics(scale);
    return { width: cols * cell.width, height: rows * cell.height };
  }
  const isWindow =
    "page" in scene &&
    needsBrowser(scene) &&
    !scene.page.selector &&
    !scene.page.clip &&
    !(scene.type === "file" && scene.kind === "svg");
  const isWhole = isWindow && !scene.steps.some((step) => step.type === "snapshot" && step.selector);
  return isWhole
    ? { width: Math.round(viewport.width * scale), height: Math.round(viewport.height * scale) }
    : undefined;
}
