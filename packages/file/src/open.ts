import { decodeText, type FileScene } from "@teasr/config";
import { drawImage, imageSize } from "@teasr/encoder";
import { readInput } from "@teasr/system";
import type { Capturer, SceneContext } from "@teasr/take";
import type { BrowserPool, Site } from "@teasr/web";
import { WebCapturer } from "@teasr/web";
import { openCast } from "./cast.ts";
import { drawCode } from "./code.ts";
import { makeLegible } from "./documents/legibility.ts";
import { clippedPicture, fittedSize } from "./fit.ts";
import { fixedCapturer } from "./fixed.ts";
import { drawPdfPage } from "./pdf.ts";
import { fileSite } from "./site.ts";

export async function openFile(scene: FileScene, context: SceneContext, browsers: BrowserPool): Promise<Capturer> {
  const bytes = await readInput(scene.path);
  switch (scene.kind) {
    case "pdf":
      return fixedCapturer(await clippedPicture(await drawPdfPage(bytes, scene, context.warn), scene), context);
    case "image": {
      const size = fittedSize(await imageSize(bytes, scene.path), scene);
      return fixedCapturer(await clippedPicture(await drawImage(bytes, scene.path, size), scene), context);
    }
    case "cast":
      return openCast(decodeText(bytes), scene, context);
    case "svg": {
      // The drawing is its own document, so that its animations, scripts and fonts work, and is stretched to fit.
      const own = await imageSize(bytes, scene.path);
      const size = fittedSize(own, { ...scene, scale: 1 });
      const fit = `:root { width: ${own.width}px !important; height: ${own.height}px !important; zoom: ${size.width / own.width} }`;
      const page = { ...scene.page, fullPage: false, style: `${fit}\n${scene.page.style ?? ""}` };
      return WebCapturer.open(
        { ...scene, page, viewport: { ...size, chosen: true } },
        await fileSite(scene),
        context,
        browsers,
      );
    }
    case "code":
      return fixedCapturer(await drawCode(bytes, scene), context);
    case "markdown": {
      const { markdownPage } = await import("./documents/markdown.ts");
      const { html, complete: draw } = await markdownPage(scene.markdown ?? decodeText(bytes), scene, context);
      const complete: Site["complete"] = async (page) => {
        await draw?.(page);
        if (scene.markdown === undefined) await makeLegible(page, scene, context);
        else await (await import("./slide.ts")).fitSlide(page, scene, context);
      };
      return WebCapturer.open(await styled(scene), { ...(await fileSite(scene, html)), complete }, context, browsers);
    }
    case "html":
      return WebCapturer.open(await styled(scene), await fileSite(scene), context, browsers);
  }
}

async function styled(scene: FileScene): Promise<FileScene> {
  if (!scene.stylesheet) return scene;
  const style = `${decodeText(await readInput(scene.stylesheet))}\n${scene.page.style ?? ""}`;
  return { ...scene, page: { ...scene.page, style } };
}
