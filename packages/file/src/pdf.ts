import type { FileScene } from "@teasr/config";
import type { Bitmap } from "@teasr/encoder/frame";
import { fittedSize } from "./fit.ts";

const PIXELS_PER_POINT = 96 / 72;

export async function drawPdfPage(bytes: Uint8Array, scene: FileScene): Promise<Bitmap> {
  const { path, pageNumber } = scene;
  const { PDFiumLibrary } = await import("@hyzyla/pdfium");
  const library = await PDFiumLibrary.init();
  try {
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
    const page = document.getPage(pageNumber - 1);
    const { originalWidth, originalHeight } = page.getOriginalSize();
    const size = fittedSize(
      { width: originalWidth * PIXELS_PER_POINT, height: originalHeight * PIXELS_PER_POINT },
      scene,
    );
    const { width, height, data } = await page.render({
      ...size,
      render: "bitmap",
      transparent: scene.page.transparent,
    });
    return { width, height, data: new Uint8Array(data) };
  } finally {
    library.destroy();
  }
}
