import { existsSync } from "node:fs";
import { chmod } from "node:fs/promises";
import { join } from "node:path";
import { cachePath } from "../cache.ts";
import type { Owner } from "../process/owner.ts";
import { fetchPackage } from "./npm.ts";
import { which } from "./which.ts";

const PINNED: Record<string, [version: string, integrity: string]> = {
  "linux-x64": [
    "4.1.0",
    "sha512-Y5BWhGLU/WpQjOArNIgXD3z5mxxdV8c41C+U15nsE5yF8tVcdCGet5zPs5Zy3Ta6bU7haGpIzryutqCGQA/W8A==",
  ],
  "linux-arm64": [
    "4.1.4",
    "sha512-dljEqAOD0oIM6O6DxBW9US/FkvqvQwgJ2lGHOwHDDwu/pX8+V0YsDL1xqHbj1DMX/+nP9rxw7G7gcUvGspSoKg==",
  ],
  "darwin-x64": [
    "4.1.0",
    "sha512-Z4EyG3cIFjdhlY8wI9aLUXuH8nVt7E9SlMVZtWvSPnm2sm37/yC2CwjUzyCQbJbySnef1tQwGG2Sx+uWhd9IAw==",
  ],
  "darwin-arm64": [
    "4.1.5",
    "sha512-hYqTiP63mXz7wSQfuqfFwfLOfwwFChUedeCVKkBtl/cliaTM7/ePI9bVzfZ2c+dWu3TqCwLDRWNSJ5pqZl8otA==",
  ],
  "win32-x64": [
    "4.1.0",
    "sha512-Drt5u2vzDnIONf4ZEkKtFlbvwj6rI3kxw1Ck9fpudmtgaZIHD4ucsWB2lCZBXRxJgXR+2IMSti+4rtM4C4rXgg==",
  ],
};
const SYSTEM = `${process.platform}-${process.arch}`;
const PROGRAM = process.platform === "win32" ? "ffmpeg.exe" : "ffmpeg";

const pinnedPath = (): string => cachePath(`ffmpeg-${SYSTEM}-${PINNED[SYSTEM]?.[0]}`, PROGRAM);

export function findFfmpeg(): string | undefined {
  const named = process.env.TEASR_FFMPEG;
  if (!named) return which("ffmpeg") ?? (existsSync(pinnedPath()) ? pinnedPath() : undefined);
  const path = which(named);
  if (!path)
    throw new Error(
      `TEASR_FFMPEG names ${named}, which is not a program. Correct it, or unset it to let teasr find ffmpeg.`,
    );
  return path;
}

export async function fetchFfmpeg(owner: Owner, say: (message: string) => void): Promise<string> {
  const [version, integrity] = PINNED[SYSTEM] ?? [];
  const advice = "Install ffmpeg, or name it in TEASR_FFMPEG.";
  if (!version) throw new Error(`MP4 and WebM need ffmpeg, and teasr knows no build of it for ${SYSTEM}. ${advice}`);
  say(`fetching ffmpeg into ${cachePath()}, once`);
  const prepare = async (unpacked: string): Promise<string> => {
    await chmod(join(unpacked, PROGRAM), 0o755);
    return join(unpacked, PROGRAM);
  };
  const spec = `@ffmpeg-installer/${SYSTEM}@${version}`;
  await fetchPackage({ spec, integrity, target: pinnedPath(), prepare }, owner).catch((error: Error) => {
    throw new Error(`MP4 and WebM need ffmpeg. ${advice}\n${error.message}`);
  });
  return pinnedPath();
}
