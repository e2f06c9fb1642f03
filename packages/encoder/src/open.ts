import type { FilmEncoder, FilmOptions } from "./film.ts";
import { copyRect, createBitmap, difference, isEmpty, NO_RECT, type Size, union, wholeOf } from "./frame.ts";
import { openFrames } from "./frames.ts";
import { openGif } from "./gif/open.ts";
import { narrowed, resize } from "./image.ts";
import { checkSize } from "./limits.ts";
import { openVideo } from "./video/open.ts";
import { openWebp } from "./webp.ts";

export type FilmFormat = "gif" | "webp" | "avif" | "mp4" | "webm" | "frames";

export interface Reduction {
  /** Scale down to this many pixels. */
  width?: number;
  /** Drop frames to stay under this rate. */
  fps?: number;
}

export async function openFilm(
  format: FilmFormat,
  given: FilmOptions,
  reduction: Reduction = {},
): Promise<FilmEncoder> {
  const options = {
    ...given,
    ...narrowed(given, reduction.width),
    fps: Math.min(given.fps, reduction.fps ?? given.fps),
  };
  checkSize(format, options);
  let encoder = await (format === "mp4" || format === "webm" || format === "avif"
    ? openVideo(format, options)
    : { gif: openGif, webp: openWebp, frames: openFrames }[format](options));
  if (options.width < given.width) encoder = scaled(encoder, options);
  return options.fps < given.fps ? thinned(encoder, given, options.fps) : encoder;
}

function scaled(encoder: FilmEncoder, size: Size): FilmEncoder {
  let last = createBitmap(size);
  let isFirst = true;
  return {
    ...encoder,
    async add({ bitmap, changed, duration }) {
      const next = isFirst || !isEmpty(changed) ? await resize(bitmap, size) : last;
      const frame = { bitmap: next, changed: isFirst ? wholeOf(size) : difference(last, next), duration };
      [last, isFirst] = [next, false];
      await encoder.add(frame);
    },
  };
}

/** Of the frames that share one tick of `fps`, keeps the last. */
function thinned(encoder: FilmEncoder, size: Size, fps: number): FilmEncoder {
  const held = createBitmap(size);
  let [changedSince, heldFor] = [NO_RECT, 0];
  async function flush(): Promise<void> {
    await encoder.add({ bitmap: held, changed: changedSince, duration: heldFor });
    [changedSince, heldFor] = [NO_RECT, 0];
  }
  return {
    ...encoder,
    async add({ bitmap, changed, duration }) {
      copyRect(bitmap, changed, held);
      changedSince = union(changedSince, changed);
      heldFor += duration;
      if (heldFor >= 1000 / fps - 1) await flush();
    },
    async finish() {
      if (heldFor > 0) await flush();
      await encoder.finish();
    },
  };
}
