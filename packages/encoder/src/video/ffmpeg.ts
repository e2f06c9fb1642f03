import { readFile, stat, writeFile } from "node:fs/promises";
import { basename } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { muxAvif } from "../avif/container.ts";
import { samplesIn } from "../avif/samples.ts";
import type { Ffmpeg, FilmOptions, VideoSink } from "../film.ts";
import { NO_RECT, type Size } from "../frame.ts";
import { videoArguments } from "./arguments.ts";
import { type Container, codecOf, type FfmpegEncoder, hardwareEncoder, softwareEncoder } from "./encoders.ts";
import { YuvPicture } from "./yuv.ts";

const TRIAL_MS = 20_000;

export async function openFfmpegSink(container: Container, options: FilmOptions, ffmpeg: Ffmpeg): Promise<VideoSink> {
  const hardware = hardwareEncoder(options);
  const fault = hardware && (await tryOut(container, hardware, options, ffmpeg));
  if (fault)
    options.warn(
      `${hardware?.name} does not work here, so ${basename(options.path)} was encoded as ${codecOf(container, options)} in software: ${fault}`,
    );
  const encoder = hardware && !fault ? hardware : softwareEncoder(container, options, ffmpeg);
  return start(container, encoder, options, ffmpeg);
}

/** ffmpeg lists an encoder whether or not its hardware is there. Returns what went wrong with a few frames. */
async function tryOut(
  container: Container,
  encoder: FfmpegEncoder,
  options: FilmOptions,
  ffmpeg: Ffmpeg,
): Promise<string | undefined> {
  if (!ffmpeg.encoders.has(encoder.name)) return "this ffmpeg was built without it";
  const sink = await start(container, encoder, { ...options, audio: undefined, chapters: undefined }, ffmpeg);
  const encode = async (): Promise<undefined> => {
    const picture = new YuvPicture(options, options.matte);
    for (const tick of [0, 1, 2]) await sink.send(picture, tick, NO_RECT);
    await sink.finish(3);
  };
  const fault = await Promise.race([
    encode().catch(({ message }: Error) => message),
    sleep(TRIAL_MS, `it did not answer within ${TRIAL_MS / 1000} s`, { ref: false }),
  ]);
  await sink.abort();
  return fault;
}

/** Feeds ffmpeg raw pictures with their times, in an IVF stream. */
async function start(
  container: Container,
  encoder: FfmpegEncoder,
  options: FilmOptions,
  ffmpeg: Ffmpeg,
): Promise<VideoSink> {
  const child = await ffmpeg.start(videoArguments(container, encoder, options, ffmpeg));
  const { isFull = false } = encoder;
  const ticks: number[] = [];
  let size: Size = options;
  const done = child.done.catch((error: Error) => {
    const { audio } = options;
    const blamesAudio = audio && (error.message.includes(audio.file) || /\d:a:0/.test(error.message));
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
    isFull,
    async send(picture, tick) {
      size = { width: picture.width, height: picture.height };
      if (ticks.push(tick) === 1) await write(ivfHeader(picture, options.fps, isFull));
      const header = Buffer.alloc(12);
      header.writeUInt32LE(picture.data.length);
      header.writeUInt32LE(tick, 4);
      await write(header);
      await write(picture.data);
    },
    async finish(end) {
      child.stdin.end();
      await done;
      if (!(await stat(options.path).catch(() => undefined))?.size)
        throw new Error(
          "ffmpeg reported success but wrote nothing. Check the program that TEASR_FFMPEG or PATH names.",
        );
      if (container !== "avif") return;
      const samples = samplesIn(await readFile(options.path), [...ticks, end]);
      await writeFile(options.path, muxAvif({ ...size, samples, fps: options.fps, isFull }));
    },
    abort: () => child.stop(),
  };
}

function ivfHeader({ width, height }: Size, fps: number, isFull: boolean): Buffer {
  const header = Buffer.alloc(32);
  header.write(`DKIF\0\0\x20\0${isFull ? "I444" : "I420"}`, "latin1");
  header.writeUInt16LE(width, 12);
  header.writeUInt16LE(height, 14);
  header.writeUInt32LE(fps, 16);
  header.writeUInt32LE(1, 20);
  return header;
}
