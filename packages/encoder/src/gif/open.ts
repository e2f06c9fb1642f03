import { writeFileSync } from "node:fs";
import { Worker } from "node:worker_threads";
import type { FilmEncoder, FilmOptions } from "../film.ts";
import { crop } from "../frame.ts";
import type { GifOptions } from "./encoder.ts";
import type { GifMessage } from "./worker.ts";

const BYTES_IN_FLIGHT = 12e6;

/** Encodes on another thread, while this one draws the next frames. */
export async function openGif({
  path,
  width,
  height,
  quality,
  fast,
  repeat,
  exactColors,
}: FilmOptions): Promise<FilmEncoder> {
  // The thread starts late, and must not bring back a file that has been given up and removed meanwhile.
  writeFileSync(path, "");
  const workerData: GifOptions = { path, width, height, quality, fast, repeat, exactColors };
  const resourceLimits = { maxYoungGenerationSizeMb: 4 };
  const worker = new Worker(new URL("./gif-worker.js", import.meta.url), { workerData, resourceLimits, execArgv: [] });
  const sent: number[] = [];
  let failure: unknown;
  let wake = (): void => {};
  worker.on("message", () => {
    sent.shift();
    wake();
  });
  worker.on("error", (error) => {
    failure = error;
    wake();
  });

  async function send(message: GifMessage, mostInFlight: number): Promise<void> {
    const data = message === "finish" ? undefined : message.part.data;
    sent.push((data?.length ?? 0) + 50_000);
    worker.postMessage(message, data ? [data.buffer as ArrayBuffer] : []);
    while (!failure && sent.reduce((sum, bytes) => sum + bytes, 0) > mostInFlight)
      await new Promise<void>((resolve) => {
        wake = resolve;
      });
    if (failure) throw failure;
  }

  // Node closes the files of a thread that it ends.
  const abort = async (): Promise<void> => void (await worker.terminate());
  return {
    add: ({ bitmap, changed, duration, isCameraMoving }) =>
      send({ part: crop(bitmap, changed), x: changed.x, y: changed.y, duration, isCameraMoving }, BYTES_IN_FLIGHT),
    finish: () => send("finish", 0).then(abort),
    abort,
  };
}
