import { stat } from "node:fs/promises";
import type { Ffmpeg, FilmOptions, VideoSink } from "../film.ts";
import type { Size } from "../frame.ts";
import { type Container, videoArguments } from "./arguments.ts";

/** Feeds ffmpeg raw pictures with their times, in an IVF stream. */
export async function openFfmpegSink(container: Container, options: FilmOptions, ffmpeg: Ffmpeg): Promise<VideoSink> {
  const child = await ffmpeg.start(videoArguments(container, options, ffmpeg));
  const done = child.done.catch((error: Error) => {
    const { audio } = options;
    const blamesAudio = audio && (error.message.includes(audio.file) || error.message.includes("1:a:0"));
    throw blamesAudio ? new Error(`${audio.file} has no sound that ffmpeg can read. ${error.message}`) : error;
  });
  done.catch(() => {});

  async function write(bytes: Uint8Array): Promise<void> {
    const error = await new Promise((resolve) => child.stdin.write(bytes, resolve));
    if (!error) return;
    await done;
    throw new Error("ffmpeg ended before it had read the film. Check the program that TEASR_FFMPEG or PATH names.");
  }

  return {
    async send(picture, tick) {
      if (tick === 0) await write(ivfHeader(picture, options.fps));
      const header = Buffer.alloc(12);
      header.writeUInt32LE(picture.data.length);
      header.writeUInt32LE(tick, 4);
      await write(header);
      await write(picture.data);
    },
    async finish() {
      child.stdin.end();
      await done;
      const size = (await stat(options.path).catch(() => undefined))?.size;
      if (!size)
        throw new Error(
          "ffmpeg reported success but wrote nothing. Check the program that TEASR_FFMPEG or PATH names.",
        );
    },
    abort: () => child.stop(),
  };
}

function ivfHeader({ width, height }: Size, fps: number): Buffer {
  const header = Buffer.alloc(32);
  header.write("DKIF\0\0\x20\0I420", "latin1");
  header.writeUInt16LE(width, 12);
  header.writeUInt16LE(height, 14);
  header.writeUInt32LE(fps, 16);
  header.writeUInt32LE(1, 20);
  return header;
}
