import { mkdir, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import type { Config, Scene } from "@teasr/config";
import { ConfigError, formatDiagnostic, isWithin, positionOf, withExcerpt } from "@teasr/config";
import { cachePath, messageOf } from "@teasr/system";
import { maskPixels, type Secrets } from "@teasr/take";
import { HookError } from "../app/hooks.ts";
import { SceneError } from "./capture.ts";
import type { RunContext } from "./context.ts";
import type { Failure } from "./report-details.ts";

/** Says where in the config a scene failed, and with what on its surface. */
export async function explainFailure(
  error: unknown,
  whole: Scene,
  secrets: Secrets,
  { config, app, signal, options }: Pick<RunContext, "config" | "app" | "signal" | "options">,
): Promise<Failure> {
  if (signal.aborted) return { describe: () => secrets.maskMessage(messageOf(signal.reason)) };
  const { step, details, picture } = error instanceof SceneError ? error : ({} as Partial<SceneError>);
  const scene = (error as { part?: Scene }).part ?? whole;
  const [headline, ...rest] = messageOf(error).split("\n");
  const summary = `${placeOf(error, whole)}: ${headline}`;
  const source = error instanceof HookError ? error.hook.source : (step?.source ?? scene.source);
  const diagnostic = await config.diagnose(source, summary);
  const png = picture && "png" in picture ? (await maskPixels(picture, scene)).png : undefined;
  const target = join(options.errorDir ?? cachePath("errors"), `${scene.name}.png`);
  const path =
    png && (!options.outputRoot || isWithin(options.outputRoot, target)) ? await keep(target, png) : undefined;
  const body = [...rest, details, ...app.servers.map(({ exitMessage }) => exitMessage())];
  const position = diagnostic && positionOf(diagnostic);
  return {
    describe(without) {
      const format = without === "position" ? withExcerpt : formatDiagnostic;
      const head = diagnostic && without !== "source" ? format(diagnostic) : summary;
      const tail = path && without !== "picture" && `A picture of the page is at ${path}`;
      return app.log.mask(secrets.maskMessage([head, ...body, tail].filter(Boolean).join("\n")));
    },
    position: position && { ...position, file: secrets.maskMessage(position.file) },
    step: step?.number,
    picture: png,
    picturePath: path,
  };
}

/** The step and the scene, or the session, in which something failed. */
export function placeOf(error: unknown, whole: Scene): string {
  const [step, scene] = [error instanceof SceneError && error.step, (error as { part?: Scene }).part ?? whole];
  const kind = scene.type === "web" && scene.isSession ? "session" : "scene";
  return `${step ? `step ${step.number} (${step.type}) of ` : ""}${kind} "${scene.name}"`;
}

/** The failure of a hook that belongs to no one scene, at its line. */
export async function explainHook(error: unknown, config: Config): Promise<unknown> {
  if (!(error instanceof HookError)) return error;
  const [headline = "", ...log] = error.message.split("\n");
  const diagnostic = await config.diagnose(error.hook.source, headline);
  return diagnostic ? new ConfigError([{ ...diagnostic, trail: undefined, log: log.join("\n") }]) : error;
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
