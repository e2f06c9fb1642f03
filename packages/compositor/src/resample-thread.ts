import { Worker } from "node:worker_threads";
import type { Bitmap, Size } from "@teasr/encoder/frame";
import type { resample } from "./resample.ts";

interface ResampleThread {
  worker: Worker;
  waiting: { resolve(): void; reject(error: unknown): void }[];
}

/** One serves every film of the process, and holds nothing between jobs. */
let thread: ResampleThread | undefined;

/** As `resample`, while this thread goes on with the capture. Both bitmaps are from `createSharedBitmap`. */
export function resampleOnThread(...job: Parameters<typeof resample>): Promise<void> {
  thread ??= start();
  const { worker, waiting } = thread;
  return new Promise((resolve, reject) => {
    waiting.push({ resolve, reject });
    worker.ref();
    worker.postMessage(job);
  });
}

export function createSharedBitmap({ width, height }: Size): Bitmap {
  return { width, height, data: new Uint8Array(new SharedArrayBuffer(width * height * 4)) };
}

function start(): ResampleThread {
  const worker = new Worker(new URL("./resample-worker.js", import.meta.url), { execArgv: [] });
  const waiting: ResampleThread["waiting"] = [];
  worker.on("message", () => {
    waiting.shift()?.resolve();
    if (waiting.length === 0) worker.unref();
  });
  worker.on("error", (error) => {
    thread = undefined;
    for (const { reject } of waiting) reject(error);
  });
  return { worker, waiting };
}
