import type { Sample } from "./container.ts";

const [FILE_HEADER, FRAME_HEADER] = [32, 12];

/** The pictures of an IVF file of AV1. `ticks` has the time of each, and then the end. */
export function samplesIn(ivf: Buffer, ticks: number[]): Sample[] {
  const pictures: Buffer[] = [];
  for (let at = FILE_HEADER; at < ivf.length; at += FRAME_HEADER + ivf.readUInt32LE(at))
    pictures.push(ivf.subarray(at + FRAME_HEADER, at + FRAME_HEADER + ivf.readUInt32LE(at)));
  return timed(pictures, ticks);
}

export function timed(pictures: Uint8Array[], ticks: number[]): Sample[] {
  if (pictures.length !== ticks.length - 1)
    throw new Error(`the AV1 encoder gave back ${pictures.length} of ${ticks.length - 1} frames`);
  return pictures.map((data, index) => ({ data, ticks: (ticks[index + 1] as number) - (ticks[index] as number) }));
}
