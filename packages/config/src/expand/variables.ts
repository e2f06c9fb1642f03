import { readFileSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { LIMITS } from "../limits.ts";
import { decodeText } from "../read/text.ts";
import { isTable } from "../schema/values.ts";
import type { Expansion } from "./expansion.ts";
import type { Traced } from "./traced.ts";

const DEEPEST = 64;

/** The variables in reach of some value: those of each table that declares any, the nearest last. */
export class Scope {
  constructor(private readonly tables: Map<string, string>[] = []) {}

  get(name: string): string | undefined {
    return this.tables.findLast((table) => table.has(name))?.get(name);
  }

  names(): string[] {
    return [...new Set(this.tables.flatMap((table) => [...table.keys()]))];
  }

  and(...tables: Map<string, string>[]): Scope {
    return new Scope([...this.tables, ...tables]);
  }
}

/** Reads `vars` and `with`. It remembers every name that the config declares anywhere. */
export class Variables {
  readonly declared = new Set<string>();
  private readonly files = new Map<string, Map<string, string>>();

  constructor(private readonly expansion: Expansion) {}

  /** A table, or the path of a JSON file. The names of nested values are dotted. */
  read(vars: Traced): Map<string, string> {
    const { value } = vars;
    if (typeof value === "string")
      return this.readFile(vars, resolve(vars.origin.file.folder, value.replaceAll("\\", "/")));
    if (value !== undefined && !isTable(value))
      this.expansion.mistakes.at(
        vars,
        "variables are a table, or the path of a JSON file",
        'such as { who = "guest" }',
      );
    return this.flatten(isTable(value) ? value : {});
  }

  private readFile(vars: Traced, path: string): Map<string, string> {
    const { expansion, files } = this;
    if (!files.has(path)) {
      const data = expansion.mayRead(vars, path) ? jsonIn(path) : {};
      if (typeof data === "string") expansion.mistakes.at(vars, `${vars.value} ${data}`);
      expansion.files.add(path);
      files.set(path, this.flatten(typeof data === "string" ? {} : data));
    }
    return files.get(path) as Map<string, string>;
  }

  private flatten(table: object, prefix = "", found = new Map<string, string>(), depth = 0): Map<string, string> {
    for (const [key, value] of Object.entries(table) as [string, unknown][]) {
      if (value instanceof Date) found.set(prefix + key, value.toISOString());
      else if (typeof value !== "object") found.set(prefix + key, String(value));
      else if (value !== null && depth < DEEPEST) this.flatten(value, `${prefix}${key}.`, found, depth + 1);
    }
    for (const name of depth === 0 ? found.keys() : []) this.declared.add(name);
    return found;
  }
}

/** The file's object, or what is wrong with it. */
function jsonIn(path: string): object | string {
  const info = statSync(path, { throwIfNoEntry: false });
  if (!info?.isFile()) return `does not exist at ${path}`;
  if (info.size > LIMITS.fileBytes) return "is over the limit of 4 MB";
  try {
    const data: unknown = JSON.parse(decodeText(readFileSync(path)));
    return isTable(data) ? data : 'must hold a JSON object, such as { "save": "Speichern" }';
  } catch (error) {
    // The parser's own message quotes the file, which may hold anything.
    const position = /at position \d+/.exec((error as Error).message)?.[0];
    return `is not JSON${position ? `, ${position}` : ""}`;
  }
}
