import { closeSync, openSync, readSync, rmSync, statSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import type { Scene } from "@teasr/config";
import { seconds } from "@teasr/system";
import type { Services } from "../run/services.ts";

export const RATE = 48_000;
/** Under a line, `audio` is this loud. It takes the second to get there, before the line and after it. */
const [LOWERED, RAMP_MS] = [0.22, 250];
/** Less than this is not heard to be missing. */
const LEAST_CUT_MS = 250;

type Audio = NonNullable<Scene["audio"]>;

export interface TimedClip {
  at: number;
  samples: Int16Array;
}

/** Returns a temporary file of 16-bit samples, with no header. */
export async function decodeSound(
  file: string,
  channels: number,
  services: Services,
  more: string[] = [],
): Promise<string> {
  const ffmpeg = await services.ffmpeg();
  if (!ffmpeg) throw new Error('a "voice" needs ffmpeg, which `teasr setup` installs');
  const path = services.owner.tempPath("sound.raw");
  const shape = ["-map", "0:a:0", "-ar", `${RATE}`, "-ac", `${channels}`, ...more, "-f", "s16le"];
  await (await ffmpeg.start(["-nostdin", "-v", "error", "-y", "-i", `file:${file}`, ...shape, `file:${path}`])).done;
  return path;
}

/** A warning if the sound outlasts the film, and does not fade. A file that cannot be read is left to the encoder. */
export async function cutWarning(
  { file, fadeOut }: Audio,
  duration: number,
  services: Services,
): Promise<string | undefined> {
  if (fadeOut) return undefined;
  const tool = await services.videoTool();
  let length = 0;
  if ("encoders" in tool) {
    const raw = await decodeSound(file, 1, services, ["-ar", "1000"]).catch(() => undefined);
    length = raw ? statSync(raw).size / 2 : 0;
    if (raw) rmSync(raw);
  } else {
    const coder = await tool.open();
    length = await coder.lengthOf(file).finally(() => coder.close());
  }
  const rounded = (ms: number): string => seconds(Math.round(ms / 100) * 100);
  return length > duration + LEAST_CUT_MS
    ? `${basename(file)} lasts ${rounded(length)}, and is cut where the film ends, at ${rounded(duration)}. Lengthen the film, or set "audio.fade_out".`
    : undefined;
}

/** Returns a temporary WAV file of the clips, over `audio`. It is made a second at a time, so that memory does not grow with length. */
export async function mixSound(
  clips: TimedClip[],
  audio: Audio | undefined,
  duration: number,
  services: Services,
): Promise<string> {
  const unreadable = (error: Error): never => {
    throw new Error(`${audio?.file} has no sound that ffmpeg can read. ${error.message}`);
  };
  const music = audio && (await decodeSound(audio.file, 2, services, ["-t", `${duration / 1000}`]).catch(unreadable));
  const [path, total] = [services.owner.tempPath("sound.wav"), Math.ceil((duration * RATE) / 1000)];
  const [source, target] = [music && openSync(music, "r"), openSync(path, "w")];
  try {
    writeFileSync(target, wavHeader(total));
    for (let from = 0; from < total; from += RATE) {
      const both = new Int16Array(2 * Math.min(RATE, total - from));
      if (source) readSync(source, both, 0, both.byteLength, 4 * from);
      const near = clips
        .map(({ at, samples }) => ({ start: Math.round((at * RATE) / 1000), samples }))
        .filter(({ start, samples }) => start - RATE < from + RATE && start + samples.length + RATE > from);
      for (let index = 0; index < both.length; index++) {
        const place = from + (index >> 1);
        let [speech, apart] = [0, RATE];
        for (const { start, samples } of near) {
          speech += samples[place - start] ?? 0;
          apart = Math.min(apart, Math.max(0, start - place, place - start - samples.length));
        }
        const gain = audio ? gainAt(audio, (place * 1000) / RATE, duration, (apart * 1000) / RATE) : 0;
        both[index] = Math.max(-32_768, Math.min(32_767, (both[index] as number) * gain + speech));
      }
      writeFileSync(target, both);
    }
  } finally {
    for (const file of [source, target]) if (file) closeSync(file);
    if (music) rmSync(music);
  }
  return path;
}

/** `apart` is the time to the nearest line. */
function gainAt({ volume, fadeIn, fadeOut }: Audio, time: number, duration: number, apart: number): number {
  const share = (part: number, whole: number): number => (part >= whole ? 1 : Math.max(0, part) / whole);
  return (
    volume * share(time, fadeIn) * share(duration - time, fadeOut) * (LOWERED + (1 - LOWERED) * share(apart, RAMP_MS))
  );
}

function wavHeader(frames: number): Buffer {
  const header = Buffer.from("RIFF....WAVEfmt ....................data....", "latin1");
  // The size, then the format: its length, PCM in two channels, the rates of frames and bytes, and the size of each.
  const fields = { 4: 36 + 4 * frames, 16: 16, 20: 0x2_0001, 24: RATE, 28: 4 * RATE, 32: 0x10_0004, 40: 4 * frames };
  for (const [at, value] of Object.entries(fields)) header.writeUInt32LE(value, Number(at));
  return header;
}
