import type { Ffmpeg, FilmOptions } from "../film.ts";

import { type Container, codecOf, type FfmpegEncoder } from "./encoders.ts";

const MUXERS = { mp4: "-movflags +faststart -f mp4", webm: "-f webm", avif: "-f ivf" };

export function videoArguments(
  container: Container,
  encoder: FfmpegEncoder,
  options: FilmOptions,
  ffmpeg: Ffmpeg,
): string[] {
  const [best, worst] = encoder.range;
  const rateFactor = Math.round(worst + ((best - worst) * (options.quality ?? 85)) / 100);
  const color = `-color_range tv -colorspace ${encoder.isFull ? "smpte170m" : "bt709"} -color_primaries bt709 -color_trc ${container === "avif" ? "iec61966-2-1" : "bt709"}`;
  const hasChapters = options.chapters !== undefined && container !== "avif";
  return [
    ...words(`-hide_banner -nostdin -loglevel error -y -probesize 32 -analyzeduration 0 ${color} -f ivf -i pipe:0`),
    ...(hasChapters ? ["-f", "ffmetadata", "-i", `file:${options.chapters}`] : []),
    ...audioArguments(container, options, hasChapters ? 2 : 1),
    ...words(`-c:v ${encoder.name} ${encoder.args.replaceAll("Q", String(rateFactor))} ${color}`),
    // Apple's players know HEVC only by this tag.
    ...(codecOf(container, options) === "hevc" ? ["-tag:v", "hvc1"] : []),
    ...words(`${ffmpeg.major >= 6 ? "-fps_mode" : "-vsync"} passthrough -fflags +bitexact`),
    ...words(hasChapters ? "-map_metadata:g -1 -map_metadata:s -1 -map_chapters 1" : "-map_metadata -1"),
    ...words(MUXERS[container]),
    // The prefix keeps a path with a colon from being read as a protocol.
    `file:${options.path}`,
  ];
}

function audioArguments(container: Container, { audio, duration }: FilmOptions, input: number): string[] {
  if (!audio || container === "avif") return [];
  const seconds = (ms: number): string => (ms / 1000).toFixed(3);
  const filters = [`volume=${audio.volume}`, "apad", `atrim=end=${seconds(duration)}`];
  if (audio.fadeIn) filters.push(`afade=t=in:d=${seconds(audio.fadeIn)}`);
  const fadeOut = Math.min(audio.fadeOut, duration);
  if (fadeOut) filters.push(`afade=t=out:st=${seconds(duration - fadeOut)}:d=${seconds(fadeOut)}`);
  const codec = container === "mp4" ? "aac" : "libopus";
  return [
    "-i",
    `file:${audio.file}`,
    ...words(`-map 0:v -map ${input}:a:0 -af ${filters.join(",")} -c:a ${codec} -b:a 128k`),
  ];
}

function words(line: string): string[] {
  return line.split(" ");
}
