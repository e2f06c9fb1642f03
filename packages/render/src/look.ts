import type { FontRegistry } from "@teasr/cells";
import { brightnessOf } from "@teasr/cells";
import { type LoadedImage, PAGE_COLORS, type StageLook } from "@teasr/compositor";
import type { Scene } from "@teasr/config";
import { isCells } from "@teasr/config";
import { drawImage, encodeStill, imageSize, narrowed } from "@teasr/encoder";
import { readInput } from "@teasr/system";

/** The scene's look, with its colours chosen and its pictures loaded. */
export async function prepareLook(scene: Scene, { canvas }: FontRegistry): Promise<StageLook> {
  const { background, pointer, watermark, ...plain } = scene.look;
  const colors = isCells(scene) || scene.type === "screen" ? scene.theme : PAGE_COLORS[scene.colorScheme];

  async function artworkOf(path: string, width: number): Promise<LoadedImage> {
    const bytes = await readInput(path);
    const own = await imageSize(bytes, path);
    const bitmap = await drawImage(bytes, path, narrowed(own, width));
    const isPhoto = /\.jpe?g$/i.test(path);
    const data = await encodeStill(isPhoto ? "jpg" : "png", bitmap, { matte: "#ffffff" });
    return {
      image: await canvas.loadImage(data),
      href: `data:image/${isPhoto ? "jpeg" : "png"};base64,${data.toString("base64")}`,
    };
  }

  return {
    ...plain,
    colors,
    isExact:
      scene.type === "terminal" &&
      scene.fills.cols &&
      scene.fills.rows &&
      !scene.maxRows &&
      !scene.steps.some(({ type, ...step }) => type === "resize" || ("full" in step && step.full)),
    isDark: brightnessOf(colors.background) < 128,
    isSeeThrough:
      scene.type === "reel" ||
      ("page" in scene && (scene.page.transparent || (scene.type === "file" && scene.kind === "image"))),
    background:
      background && "image" in background ? await artworkOf(background.image, 2000 * scene.scale) : background,
    pointer: pointer && { ...pointer, isFinger: scene.viewport.device?.touch ?? false },
    watermark: watermark && {
      ...watermark,
      content: watermark.image ? await artworkOf(watermark.image, 1000) : (watermark.text ?? ""),
    },
  };
}
