import { execFileSync } from "node:child_process";

const RATE = 8000;

/** A file's sound, after an ffmpeg `filter`. Times are the film's, in milliseconds. */
export function soundOf(path, filter = "anull") {
  const args = [
    "-v",
    "error",
    "-i",
    path,
    "-af",
    `${filter},aresample=${RATE}:first_pts=0`,
    "-ac",
    "1",
    "-f",
    "f32le",
    "-",
  ];
  const samples = new Float32Array(Uint8Array.from(execFileSync("ffmpeg", args, { maxBuffer: 2 ** 28 })).buffer);
  const between = (from, to) => samples.subarray(Math.max(0, (from * RATE) / 1000), (to * RATE) / 1000);
  return {
    peak: (from, to) => between(from, to).reduce((most, one) => Math.max(most, Math.abs(one)), 0),
    /** When the first sound after `from` begins. */
    onset: (from) =>
      Math.max(0, from) + (1000 * between(from, Infinity).findIndex((one) => Math.abs(one) > 0.004)) / RATE,
  };
}

/** The cues of a subtitle file, as ffmpeg reads them. */
export function cuesOf(path) {
  const text = execFileSync("ffmpeg", ["-v", "error", "-i", path, "-f", "srt", "-"], { encoding: "utf8" });
  const ms = (time) => Date.parse(`1970-01-01T${time.replace(",", ".")}Z`);
  return Array.from(text.matchAll(/(\S+) --> (\S+)\r?\n(.*)/g), ([, from, to, words]) => ({
    at: ms(from),
    until: ms(to),
    text: words.trim(),
  }));
}

export function chaptersIn(path) {
  const { chapters } = JSON.parse(
    execFileSync("ffprobe", ["-v", "error", "-of", "json", "-show_chapters", path], { encoding: "utf8" }),
  );
  return chapters.map(({ start_time, tags }) => [tags.title, Math.round(start_time * 1000)]);
}
