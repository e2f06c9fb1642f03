// The thread that resamples. Its bitmaps are in shared memory, and it replies to each message once it has dealt with it.
import { parentPort } from "node:worker_threads";
import { resample } from "./resample.ts";

parentPort?.on("message", (job: Parameters<typeof resample>) => {
  resample(...job);
  parentPort?.postMessage(null);
});
