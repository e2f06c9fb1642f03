import { existsSync, realpathSync, statSync } from "node:fs";
import { relative, resolve } from "node:path";
import { LIMITS } from "../limits.ts";
import type { ConfigDocument } from "../read/document.ts";
import { readConfigText } from "../read/text.ts";
import { readToml } from "../read/toml.ts";
import { defaults } from "../schema/defaults.ts";
import { NAMED_TABLES, sceneDefaults } from "../schema/file.ts";
import { isTable } from "../schema/values.ts";
import type { Expansion } from "./expansion.ts";
import { Traced } from "./traced.ts";

/** One `[[scenes]]` as written, with the top levels that hold for it, the farthest first. */
export interface Entry {
  scene: Traced;
  tops: Traced[];
  alias?: string;
}

/** A config and all that it includes. */
export interface Project {
  entries: Entry[];
  /** The defaults that hold for every scene. */
  tops: Traced[];
  /** The keys of the whole run, and the presets, steps, variants and sessions of every file. */
  shared: Traced;
}

const isDefault = (key: string): boolean => Object.hasOwn(defaults, key) || Object.hasOwn(sceneDefaults, key);

/**
 * Included scenes come before a file's own. The defaults of a file with scenes hold for those alone, and a file with
 * none gives its defaults to the file that includes it.
 */
export async function readProject(main: ConfigDocument, expansion: Expansion): Promise<Project> {
  const [seen, shared] = [new Set<string>(), new Map<string, Traced>()];

  async function read(file: ConfigDocument, chain: string[]): Promise<Omit<Project, "shared">> {
    const root = new Traced(file.data, { file, path: [] });
    const [tops, entries]: [Traced[], Entry[]] = [[], []];
    for (const pattern of root.get("include").items())
      for (const path of await filesOf(pattern, chain, expansion)) {
        if (seen.has(path)) continue;
        if (seen.add(path).size > LIMITS.includes)
          throw new Error(`${main.path} includes over the limit of ${LIMITS.includes} files. Narrow "include".`);
        expansion.files.add(path);
        const inner = await read(await readToml(path, await readConfigText(path)), [...chain, path]);
        if (inner.entries.length === 0) tops.push(...inner.tops);
        entries.push(...inner.entries);
      }
    tops.push(root.pick(isDefault));
    for (const [key, value] of root.entries())
      if (!isDefault(key) && !(key === "scenes" && Array.isArray(value.value))) share(key, value, shared, expansion);
    for (const [index, scene] of (Array.isArray(file.data.scenes) ? root.get("scenes").items() : []).entries())
      entries.push({ scene, tops: [], alias: file.aliases?.get(index) });
    return { tops, entries: entries.map((entry) => ({ ...entry, tops: [...tops, ...entry.tops] })) };
  }

  const own = await read(main, [existsSync(main.path) ? realpathSync(main.path) : main.path]);
  return { ...own, shared: Traced.table(shared, { file: main, path: [] }) };
}

function share(key: string, value: Traced, shared: Map<string, Traced>, { mistakes }: Expansion): void {
  const known = shared.get(key);
  const refuse = (own: Traced, other: Traced, name: string): void => {
    const message = `[${name}] is already set in ${relative(process.cwd(), other.origin.file.path)}`;
    mistakes.add({ origin: own.origin, onKey: true, message, hint: "remove or rename one of the two" });
  };
  if (key === "include") return;
  if (!known) shared.set(key, value);
  else if (key === "servers") shared.set(key, Traced.list([...known.items(), ...value.items()], known.origin));
  else if (!NAMED_TABLES.includes(key) || !isTable(value.value)) refuse(value, known, key);
  else {
    for (const [name, own] of value.entries())
      if (known.get(name).value !== undefined) refuse(own, known.get(name), `${key}.${name}`);
    shared.set(key, Traced.table([...known.entries(), ...value.entries()], known.origin));
  }
}

/** A pattern passes over the files that led to it, so that `*.toml` can stand beside them. */
async function filesOf(pattern: Traced, chain: string[], expansion: Expansion): Promise<string[]> {
  const refuse = (message: string, hint?: string): [] => {
    expansion.mistakes.at(pattern, message, hint);
    return [];
  };
  if (typeof pattern.value !== "string") return refuse('"include" takes paths in quotes', 'such as "scenes/*.toml"');
  const [written, { folder }] = [pattern.value.replaceAll("\\", "/"), pattern.origin.file];
  const path = resolve(folder, written);
  if (!expansion.mayRead(pattern, path)) return [];
  const info = statSync(path, { throwIfNoEntry: false });
  if (info?.isDirectory()) return refuse(`${written} is a folder`, `write "${written.replace(/\/$/, "")}/*.toml"`);
  if (info && chain.includes(realpathSync(path)))
    return refuse(`${written} includes itself`, 'remove it from "include" here');
  if (info) return [realpathSync(path)];
  const { glob } = await import("tinyglobby");
  const options = { cwd: folder, absolute: true, expandDirectories: false, ignore: "**/node_modules/**" };
  const found = (await glob(written, options)).filter((one) => expansion.mayRead(pattern, one));
  if (found.length === 0) return refuse(`no file matches ${written}`, `it is looked for in ${folder}`);
  return found
    .sort()
    .map((one) => realpathSync(one))
    .filter((one) => !chain.includes(one));
}
