// The GIF encoder's worker thread. It replies to each message once it has dealt with it.
import { parentPort, workerData } from "node:worker_threads";
import { type GifChange, GifEncoder } from "./encoder.ts";

export type GifMessage = GifChange | "finish";

const encoder = new GifEncoder(workerData);
parentPort?.on("message", (message: GifMessage) => {
  if (message === "finish") encoder.finish();
  else encoder.add(message);
  parentPort?.postMessage(null);
});
