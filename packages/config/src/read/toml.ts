import { dirname } from "node:path";
import parse from "@iarna/toml/parse-string.js";
import { ConfigError } from "../diagnostics/diagnostic.ts";
import { translateDialects } from "./dialects.ts";
import type { ConfigDocument, Locate } from "./document.ts";
import type { SyntaxMistake } from "./toml-syntax.ts";

const DEEPEST = 64;

export async function readToml(path: string, source: string): Promise<ConfigDocument> {
  const lines = source.split("\n");
  const fail = (mistakes: SyntaxMistake[]): never => {
    throw new ConfigError(
      mistakes.map(({ span, ...rest }) => ({ file: path, ...span, ...rest, sourceLine: lines[span.line - 1] ?? "" })),
    );
  };
  const tooDeep = lineThatNestsTooDeep(source);
  if (tooDeep)
    fail([
      {
        span: { line: tooDeep, column: 1, length: 1 },
        message: `this nests deeper than the limit of ${DEEPEST}`,
        hint: "look for brackets that are never closed",
      },
    ]);

  let written: Record<string, unknown>;
  try {
    written = parse(source);
  } catch {
    // The parser that knows positions and TOML 1.1 is slow to load, so only a file that needs it pays for it.
    const result = (await import("./toml-syntax.ts")).parseLeniently(source);
    written = "data" in result ? result.data : fail(result.mistakes);
  }
  const { data, aliases, asWritten } = translateDialects(written);

  let locating: Promise<Locate> | undefined;
  async function locator(): Promise<Locate> {
    const spanAt = (await import("../diagnostics/positions.ts")).locateInToml(source);
    return (keys, onKey) => {
      const span = spanAt(asWritten(keys), onKey);
      return { file: path, ...span, sourceLine: lines[span.line - 1] ?? "" };
    };
  }
  return { path, folder: dirname(path), data, aliases, locator: () => (locating ??= locator()) };
}

function lineThatNestsTooDeep(source: string): number | undefined {
  let [depth, dots] = [0, 0];
  for (const { 0: token, index } of source.matchAll(
    /"""[\s\S]*?"""|'''[\s\S]*?'''|"(?:[^"\\\n]|\\.){0,5000}"|'[^'\n]*'|#.*|[[\]{}.,=\n]/g,
  )) {
    if (token.length > 1) continue;
    depth = Math.max(0, depth + Number("[{".includes(token)) - Number("]}".includes(token)));
    dots = token === "." ? dots + 1 : 0;
    if (depth + dots > DEEPEST) return source.slice(0, index).split("\n").length;
  }
  return undefined;
}
