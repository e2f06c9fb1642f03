import { resolve } from "node:path";
import * as z from "zod";
import { expandDeck } from "./deck/sources.ts";
import { ConfigError, type Diagnostic } from "./diagnostics/diagnostic.ts";
import { mistakesFromIssues } from "./diagnostics/from-zod.ts";
import { type KeyPath, valueAt } from "./diagnostics/mistake.ts";
import { LIMITS } from "./limits.ts";
import type { ConfigDocument } from "./read/document.ts";
import { readConfigText } from "./read/text.ts";
import { readToml } from "./read/toml.ts";
import { type Catalog, type Overrides, Resolver } from "./resolve/context.ts";
import { resolveScenes } from "./resolve/scenes.ts";
import { scriptOf } from "./resolve/script.ts";
import type { SceneSource } from "./resolve/source.ts";
import { resolveUrl } from "./resolve/url.ts";
import type { Scene, Server } from "./scene.ts";
import { settingsShape, type WrittenSettings } from "./schema/file.ts";
import { sceneSchema } from "./schema/scenes.ts";
import { type Table, table } from "./schema/values.ts";
import { readTape } from "./tape/read.ts";
import { writeToml } from "./write-toml.ts";

export interface Config {
  path: string;
  outputDir: string;
  server?: Server;
  scenes: Scene[];
  /** Keys that do nothing, and local files and environment variables that are named and do not exist. */
  warnings(): Promise<Diagnostic[]>;
  /** Points a message at the place where a scene or step was written. Undefined if there is no file. */
  diagnose(source: KeyPath, message: string): Promise<Diagnostic | undefined>;
  /** The line on which each was written, from 1. */
  linesOf(sources: KeyPath[]): Promise<number[]>;
}

export async function loadConfig(path: string, catalog: Catalog, overrides: Overrides = {}): Promise<Config> {
  return parseConfig(path, await readConfigText(resolve(path)), catalog, overrides);
}

/** The config that the file would be with this text. */
async function parseConfig(path: string, text: string, catalog: Catalog, overrides: Overrides = {}): Promise<Config> {
  const read = /\.tape$/i.test(path) ? readTape : readToml;
  return resolveDocument(await read(resolve(path), text), catalog, overrides);
}

/**
 * The config that the file's text would be with one more scene. Mistakes in that scene are thrown with no line number.
 */
export function withScene(
  path: string,
  text: string,
  scene: Table,
  catalog: Catalog,
  overrides: Overrides = {},
): Promise<Config> {
  return parseConfig(path, appended(text, writeToml({ scenes: [scene] })), catalog, overrides).catch(
    (error: unknown) => {
      const lines = text.trimEnd() ? text.trimEnd().split("\n").length : 0;
      if (!(error instanceof ConfigError) || error.diagnostics.some(({ line }) => line <= lines)) throw error;
      throw new Error(
        error.diagnostics.map(({ message, hint }) => (hint ? `${message}; ${hint}` : message)).join("\n"),
      );
    },
  );
}

export function appended(text: string, toml: string): string {
  return text.trimEnd() ? `${text.trimEnd()}\n\n${toml}` : toml;
}

/** A config that was never a file. Its mistakes point into the TOML that it would be. */
export async function configOf(
  data: Parameters<typeof writeToml>[0],
  folder: string,
  catalog: Catalog,
  overrides: Overrides = {},
): Promise<Config> {
  const config = await resolveDocument(await readToml(resolve(folder, "(scene)"), writeToml(data)), catalog, overrides);
  return { ...config, diagnose: async () => undefined };
}

/** A tape as TOML that gives the same pictures from the working directory. */
export async function importTape(path: string, catalog: Catalog): Promise<string> {
  const document = await readTape(resolve(path), await readConfigText(path));
  await resolveDocument(document, catalog, {});
  return writeToml(document.data);
}

export async function resolveDocument(
  document: ConfigDocument,
  catalog: Catalog,
  overrides: Overrides,
): Promise<Config> {
  const { data } = document;
  refuseLongScripts(document);
  const resolver = new Resolver(document.folder, catalog, overrides);

  const misspelt = new Set<string>();

  // Parts are checked one by one, so that a mistake in one does not hide those that resolving finds in the others.
  function check<Output>(schema: z.ZodType<Output>, value: unknown, at: KeyPath): Output | undefined {
    const result = schema.safeParse(value);
    if (!result.success)
      for (const mistake of mistakesFromIssues(result.error.issues, data, at, overrides.placeDetail))
        resolver.mistakes.push(mistake);
    const strays = result.error?.issues.flatMap((issue) => (issue.code === "unrecognized_keys" ? [issue] : [])) ?? [];
    if (strays.length === 0 || at.length === 0) return result.data;
    // Without its unknown keys, the rest of a scene can still be looked at.
    const rest = structuredClone(value);
    for (const { path, keys } of strays) {
      for (const key of keys) Reflect.deleteProperty(valueAt(rest, path as KeyPath) as object, key);
      misspelt.add([...at, ...path].join());
    }
    return schema.safeParse(rest).data;
  }

  const top = check(table({ ...settingsShape, scenes: z.array(z.unknown()).optional() }), data, []);
  const settings: WrittenSettings = top ?? {};
  const written: unknown[] = Array.isArray(data.scenes) ? data.scenes : [];
  if (top && written.length === 0) resolver.mistake([], "there are no scenes", 'add [[scenes]] with a "type"');
  if (written.length > LIMITS.scenes) resolver.mistake(["scenes"], `the scenes are over the limit of ${LIMITS.scenes}`);
  const sources: SceneSource[] = [];
  for (const [index, value] of written.slice(0, LIMITS.scenes).entries()) {
    const at = ["scenes", index];
    const scene = check(sceneSchema, value, at);
    if (!scene) {
      resolver.unread.add(valueAt(value, ["name"]));
      continue;
    }
    const source = {
      settings,
      at,
      resolver,
      alias: document.aliases?.get(index),
      script: scriptOf(data, value, overrides),
    };
    if (scene.type === "file" && scene.slides)
      sources.push(...(await expandDeck({ ...source, written: scene }, value as Record<string, unknown>)));
    else sources.push({ ...source, written: scene });
  }

  const server = resolveServer(settings, resolver);
  const outputDir = overrides.outputDir ?? resolver.path(settings.output?.dir ?? "teasr-output", ["output", "dir"]);
  // Where the settings could not be read, a dummy server URL keeps each scene's path from being reported as well.
  resolver.inputs.length = 0;
  const scenes = resolveScenes(sources, outputDir, top ? server?.url : "http://localhost");
  // A table with a misspelt key is not also reported as missing that key.
  const mistakes = resolver.mistakes.filter(({ path }) => !misspelt.has(path.join()));
  if (mistakes.length > 0) throw new ConfigError(await document.explain(mistakes));
  return {
    path: document.path,
    outputDir,
    server,
    scenes,
    warnings: () => document.explain(resolver.warnings),
    diagnose: async (path, message) => (await document.explain([{ path, message }]))[0],
    async linesOf(paths) {
      const found = await document.explain(paths.map((path, index) => ({ path, message: String(index) })));
      return found.sort((a, b) => Number(a.message) - Number(b.message)).map(({ line }) => line);
    },
  };
}

/** It takes seconds just to check so many steps, or to find their place in the file. */
function refuseLongScripts({ data, path }: ConfigDocument): void {
  for (const [index, scene] of (Array.isArray(data.scenes) ? data.scenes : []).entries()) {
    const steps = valueAt(scene, ["interactions"]);
    if (Array.isArray(steps) && steps.length > LIMITS.steps)
      throw new Error(
        `${path}: scene ${index + 1} has ${steps.length} steps, over the limit of ${LIMITS.steps}. Split it into several scenes.`,
      );
  }
}

function resolveServer({ server }: WrittenSettings, resolver: Resolver): Server | undefined {
  if (!server) return undefined;
  const url = resolveUrl(server.url, undefined, ["server", "url"], resolver);
  if (/^(file|data|about):/.test(url))
    resolver.mistake(["server", "url"], "a server's URL starts with http:// or https://");
  if (!server.command && (server.cwd || Object.keys(server.env).length > 0))
    resolver.mistake(["server"], '"cwd" and "env" in [server] are for its "command", which is not set');
  return { ...server, url, cwd: resolver.input(server.cwd ?? ".", ["server", "cwd"]) };
}
