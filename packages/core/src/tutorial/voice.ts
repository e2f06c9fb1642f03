import { createHash } from "node:crypto";
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { crc32 } from "node:zlib";
import { type Scene, voiceCommand } from "@teasr/config";
import { abortable, cachePath, seconds, within, withLog } from "@teasr/system";
import type { Job } from "../output/job.ts";
import { decodeSound, RATE } from "./sound.ts";

type Voice = NonNullable<Scene["voice"]>;

/** Quieter than this is silence, out of 32,768. */
const SILENCE = 100;
const KEPT_MS = 60 * 86_400_000;

/** A line's samples, in one channel, if it has been spoken before. */
export function keptClip(voice: Voice, text: string): Int16Array | undefined {
  try {
    const [path, now] = [pathFor(voice, text), new Date()];
    const file = readFileSync(path);
    if (file.readUInt32BE() !== crc32(file.subarray(4))) return undefined;
    utimesSync(path, now, now);
    return samplesIn(file.subarray(4));
  } catch {
    return undefined;
  }
}

/** Runs the voice. The text goes to its standard input, and never into its command line. */
export async function speak(voice: Voice, text: string, { services, renderer, signal }: Job): Promise<Int16Array> {
  const [out, family, { timeout }] = [services.owner.tempPath("line.wav"), services.owner.family(), renderer.scene];
  const line = JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);
  const child = await family.start(voiceCommand(voice.command, out), { cwd: voice.folder, input: true });
  try {
    child.stdin.on("error", () => {}).end(`${text}\n`);
    const late = `the voice took over ${seconds(timeout)} to say ${line}. Raise "scene_timeout".`;
    const status = await abortable(within(timeout, child.exited, late), signal);
    const fail = (problem: string): never => {
      throw new Error(withLog(`the voice \`${voice.command}\` ${problem}`, child.log()));
    };
    if (status)
      fail(`exited with status ${status} for ${line}.${status === 127 ? " Is it installed and on PATH?" : ""}`);
    if (!existsSync(out)) fail(`wrote no file for ${line}. It must write its sound to {{out}}.`);
    const raw = await decodeSound(out, 1, services).catch(() =>
      fail(`wrote no sound that ffmpeg can read for ${line}.`),
    );
    const all = samplesIn(readFileSync(raw));
    rmSync(raw);
    // Some voices begin with a pause, which would part a line from its caption.
    const isHeard = (sample: number): boolean => Math.abs(sample) > SILENCE;
    if (!all.some(isHeard) && /[\p{L}\p{N}]/u.test(text))
      fail(`wrote only silence for ${line}. Does it read standard input?`);
    const clip = all.slice(Math.max(0, all.findIndex(isHeard) - RATE / 500), all.findLastIndex(isHeard) + RATE / 50);
    keep(pathFor(voice, text), Buffer.from(clip.buffer));
    return clip;
  } finally {
    await family.end();
    rmSync(out, { force: true });
  }
}

function keep(path: string, bytes: Buffer): void {
  try {
    const folder = cachePath("voice");
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    for (const old of readdirSync(folder).map((name) => join(folder, name)))
      if (statSync(old).mtimeMs < Date.now() - KEPT_MS) rmSync(old);
    const [sum, draft] = [Buffer.alloc(4), `${path}.${process.pid}`];
    sum.writeUInt32BE(crc32(bytes));
    writeFileSync(draft, Buffer.concat([sum, bytes]));
    renameSync(draft, path);
  } catch {
    // With no cache, the line is only spoken again.
  }
}

/** The folder counts, since a command may be a project's own script. */
function pathFor({ command, folder }: Voice, text: string): string {
  return cachePath(
    "voice",
    createHash("sha256")
      .update(JSON.stringify([command, folder, text]))
      .digest("hex"),
  );
}

function samplesIn(bytes: Buffer): Int16Array {
  return new Int16Array(Uint8Array.from(bytes).buffer, 0, bytes.length >> 1);
}
