import { resolve } from "node:path";
import { expandDeck } from "../deck/sources.ts";
import { ConfigError, type Diagnostic, type Place } from "../diagnostics/diagnostic.ts";
import type { KeyPath, Mistake } from "../diagnostics/mistake.ts";
import { ExpandedConfig, type ExpandedScene } from "../expand/expand.ts";
import { Expansion, TooLarge } from "../expand/expansion.ts";
import { diagnosticOf, Findings } from "../expand/findings.ts";
import type { ConfigDocument } from "../read/document.ts";
import type { Scene, Server, WebScene } from "../scene.ts";
import { defaults } from "../schema/defaults.ts";
import type { WrittenSettings } from "../schema/file.ts";
import type { Table } from "../schema/values.ts";
import { type Catalog, type Overrides, Resolver } from "./context.ts";
import { type DocsRule, resolveDocs } from "./docs.ts";
import { resolveVariants, type Surroundings } from "./scene.ts";
import { resolveScenes } from "./scenes.ts";
import { scriptOf } from "./script.ts";
import { resolveServers } from "./servers.ts";
import type { SceneSource } from "./source.ts";
import { Validator } from "./validator.ts";

export interface Config {
  path: string;
  /** The files that it includes, and those of its variables. */
  files: string[];
  outputDir: string;
  docs: DocsRule[];
  /** Whether flags have changed which files its scenes come to, and where those go. */
  hasOtherFiles: boolean;
  hasOtherFolder: boolean;
  servers: Server[];
  /** What a web scene's path joins. */
  serverUrl?: string;
  scenes: Scene[];
  /** Keys that do nothing, and local files and environment variables that are named and do not exist. */
  warnings(): Promise<Diagnostic[]>;
  /** Points a message at the place where a scene or step was written. Undefined if there is no file. */
  diagnose(source: KeyPath, message: string): Promise<Diagnostic | undefined>;
  placeOf(source: KeyPath): Promise<Place>;
}

/** Expands, validates and resolves a file. It throws all its mistakes together. */
export async function resolveDocument(
  document: ConfigDocument,
  catalog: Catalog,
  overrides: Overrides,
): Promise<Config> {
  const expansion = new Expansion(overrides.confine?.root);
  try {
    const config = await resolveExpanded(
      document,
      await ExpandedConfig.of(document, expansion),
      expansion,
      catalog,
      overrides,
    );
    if (expansion.mistakes.all.length === 0) return config;
  } catch (error) {
    if (!(error instanceof TooLarge)) throw error;
  }
  throw new ConfigError(await expansion.mistakes.explain());
}

async function resolveExpanded(
  document: ConfigDocument,
  expanded: ExpandedConfig,
  { mistakes, files }: Expansion,
  catalog: Catalog,
  overrides: Overrides,
): Promise<Config> {
  const resolver = new Resolver(document.folder, catalog, overrides, {
    folderOf: (path) => expanded.trace(path).origin.file.folder,
    isInherited: (path) => Boolean(expanded.trace(path).origin.isInherited),
  });
  const validator = new Validator(expanded, resolver);
  const shared = validator.shared();
  if (shared && expanded.scenes.length === 0)
    resolver.mistake([], "there are no scenes", 'add [[scenes]] with a "type"');
  const servers = resolveServers(shared ?? {}, resolver);
  const writtenDir = shared?.output?.dir ?? "teasr-output";
  const outputDir = overrides.outputDir ?? resolver.path(writtenDir, ["output", "dir"]);
  const docs = resolveDocs(shared ?? {}, resolver);
  const serverUrl = servers.find(({ url }) => !url.startsWith("tcp:"))?.url;
  // Where the settings could not be read, a dummy server URL keeps each scene's path from being reported as well.
  const surroundings: Surroundings = { serverUrl: shared ? serverUrl : "http://localhost", sessions: new Map() };

  function sourceOf(one: ExpandedScene): SceneSource | undefined {
    const settings: WrittenSettings = { ...overrides.defaults, ...validator.top(one), output: shared?.output };
    const written = validator.scene(one);
    const top = one.top.pick((key) => Object.hasOwn(defaults, key)).value as Table;
    const [script, warnings] = [scriptOf(top, one.scene.value, overrides), one.warnings.map(({ message }) => message)];
    return written && { ...one, written, settings, resolver, script, warnings };
  }

  for (const [name, one] of expanded.sessions)
    surroundings.sessions.set(name, resolveSession(sourceOf(one), surroundings));
  const sources: SceneSource[] = [];
  for (const one of expanded.scenes) {
    const source = sourceOf(one);
    if (source?.written.type === "file" && source.written.slides)
      sources.push(...(await expandDeck({ ...source, written: source.written }, one, expanded)));
    else if (source) sources.push(source);
  }
  validator.unusedSteps();
  resolver.inputs.length = 0;
  const scenes = resolveScenes(sources, outputDir, surroundings);

  const found = ({ path, ...wording }: Mistake) => ({ ...wording, ...expanded.trace(path) });
  for (const mistake of resolver.mistakes) if (!validator.follows(mistake)) mistakes.add(found(mistake));
  return {
    path: document.path,
    files: [...files],
    outputDir,
    docs,
    hasOtherFiles: Boolean(overrides.formats || overrides.colorSchemes),
    hasOtherFolder:
      outputDir !== resolve(resolver.origins.folderOf(["output", "dir"]), writtenDir) && Boolean(overrides.outputDir),
    servers,
    serverUrl,
    scenes,
    warnings() {
      const warnings = new Findings();
      for (const warning of [...expanded.warnings, ...resolver.warnings.map(found)]) warnings.add(warning);
      return warnings.explain();
    },
    diagnose: (path, message) => diagnosticOf(found({ path, message })),
    placeOf: (path) => diagnosticOf(found({ path, message: "" })),
  };
}

/** Of a list of viewports, the first signs in. */
function resolveSession(source: SceneSource | undefined, surroundings: Surroundings): WebScene | undefined {
  if (!source) return undefined;
  const { resolver, written, warnings } = source;
  resolver.inputs.length = 0;
  const [scene] = resolveVariants(source, surroundings) as [WebScene];
  const [inputs, unsetVariables] = [resolver.inputs.splice(0), resolver.unset.splice(0)];
  resolver.sessionSecrets.push(...resolver.secrets.splice(0));
  return { ...scene, name: written.name ?? "", isSession: true, density: 1, inputs, unsetVariables, warnings };
}
