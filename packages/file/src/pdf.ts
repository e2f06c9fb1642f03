import { basename } from "node:path";
import type { FileScene } from "@teasr/config";
import type { Bitmap } from "@teasr/encoder/frame";
import { fittedSize } from "./fit.ts";
import { engineOf, handleOf } from "./pdf/engine.ts";
import { StandInFonts } from "./pdf/fonts.ts";
import { guessesOf, omissionsOf } from "./pdf/omissions.ts";

const PIXELS_PER_POINT = 96 / 72;

export async function drawPdfPage(
  bytes: Uint8Array,
  scene: FileScene,
  warn: (message: string) => void,
): Promise<Bitmap> {
  // Only drawing a page tells which fonts it needs.
  const fonts = new StandInFonts();
  const first = await draw(bytes, scene, fonts);
  const { bitmap, omissions } = (await fonts.find()) ? await draw(bytes, scene, fonts) : first;
  for (const problem of omissions) warn(`${basename(scene.path)}, page ${scene.pageNumber}: ${problem}`);
  return bitmap;
}

async function draw(
  bytes: Uint8Array,
  scene: FileScene,
  fonts: StandInFonts,
): Promise<{ bitmap: Bitmap; omissions: string[] }> {
  const { path, pageNumber } = scene;
  const { PDFiumLibrary } = await import("@hyzyla/pdfium");
  const library = await PDFiumLibrary.init();
  try {
    const engine = engineOf(library);
    fonts.serve(engine);
    const document = await library.loadDocument(bytes).catch((error: Error) => {
      throw new Error(
        /password|security/i.test(error.message)
          ? `${path} is encrypted. Save a copy with no password.`
          : `${path} is damaged, or is not a PDF`,
      );
    });
    const count = document.getPageCount();
    if (pageNumber > count)
      throw new Error(`${path} has ${count} page${count === 1 ? "" : "s"}, so "page" cannot be ${pageNumber}`);
    const guesses = guessesOf(engine, handleOf(document), pageNumber - 1);
    const page = document.getPage(pageNumber - 1);
    const { originalWidth, originalHeight } = page.getOriginalSize();
    if (!(originalWidth > 0)) throw new Error(`page ${pageNumber} of ${path} is damaged`);
    const size = fittedSize(
      { width: originalWidth * PIXELS_PER_POINT, height: originalHeight * PIXELS_PER_POINT },
      scene,
    );
    const { width, height, data } = await page.render({
      ...size,
      render: "bitmap",
      renderFormFields: true,
      transparent: scene.page.transparent,
    });
    const omissions = [...guesses, ...omissionsOf(engine, handleOf(document), pageNumber - 1, fonts.wanted)];
    document.destroy();
    return { bitmap: { width, height, data: new Uint8Array(data) }, omissions };
  } finally {
    library.destroy();
  }
}
