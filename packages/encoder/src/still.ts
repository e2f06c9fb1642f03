import { type Bitmap, isOpaque } from "./frame.ts";
import { narrowed, openImage, resize } from "./image.ts";
import { checkSize } from "./limits.ts";
import { encodePalettePng, encodePng } from "./png.ts";

export type StillFormat = "png" | "jpg" | "webp" | "avif";

export interface StillOptions {
  width?: number;
  quality?: number;
  /** What shows through transparent pixels in a JPEG. */
  matte: string;
}

export async function encodeStill(format: StillFormat, source: Bitmap, options: StillOptions): Promise<Buffer> {
  const size = narrowed(source, options.width);
  checkSize(format, size);
  const bitmap = await resize(source, size);
  if (format === "png") return options.quality ? encodePalettePng(bitmap, options.quality) : encodePng(bitmap);
  if (format === "webp") return encodeWebp(bitmap, options.quality);
  if (format === "avif") return encodeAvif(bitmap, options.quality);
  const image = (await openImage(bitmap)).flatten({ background: options.matte });
  // Halving the colour resolution, as JPEG does by default, smears coloured text.
  return image.jpeg({ quality: options.quality ?? 90, chromaSubsampling: "4:4:4", mozjpeg: true }).toBuffer();
}

/** For an SVG: a PNG, or a JPEG where that is a good deal smaller. Every renderer reads those two. */
export async function dataUrlOf(bitmap: Bitmap): Promise<string> {
  const png = await encodePng(bitmap);
  const jpg = png.length > 8000 && isOpaque(bitmap) ? await encodeStill("jpg", bitmap, { matte: "#ffffff" }) : png;
  const [type, bytes] = jpg.length < png.length / 2 ? ["jpeg", jpg] : ["png", png];
  return `data:image/${type};base64,${bytes.toString("base64")}`;
}

async function encodeAvif(bitmap: Bitmap, quality = 75): Promise<Buffer> {
  const image = await openImage(bitmap);
  if (isOpaque(bitmap)) image.removeAlpha();
  return image.avif({ quality, effort: 3, chromaSubsampling: "4:4:4" }).toBuffer();
}

/** Lossless unless a quality under 100 is asked for: on text and flat colours that is also the smaller. */
export async function encodeWebp(bitmap: Bitmap, quality = 100, effort = 4): Promise<Buffer> {
  const image = await openImage(bitmap);
  const lossless = image.clone().webp({ lossless: true, effort }).toBuffer();
  if (quality === 100) return lossless;
  const [exact, lossy] = await Promise.all([
    lossless,
    image.webp({ quality, smartSubsample: true, effort }).toBuffer(),
  ]);
  return lossy.length < exact.length ? lossy : exact;
}
