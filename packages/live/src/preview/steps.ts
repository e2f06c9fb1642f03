import { type Config, readConfigText, type Scene } from "@teasr/config";
import { Secrets } from "@teasr/take";
import type { PreviewStep } from "./state.ts";

const MOST_STEPS = 2000;
const MOST_LINES = 8;

/** Each scene's steps, with the lines that they were written on. */
export async function writtenSteps(config: Config, scenes: Scene[]): Promise<Map<string, PreviewStep[]>> {
  const lists = scenes.map(({ steps }) => steps.slice(0, MOST_STEPS));
  const places = await Promise.all(lists.flat().map(({ source }) => config.placeOf(source)));
  const files = new Map<string, string[]>();
  for (const { file } of places) if (!files.has(file)) files.set(file, (await readConfigText(file)).split("\n"));
  const textAt = (file: string, line: number): string => {
    const [first = "", ...rest] = files.get(file)?.slice(line - 1, line + MOST_LINES) ?? [];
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
        const { file = config.path, line = 1 } = places.shift() ?? {};
        const isScripted = step.source.at(-1) === "script";
        const text = isScripted ? (step.type === "run" ? step.command : "") : textAt(file, line).replace(/,$/, "");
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
