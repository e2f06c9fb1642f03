import { resolve } from "node:path";
import { ConfigError } from "./diagnostics/diagnostic.ts";
import { readConfigText } from "./read/text.ts";
import { readToml } from "./read/toml.ts";
import type { Catalog, Overrides } from "./resolve/context.ts";
import { type Config, resolveDocument } from "./resolve/document.ts";
import type { Table } from "./schema/values.ts";
import { isTape } from "./tape/parse.ts";
import { readTape } from "./tape/read.ts";
import { writeToml } from "./write-toml.ts";

export async function loadConfig(path: string, catalog: Catalog, overrides: Overrides = {}): Promise<Config> {
  return parseConfig(path, await readConfigText(resolve(path)), catalog, overrides);
}

/** The config that the file would be with this text. */
async function parseConfig(path: string, text: string, catalog: Catalog, overrides: Overrides = {}): Promise<Config> {
  const read = /\.tape$/i.test(path) || isTape(text) ? readTape : readToml;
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
      if (
        !(error instanceof ConfigError) ||
        error.diagnostics.some(({ file, line }) => line <= lines || file !== resolve(path))
      )
        throw error;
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
