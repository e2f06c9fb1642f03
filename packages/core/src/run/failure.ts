import { mkdir, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import type { Scene } from "@teasr/config";
import { isWithin } from "@teasr/config";
import { cachePath, messageOf } from "@teasr/system";
import { maskPixels } from "@teasr/take";
import { SceneError } from "./capture.ts";
import type { RunContext } from "./context.ts";

export interface Failure {
  message: string;
  /** Of the page as it failed, masked. */
  picture?: Uint8Array;
}

/** Says where in the config a scene failed, and with what on its surface. */
export async function explainFailure(
  error: unknown,
  whole: Scene,
  { config, server, signal, options }: RunContext,
): Promise<Failure> {
  if (signal.aborted) return { message: messageOf(signal.reason) };
  const { step, details, picture } = error instanceof SceneError ? error : ({} as Partial<SceneError>);
  const scene = (error as { part?: Scene }).part ?? whole;
  const [headline, ...rest] = messageOf(error).split("\n");
  const place = `${step ? `step ${step.number} (${step.type}) of ` : ""}scene "${scene.name}"`;
  const diagnostic = await config.diagnose(step?.source ?? scene.source, `${place}: ${headline}`);
  const png = picture && "png" in picture ? (await maskPixels(picture, scene)).png : undefined;
  const target = join(options.errorDir ?? cachePath("errors"), `${scene.name}.png`);
  const path =
    png && (!options.outputRoot || isWithin(options.outputRoot, target)) ? await keep(target, png) : undefined;
  const lines = [diagnostic, ...rest, details, server?.exitMessage(), path && `A picture of the page is at ${path}`];
  return { message: lines.filter(Boolean).join("\n"), picture: png };
}

/** It goes in the cache, under the scene's name: it is not to be committed, and must not pile up. */
async function keep(path: string, png: Uint8Array): Promise<string | undefined> {
  try {
    await mkdir(dirname(path), { recursive: true });
    await writeFile(path, png, { mode: 0o600 });
    return path;
  } catch {
    return undefined;
  }
}
