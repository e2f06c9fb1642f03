import { type Config, readConfigText, type Scene } from "@teasr/config";
import { Secrets } from "@teasr/take";
import type { PreviewStep } from "./state.ts";

const MOST_STEPS = 2000;
const MOST_LINES = 16;

/** Each scene's steps, with the lines that they were written on. */
export async function writtenSteps(config: Config, scenes: Scene[]): Promise<Map<string, PreviewStep[]>> {
  const lists = scenes.map(({ steps }) => steps.slice(0, MOST_STEPS));
  const places = await Promise.all(lists.flat().map(({ source }) => config.placeOf(source)));
  const files = new Map<string, string[]>();
  for (const { file } of places) if (!files.has(file)) files.set(file, (await readConfigText(file)).split("\n"));
  const textAt = (file: string, line: number, column: number): string => {
    const [first = "", ...rest] = files.get(file)?.slice(line - 1, line + MOST_LINES) ?? [];
    const table = inlineTableAt([first.slice(column - 1), ...rest].map((one) => one.trim()).join("\n"));
    if (table) return table;
    // A step that is a table of its own has its keys below its header.
    const keys = rest.slice(
      0,
      [...rest, ""].findIndex((one) => /^\s*(\[|$)/.test(one)),
    );
    return (/^\s*\[\[/.test(first) ? keys : [first]).map((one) => one.trim()).join("\n");
  };
  return new Map(
    scenes.map((scene, index) => {
      const secrets = new Secrets(scene.redact);
      const steps = lists[index]?.map((step): PreviewStep => {
        const { file = config.path, line = 1, column = 1 } = places.shift() ?? {};
        const isScripted = step.source.at(-1) === "script";
        const text = isScripted ? (step.type === "run" ? step.command : "") : textAt(file, line, column);
        return {
          number: step.number,
          type: step.type,
          hidden: step.hidden,
          line,
          text: secrets.maskMessage(text).slice(0, 2000),
        };
      });
      return [scene.name, steps ?? []];
    }),
  );
}

/** The `{ … }` that `text` begins with, or all of it if that goes on further. */
function inlineTableAt(text: string): string | undefined {
  if (!text.startsWith("{")) return undefined;
  let depth = 0;
  for (const { 0: token, index } of text.matchAll(
    /"""[\s\S]*?"""|'''[\s\S]*?'''|"(?:[^"\\]|\\.)*"|'[^']*'|#.*|[{}]/g,
  )) {
    depth += Number(token === "{") - Number(token === "}");
    if (depth === 0) return text.slice(0, index + 1);
  }
  return text;
}
