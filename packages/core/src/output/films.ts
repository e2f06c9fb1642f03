import type { Output } from "@teasr/config";
import { type FilmEncoder, type FilmFormat, openFilm, type Reduction } from "@teasr/encoder";
import type { Take } from "@teasr/take";
import type { Job } from "./job.ts";

/** An output, with what `max_size` has taken from it so far. */
export interface Attempt {
  output: Output;
  /** The fingerprint. */
  comment?: string;
  quality?: number;
  reduction: Reduction;
}

/** Encodes all the films in one pass over the frames. */
export async function encodeFilms(
  attempts: Attempt[],
  take: Take,
  { renderer, drafts, videoTool, warn, signal, onProgress }: Job,
): Promise<void> {
  if (attempts.length === 0) return;
  const { theme, timing, audio } = renderer.scene;
  const { size, frames } = renderer.film(take, Math.max(...attempts.map(({ output }) => output.fps ?? timing.fps)));
  const exactColors = [theme.background, theme.foreground, theme.cursor, ...theme.ansi];
  const encoders: FilmEncoder[] = [];
  try {
    for (const { output, comment, quality, reduction } of attempts) {
      const { format, fast, repeat, codec, fps = timing.fps } = output;
      const shared = {
        ...size,
        duration: take.duration,
        exactColors,
        matte: renderer.matte,
        audio,
        warn,
        videoTool,
      };
      encoders.push(
        await openFilm(
          format as FilmFormat,
          { ...shared, path: drafts.start(output.path), fps, quality, fast, repeat, codec, comment },
          reduction,
        ),
      );
    }
    let [time, yieldedAt] = [0, performance.now()];
    for await (const frame of frames) {
      signal.throwIfAborted();
      await Promise.all(encoders.map((encoder) => encoder.add(frame)));
      time += frame.duration;
      if (performance.now() - yieldedAt < 4) continue;
      onProgress(time / take.duration);
      // The next scene is being captured, and its timers must not be starved.
      await new Promise(setImmediate);
      yieldedAt = performance.now();
    }
    await Promise.all(encoders.map((encoder) => encoder.finish()));
  } catch (error) {
    await Promise.allSettled(encoders.map((encoder) => encoder.abort()));
    throw error;
  }
}
