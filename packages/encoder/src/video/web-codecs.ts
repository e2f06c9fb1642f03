import { writeFile } from "node:fs/promises";
import { basename } from "node:path";
import {
  BufferTarget,
  EncodedAudioPacketSource,
  EncodedPacket,
  EncodedVideoPacketSource,
  Mp4OutputFormat,
  Output,
  WebMOutputFormat,
} from "mediabunny";
import { muxAvif } from "../avif/container.ts";
import { timed } from "../avif/samples.ts";
import type { FilmOptions, Packet, VideoSink, WebCodecs } from "../film.ts";
import { snapOut } from "../frame.ts";
import { type Container, codecOf, hardwareEncoder, USUAL_CODECS } from "./encoders.ts";

const CODECS = {
  h264: { name: "avc", ids: ["avc1.640033", "avc1.420033", "avc1.64003e", "avc1.42003e"] },
  hevc: { name: "hevc", ids: ["hvc1.1.6.L153.B0"] },
  vp9: { name: "vp9", ids: ["vp09.00.51.08"] },
  av1: { name: "av1", ids: ["av01.0.13M.08"] },
} as const;
const COLOR = { primaries: "bt709", transfer: "bt709", matrix: "bt709", fullRange: false } as const;
const KEY_FRAME_S = 10;
const FFMPEG_ADVICE = "That needs ffmpeg, which `teasr setup` installs.";

type BrowserEncoder = Awaited<ReturnType<WebCodecs["open"]>>;

/** Has a browser encode the pictures, and puts what comes back in its container. */
export async function openWebCodecsSink(
  container: Container,
  options: FilmOptions,
  host: WebCodecs,
): Promise<VideoSink> {
  const coder = await host.open();
  const codec = await configure(coder, container, options).catch(async (error: unknown) => {
    await coder.close();
    throw error;
  });
  const packets: Packet[] = [];
  const ticks: number[] = [];
  let [keyTick, size] = [Number.NEGATIVE_INFINITY, { width: 0, height: 0 }];
  return {
    async send({ data, width, height }, tick, changed) {
      const { y, height: rows } = snapOut(changed, 2);
      const band = (plane: number, share: number): [number, Uint8Array] => {
        const start = plane * width * height + y * width * share;
        return [start, data.subarray(start, start + rows * width * share)];
      };
      const isKey = tick - keyTick >= KEY_FRAME_S * options.fps;
      [keyTick, size] = [isKey ? tick : keyTick, { width, height }];
      ticks.push(tick);
      packets.push(
        ...(await coder.encode(
          [band(0, 1), band(1, 0.25), band(1.25, 0.25)],
          Math.round((tick * 1e6) / options.fps),
          isKey,
        )),
      );
    },
    async finish(end) {
      packets.push(...(await coder.flush()));
      if (packets.length < ticks.length)
        throw new Error(
          `the browser left frames out of the video. Raise its "quality", or install ffmpeg with \`teasr setup\`.`,
        );
      const sound = await encodeSound(coder, container, options);
      await coder.close();
      const pictures = packets.map(({ data }) => data);
      const file =
        container === "avif"
          ? muxAvif({ ...size, samples: timed(pictures, [...ticks, end]), fps: options.fps, isFull: false })
          : await mux(container, codec, packets, sound, options);
      await writeFile(options.path, file);
    },
    abort: () => coder.close(),
  };
}

async function configure(
  coder: BrowserEncoder,
  container: Container,
  options: FilmOptions,
): Promise<keyof typeof CODECS> {
  const { fps, quality = 85, warn } = options;
  const chosen = options.codec || container === "avif" ? codecOf(container, options) : undefined;
  if (options.chapters && container !== "avif")
    warn(`${basename(options.path)} has no chapters, since the browser encoded it. ${FFMPEG_ADVICE}`);
  if (hardwareEncoder(options))
    warn(`${options.codec} was not used for ${basename(options.path)}, which the browser encoded. ${FFMPEG_ADVICE}`);
  const [width, height] = [options.width + (options.width % 2), options.height + (options.height % 2)];
  const usual = USUAL_CODECS[container];
  // Few frames change much, so a ceiling this high is seldom reached.
  const bitrate = Math.round(width * height * fps * 0.004 * 2 ** (quality / 12));
  for (const codec of chosen ? [chosen] : ([usual, "vp9"] as const)) {
    for (const id of CODECS[codec].ids) {
      const steps = codec === "av1" ? 255 : codec === "vp9" ? 63 : 51;
      for (const quantizer of [Math.round(steps * (0.95 - (0.75 * quality) / 100)), undefined]) {
        if (!(await coder.configure({ codec: id, width, height, fps, bitrate, quantizer }))) continue;
        if (codec !== (chosen ?? usual))
          warn(
            `the browser cannot encode H.264 at ${width}x${height}, so ${basename(options.path)} holds VP9, which QuickTime does not play. ${FFMPEG_ADVICE}`,
          );
        return codec;
      }
    }
  }
  throw new Error(`the browser cannot encode ${chosen ?? usual} at ${width}x${height}. ${FFMPEG_ADVICE}`);
}

async function encodeSound(
  coder: BrowserEncoder,
  container: Container,
  { audio, duration, path, warn }: FilmOptions,
): Promise<Packet[]> {
  if (!audio || container === "avif") return [];
  const sound = await coder.sound(audio, duration, container === "mp4" ? ["mp4a.40.2", "opus"] : ["opus"]);
  if (!sound)
    throw new Error(
      `${audio.file} has no sound that the browser can read. Convert it to WAV, or install ffmpeg with \`teasr setup\`.`,
    );
  if (container === "mp4" && sound[0]?.config?.codec === "opus")
    warn(
      `the browser cannot encode AAC, so the sound in ${basename(path)} is Opus, which QuickTime does not play. ${FFMPEG_ADVICE}`,
    );
  return sound;
}

async function mux(
  container: Container,
  codec: keyof typeof CODECS,
  pictures: Packet[],
  sound: Packet[],
  options: FilmOptions,
): Promise<Uint8Array> {
  const format = container === "mp4" ? new Mp4OutputFormat({ fastStart: "in-memory" }) : new WebMOutputFormat();
  const output = new Output({ format, target: new BufferTarget() });
  const video = new EncodedVideoPacketSource(CODECS[codec].name);
  const audio = new EncodedAudioPacketSource(sound[0]?.config?.codec === "opus" ? "opus" : "aac");
  output.addVideoTrack(video, { frameRate: options.fps });
  if (sound.length > 0) output.addAudioTrack(audio);
  await output.start();
  const size = { codedWidth: options.width + (options.width % 2), codedHeight: options.height + (options.height % 2) };
  const lasting = pictures.map((one, index) => ({
    ...one,
    duration: (pictures[index + 1]?.timestamp ?? one.timestamp + 1e6 / options.fps) - one.timestamp,
  }));
  const all = [
    ...lasting.map((one) => ({ ...one, isSound: false })),
    ...sound.map((one) => ({ ...one, isSound: true })),
  ];
  for (const { data, isKey, timestamp, duration, config, isSound } of all.sort((a, b) => a.timestamp - b.timestamp)) {
    const packet = new EncodedPacket(data, isKey ? "key" : "delta", timestamp / 1e6, duration / 1e6);
    if (isSound)
      await audio.add(packet, config && { decoderConfig: { sampleRate: 48_000, numberOfChannels: 2, ...config } });
    else
      await video.add(
        packet,
        config && {
          decoderConfig: { codec: config.codec, description: config.description, ...size, colorSpace: COLOR },
        },
      );
  }
  await output.finalize();
  return new Uint8Array(output.target.buffer as ArrayBuffer);
}
