import { type AnimatedImage, bytesOf } from "./animated-image.ts";

/** A GIF, or an animated PNG, WebP or AVIF. Undefined if it has one frame. */
export async function openBitmap(data: Uint8Array, type: string): Promise<AnimatedImage | undefined> {
  const decoder = new ImageDecoder({ data, type });
  await Promise.all([decoder.tracks.ready, decoder.completed]);
  const { frameCount = 0, repetitionCount = 0 } = decoder.tracks.selectedTrack ?? {};
  if (frameCount < 2) return undefined;
  const ends: number[] = [];
  let width = 0;
  for (let frameIndex = 0; frameIndex < frameCount; frameIndex++) {
    const { image } = await decoder.decode({ frameIndex });
    const ms = (image.duration ?? 0) / 1000;
    // Browsers show a delay of 10 ms or less as 100 ms.
    ends.push((ends.at(-1) ?? 0) + (ms <= 10 ? 100 : ms));
    width = image.displayWidth;
    image.close();
  }
  const round = ends.at(-1) ?? 0;
  const length = round * (repetitionCount + 1);
  const draw = async (frameIndex: number): Promise<Blob> => {
    const { image } = await decoder.decode({ frameIndex });
    const canvas = Object.assign(document.createElement("canvas"), { width, height: image.displayHeight });
    canvas.getContext("2d")?.drawImage(image, 0, 0);
    image.close();
    // `toBlob` waits up to a second for the page to be idle.
    return new Blob([bytesOf(canvas.toDataURL().replace(/.*,/, ""))], { type: "image/png" });
  };
  const drawn: Promise<Blob>[] = [];
  return {
    length,
    width,
    frameAt(ms) {
      const index = ms >= length ? frameCount - 1 : ends.findIndex((end) => ms % round < end);
      const drawOnce = (): Promise<Blob> => {
        drawn[index] ??= draw(index);
        return drawn[index];
      };
      return { key: String(index), draw: drawOnce };
    },
  };
}
