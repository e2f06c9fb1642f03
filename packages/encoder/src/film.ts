import type { Writable } from "node:stream";
import type { Frame, Rect, Size } from "./frame.ts";

export interface FilmEncoder {
  /** Resolves once the frame's bitmap is free to be drawn over, so a slow encoder slows its source. */
  add(frame: Frame): Promise<void>;
  finish(): Promise<void>;
  /** Lets go of files and processes after a failure. The caller removes what was written. */
  abort(): Promise<void>;
}

export type Codec = "h264" | "hevc" | "av1" | "vp9";

export interface FilmOptions extends Size {
  path: string;
  fps: number;
  /** The whole film's, in milliseconds. */
  duration: number;
  /** From 1 to 100. */
  quality?: number;
  fast?: boolean;
  repeat?: number;
  /** With a maker's name, as in `h264-nvenc`, it asks for hardware. */
  codec?: Codec | `${Codec}-${string}`;
  /** Colours as `#rrggbb` that must survive a palette exactly. */
  exactColors: string[];
  /** What shows through transparent pixels in a format that has none. */
  matte: string;
  audio?: { file: string; volume: number; fadeIn: number; fadeOut: number };
  /** The path of a file of chapters, in ffmpeg's own format for metadata. */
  chapters?: string;
  warn(message: string): void;
  /** ffmpeg, or where there is none a browser. */
  videoTool: () => Promise<Ffmpeg | WebCodecs>;
}

/** Takes a video's pictures, each with its time in ticks of the frame rate. `changed` holds all that differs from the last. */
export interface VideoSink {
  /** Whether it takes 4:4:4 chroma, and not 4:2:0. */
  isFull?: boolean;
  send(picture: { data: Uint8Array; width: number; height: number }, tick: number, changed: Rect): Promise<void>;
  /** `end` is the tick at which the last picture goes. */
  finish(end: number): Promise<void>;
  abort(): Promise<void>;
}

/** A piece of encoded video or sound. Times are in microseconds. */
export interface Packet {
  data: Uint8Array;
  isKey: boolean;
  timestamp: number;
  duration: number;
  /** What a decoder needs, with the first piece. */
  config?: { codec: string; description?: Uint8Array; sampleRate?: number; numberOfChannels?: number };
}

/** A browser's own encoders. */
export interface WebCodecs {
  open(): Promise<{
    /** False if the browser does not support these settings. With `quantizer`, the bit rate is ignored. */
    configure(settings: Size & { codec: string; fps: number; bitrate: number; quantizer?: number }): Promise<boolean>;
    /** Writes `patches` into its picture, encodes that, and returns what is ready. */
    encode(patches: [offset: number, bytes: Uint8Array][], timestamp: number, isKey: boolean): Promise<Packet[]>;
    flush(): Promise<Packet[]>;
    /**
     * Encodes the sound in the first of `codecs` that the browser supports. Undefined if it cannot read the file's
     * sound.
     */
    sound(audio: NonNullable<FilmOptions["audio"]>, duration: number, codecs: string[]): Promise<Packet[] | undefined>;
    /** How long a sound file plays, or 0 if it cannot be read. */
    lengthOf(file: string): Promise<number>;
    close(): Promise<void>;
  }>;
}

/** The caller owns every child process, so it starts this one too. */
export interface Ffmpeg {
  encoders: ReadonlySet<string>;
  major: number;
  start(args: string[]): Promise<{
    stdin: Writable;
    /** Rejects with ffmpeg's own message if it fails. */
    done: Promise<void>;
    stop(): Promise<void>;
  }>;
}
