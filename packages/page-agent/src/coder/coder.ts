// The entry of the code that encodes video and sound in a page of teasr's own, where there is no ffmpeg.

import type { Coder, SentPacket } from "./protocol.ts";

const COLOR = { primaries: "bt709", transfer: "bt709", matrix: "bt709", fullRange: false } as const;
const [SAMPLE_RATE, CHANNELS] = [48_000, 2];
const MOST_QUEUED = 3;

const ready: SentPacket[] = [];
let failure: Error | undefined;
let video: { encoder: VideoEncoder; picture: Uint8Array; width: number; height: number; quantizer: object };

const callbacks = {
  output(
    chunk: EncodedVideoChunk | EncodedAudioChunk,
    metadata?: EncodedVideoChunkMetadata | EncodedAudioChunkMetadata,
  ): void {
    const data = new Uint8Array(chunk.byteLength);
    chunk.copyTo(data);
    const { codec, description } = metadata?.decoderConfig ?? {};
    const config = codec
      ? { codec, description: description && toBase64(new Uint8Array(description as ArrayBuffer)) }
      : undefined;
    ready.push({
      data: toBase64(data),
      isKey: chunk.type === "key",
      timestamp: chunk.timestamp,
      duration: chunk.duration ?? 0,
      config,
    });
  },
  error(error: Error): void {
    failure = error;
  },
};

function take(): SentPacket[] {
  if (failure) throw failure;
  return ready.splice(0);
}

function toBase64(bytes: Uint8Array): string {
  let text = "";
  for (let at = 0; at < bytes.length; at += 8192) text += String.fromCharCode(...bytes.subarray(at, at + 8192));
  return btoa(text);
}

function writeBase64(base64: string, into: Uint8Array, offset: number): void {
  const text = atob(base64);
  for (let at = 0; at < text.length; at++) into[offset + at] = text.charCodeAt(at);
}

const coder: Coder = {
  async configure({ codec, width, height, fps, bitrate, quantizer }) {
    const rate =
      quantizer === undefined
        ? ({ bitrateMode: "variable", bitrate } as const)
        : ({ bitrateMode: "quantizer" } as const);
    const config = {
      codec,
      width,
      height,
      framerate: fps,
      latencyMode: "quality",
      contentHint: "text",
      ...rate,
    } as const;
    if (!(await VideoEncoder.isConfigSupported(config)).supported) return false;
    const family = { avc1: "avc", hvc1: "hevc", vp09: "vp9" }[codec.slice(0, 4)] ?? "av1";
    const encoder = new VideoEncoder(callbacks);
    // Some encoders refuse their settings only when they start.
    encoder.configure(config);
    await encoder.flush().catch(() => {});
    failure = undefined;
    video = {
      encoder,
      picture: new Uint8Array(width * height * 1.5),
      width,
      height,
      quantizer: quantizer === undefined ? {} : { [family]: { quantizer } },
    };
    return encoder.state === "configured";
  },

  async encode(patches, timestamp, keyFrame) {
    const { encoder, picture, width, height, quantizer } = video;
    for (const [offset, base64] of patches) writeBase64(base64, picture, offset);
    while (encoder.encodeQueueSize > MOST_QUEUED && !failure) await new Promise((resolve) => setTimeout(resolve, 2));
    if (failure) throw failure;
    const frame = new VideoFrame(picture, {
      format: "I420",
      codedWidth: width,
      codedHeight: height,
      timestamp,
      colorSpace: COLOR,
    });
    encoder.encode(frame, { keyFrame, ...quantizer });
    frame.close();
    return take();
  },

  async flush() {
    await video.encoder.flush();
    return take();
  },

  async lengthOf(url) {
    const file = await (await fetch(url)).arrayBuffer();
    return new OfflineAudioContext(1, 1, 8000).decodeAudioData(file).then(
      ({ duration }) => duration * 1000,
      () => 0,
    );
  },

  async sound(url, { volume, fadeIn, fadeOut }, duration, codecs) {
    const seconds = duration / 1000;
    const context = new OfflineAudioContext(CHANNELS, Math.ceil(seconds * SAMPLE_RATE), SAMPLE_RATE);
    const buffer = await context.decodeAudioData(await (await fetch(url)).arrayBuffer()).catch(() => undefined);
    if (!buffer) return undefined;
    const [source, rising, falling] = [
      new AudioBufferSourceNode(context, { buffer }),
      new GainNode(context, { gain: volume }),
      new GainNode(context),
    ];
    if (fadeIn) rising.gain.setValueAtTime(0, 0).linearRampToValueAtTime(volume, fadeIn / 1000);
    if (fadeOut)
      falling.gain.setValueAtTime(1, Math.max(0, seconds - fadeOut / 1000)).linearRampToValueAtTime(0, seconds);
    source.connect(rising).connect(falling).connect(context.destination);
    source.start();
    const mixed = await context.startRendering();
    const data = new Float32Array(CHANNELS * mixed.length);
    for (let channel = 0; channel < CHANNELS; channel++)
      data.set(mixed.getChannelData(channel), channel * mixed.length);
    const shape = { sampleRate: SAMPLE_RATE, numberOfChannels: CHANNELS };
    for (const codec of codecs) {
      const config = { codec, bitrate: 128_000, ...shape };
      if (!(await AudioEncoder.isConfigSupported(config)).supported) continue;
      const encoder = new AudioEncoder(callbacks);
      encoder.configure(config);
      encoder.encode(
        new AudioData({ format: "f32-planar", numberOfFrames: mixed.length, timestamp: 0, data, ...shape }),
      );
      await encoder.flush();
      return take();
    }
    return undefined;
  },
};

window.__teasrCoder = coder;
