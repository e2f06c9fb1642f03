import type { FilmEncoder, FilmOptions } from "../film.ts";
import { isEmpty, NO_RECT, union, wholeOf } from "../frame.ts";
import type { Container } from "./encoders.ts";
import { openFfmpegSink } from "./ffmpeg.ts";
import { FullYuvPicture, YuvPicture } from "./yuv.ts";

// Some players stall or seek badly when frames are further apart.
const LONGEST_GAP_S = 2;

/** Sends each picture once, with its time, so that a still stretch costs next to nothing. */
export async function openVideo(container: Container, options: FilmOptions): Promise<FilmEncoder> {
  const tool = await options.videoTool();
  const sink = await ("encoders" in tool
    ? openFfmpegSink(container, options, tool)
    : (await import("./web-codecs.ts")).openWebCodecsSink(container, options, tool));
  const picture = new (sink.isFull ? FullYuvPicture : YuvPicture)(options, options.matte);
  // Only AVIF says how long each picture lasts.
  const isTimed = container === "avif";
  const tickAt = (ms: number): number => Math.round((ms * options.fps) / 1000);
  let [time, sentTick, unsent] = [0, -1, wholeOf(options)];

  async function send(tick: number): Promise<void> {
    await sink.send(picture, tick, unsent);
    [sentTick, unsent] = [tick, NO_RECT];
  }

  return {
    async add({ bitmap, changed, duration }) {
      picture.update(bitmap, changed);
      unsent = union(unsent, changed);
      const [start, end] = [tickAt(time), tickAt(time + duration)];
      time += duration;
      if (!isEmpty(unsent) && end > start) await send(start);
      const gap = LONGEST_GAP_S * options.fps;
      while (!isTimed && sentTick + gap < end) await send(sentTick + gap);
    },
    async finish() {
      // A container gives its last frame one tick, so the last picture is sent again just before the end.
      const lastTick = Math.max(tickAt(time) - 1, isEmpty(unsent) ? 0 : sentTick + 1);
      if (isTimed ? !isEmpty(unsent) : lastTick > sentTick) await send(lastTick);
      await sink.finish(lastTick + 1);
    },
    abort: () => sink.abort(),
  };
}
