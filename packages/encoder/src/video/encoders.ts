import type { Codec, Ffmpeg, FilmOptions } from "../film.ts";

export type Container = "mp4" | "webm" | "avif";

export interface FfmpegEncoder {
  name: string;
  /** The rate factors for a quality of 100 and of 0. */
  range: [best: number, worst: number];
  /** `Q` stands for the rate factor. */
  args: string;
  /** Whether it keeps 4:4:4 chroma, and not 4:2:0. */
  isFull?: boolean;
  /** The first release of ffmpeg that knows these arguments. */
  since?: number;
}

export const USUAL_CODECS: Record<Container, Codec> = { mp4: "h264", webm: "vp9", avif: "av1" };

// B-frames are off: with uneven frame times they leave an MP4 with the wrong length.
const SOFTWARE: Record<Codec | "avif", FfmpegEncoder[]> = {
  h264: [
    {
      name: "libx264",
      range: [14, 51],
      args: "-crf Q -preset veryfast -tune animation -bf 0 -x264-params deblock=-1,-1:subme=1:ref=1:partitions=i4x4,i8x8",
    },
  ],
  hevc: [{ name: "libx265", range: [16, 51], args: "-crf Q -preset veryfast -x265-params log-level=error:bframes=0" }],
  vp9: [
    {
      name: "libvpx-vp9",
      range: [20, 63],
      args: "-crf Q -b:v 0 -deadline realtime -cpu-used 6 -row-mt 1 -tune-content screen",
    },
  ],
  av1: [
    { name: "libaom-av1", range: [20, 63], args: "-crf Q -b:v 0 -cpu-used 8 -row-mt 1 -strict experimental" },
    { name: "libsvtav1", range: [20, 63], args: "-crf Q -preset 9" },
  ],
  // libaom's real-time mode is five times as quick, but smudges faint edges.
  avif: [
    {
      name: "libaom-av1",
      range: [24, 63],
      args: "-crf Q -b:v 0 -cpu-used 6 -row-mt 1 -g 9999 -lag-in-frames 0 -aom-params tune-content=screen:enable-intrabc=0",
      isFull: true,
      since: 5,
    },
    { name: "libsvtav1", range: [16, 63], args: "-crf Q -preset 8 -g 9999" },
    { name: "libaom-av1", range: [20, 63], args: "-crf Q -b:v 0 -cpu-used 8 -g 9999 -strict experimental" },
  ],
};

const HARDWARE: Record<string, Omit<FfmpegEncoder, "name">> = {
  nvenc: { range: [16, 51], args: "-rc vbr -cq Q -b:v 0 -bf 0" },
  qsv: { range: [16, 51], args: "-global_quality Q -bf 0 -vf format=nv12" },
  vaapi: { range: [16, 51], args: "-vaapi_device /dev/dri/renderD128 -vf format=nv12,hwupload -qp Q -bf 0" },
  amf: { range: [16, 51], args: "-rc cqp -qp_i Q -qp_p Q" },
  videotoolbox: { range: [80, 1], args: "-q:v Q -bf 0" },
};

/** The codec without the hardware that its name may ask for. */
export function codecOf(container: Container, { codec }: Pick<FilmOptions, "codec">): Codec {
  return (codec?.split("-")[0] as Codec | undefined) ?? USUAL_CODECS[container];
}

export function hardwareEncoder({ codec: name = "h264" }: FilmOptions): FfmpegEncoder | undefined {
  const own = HARDWARE[name.split("-")[1] ?? ""];
  return own && { ...own, name: name.replace("-", "_") };
}

export function softwareEncoder(container: Container, options: FilmOptions, ffmpeg: Ffmpeg): FfmpegEncoder {
  const codec = codecOf(container, options);
  const all = SOFTWARE[container === "avif" ? container : codec];
  const encoder = all.find(({ name, since = 0 }) => ffmpeg.encoders.has(name) && ffmpeg.major >= since);
  if (encoder) return encoder;
  const [names, key] = [
    [...new Set(all.map(({ name }) => name))].join(" or "),
    container === "avif" ? "format" : '"codec"',
  ];
  throw new Error(`this ffmpeg cannot encode ${codec}: it lacks ${names}. Pick another ${key}, or set TEASR_FFMPEG.`);
}
