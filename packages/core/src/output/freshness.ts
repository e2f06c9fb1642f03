import { readdirSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import type { Output, Scene } from "@teasr/config";
import { isDamaged } from "@teasr/encoder";
import { Freshness, type FreshnessInput, fingerprintIn, inputPathsOf } from "@teasr/freshness";
import type { Renderer } from "@teasr/render";
import { readInput } from "@teasr/system";
import { playerWords } from "../tutorial/documents.ts";

export function freshnessOf(renderer: Renderer): Freshness {
  return new Freshness(capturedBy(renderer));
}

/** The bytes that a verdict on an output goes by. Undefined if they cannot be read, which makes it stale. */
export async function readExisting({ format, path }: Output): Promise<Buffer | undefined> {
  try {
    return await readFile(mainFileOf(format, path));
  } catch {
    return undefined;
  }
}

/** Whether one of the scene's files has a fingerprint that knows a film's frames only by the bytes of their screenshots. */
export async function hasOlderFile(scene: Scene): Promise<boolean> {
  for (const output of scene.outputs.filter(({ film }) => film || scene.type === "reel"))
    if ((fingerprintIn(await readExisting(output), output)?.version ?? 3) < 3) return true;
  return false;
}

/** Whether an output's file, or any in its folder of frames, cannot be shown. */
export async function isOutputDamaged({ format, path }: Output, file: Buffer | undefined): Promise<boolean> {
  if (!file || format !== "frames") return file !== undefined && isDamaged(format, file);
  for (const name of readdirSync(path).filter((one) => one.endsWith(".png")))
    if (await isDamaged("png", await readFile(join(path, name)))) return true;
  return false;
}

/** The file that holds an output's fingerprint. In a folder of frames that is the first. */
export function mainFileOf(format: Output["format"], path: string): string {
  if (format !== "frames") return path;
  const frames = readdirSync(path).filter((name) => name.endsWith(".png"));
  return join(path, frames.sort()[0] ?? "");
}

function capturedBy(renderer: Renderer): FreshnessInput {
  const { scene, take, spool, parts, typeface, signal } = renderer;
  return {
    scene,
    take,
    spool,
    signal,
    parts: parts?.map(capturedBy),
    system: `${process.platform}-${process.arch}`,
    userFonts: typeface.userFonts.map(({ family }) => family),
    edit: () => renderer.edit(),
    words: () => playerWords(renderer),
    inputs: () => Promise.all(inputPathsOf(scene).map(readInput)),
  };
}
