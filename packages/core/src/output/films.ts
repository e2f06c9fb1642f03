import { type Output, SOUND_FORMATS } from "@teasr/config";
import { type FilmEncoder, type FilmFormat, type FilmOptions, openFilm, type Reduction } from "@teasr/encoder";
import type { Frame, Size } from "@teasr/encoder/frame";
import { filmOf } from "@teasr/render";
import type { Take } from "@teasr/take";
import { narrationOf } from "../tutorial/narration.ts";
import type { Job } from "./job.ts";

/** An output, with what `max_size` has taken from it so far. */
export interface Attempt {
  output: Output;
  quality?: number;
  reduction: Reduction;
}

export function firstAttempt(output: Output): Attempt {
  return { output, quality: output.quality, reduction: { width: output.width } };
}

/** The rate at which frames are made for all of the films. */
export function fpsFor(attempts: Attempt[], { renderer }: Pick<Job, "renderer">): number {
  return Math.max(...attempts.map(({ output }) => output.fps ?? renderer.scene.timing.fps));
}

/** Encodes all the films in one pass over the frames. `meanwhile` is work for this thread while the encoders finish. */
export async function encodeFilms(
  attempts: Attempt[],
  take: Take,
  job: Job,
  meanwhile: () => Promise<unknown>,
): Promise<void> {
  if (attempts.length === 0) return;
  if (await job.finishEarly?.(attempts.length, take, job, meanwhile)) return;
  const { size, frames } = filmOf(job.renderer, take, fpsFor(attempts, job));
  const encoders = new Encoders(job);
  try {
    const hasSound = attempts.some(({ output }) => SOUND_FORMATS.includes(output.format));
    const tracks = hasSound && (await (await narrationOf(job)).tracks());
    await encoders.open(attempts, { ...size, duration: take.duration, ...tracks }, ({ path }) =>
      job.drafts.start(path),
    );
    await encoders.add(frames, (time) => job.onProgress(time / take.duration));
    await Promise.all([encoders.finish(), meanwhile()]);
  } catch (error) {
    await encoders.abort();
    throw error;
  }
}

/** A scene's films, while they are written. */
export class Encoders {
  private readonly all: FilmEncoder[] = [];
  private time = 0;

  constructor(private readonly job: Pick<Job, "renderer" | "videoTool" | "warn" | "signal">) {}

  async open(
    attempts: Attempt[],
    film: Size & Pick<FilmOptions, "duration" | "audio" | "chapters">,
    pathOf: (output: Output) => string,
  ): Promise<void> {
    const { renderer, videoTool, warn } = this.job;
    const { theme, timing } = renderer.scene;
    const exactColors = [theme.background, theme.foreground, theme.cursor, ...theme.ansi];
    const shared = { ...film, exactColors, matte: renderer.matte, warn, videoTool };
    for (const { output, quality, reduction } of attempts) {
      const { format, fast, repeat, codec, fps = timing.fps } = output;
      const options = { ...shared, path: pathOf(output), fps, quality, fast, repeat, codec };
      // A player lists its chapters itself.
      const isPlayer = format === "html";
      this.all.push(
        await openFilm(
          isPlayer ? "webm" : (format as FilmFormat),
          isPlayer ? { ...options, chapters: undefined } : options,
          reduction,
        ),
      );
    }
  }

  async add(frames: AsyncIterable<Frame>, onProgress?: (time: number) => void): Promise<void> {
    let yieldedAt = performance.now();
    for await (const frame of frames) {
      this.job.signal.throwIfAborted();
      await Promise.all(this.all.map((encoder) => encoder.add(frame)));
      this.time += frame.duration;
      if (performance.now() - yieldedAt < 4) continue;
      onProgress?.(this.time);
      // A scene is being captured, and its timers must not be starved.
      await new Promise(setImmediate);
      yieldedAt = performance.now();
    }
  }

  async finish(): Promise<void> {
    await Promise.all(this.all.map((encoder) => encoder.finish()));
  }

  async abort(): Promise<void> {
    await Promise.allSettled(this.all.map((encoder) => encoder.abort()));
  }
}
