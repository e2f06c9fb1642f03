import { didYouMean } from "../diagnostics/suggest.ts";
import type { Table } from "../schema/values.ts";

const FORMS = { goto: "URL", click: "SELECTOR", type: 'SELECTOR "TEXT"', wait: "TIME" };
const PAUSE = { type: "wait", duration: 500 };

/** The web scene of a `web run` block. Its lines are directions such as `# @click SELECTOR`, or JavaScript. */
export function pageFor(body: string, slide: number): Table {
  const steps: Table[] = [];
  for (const line of body.split("\n")) {
    const [, name, rest = ""] = /^\s*# *@(\S*)\s*(.*?)\s*$/.exec(line) ?? [];
    const last = steps.at(-1);
    if (name !== undefined) steps.push(stepFor(name, rest, slide));
    else if (/^\s*#(\s|$)/.test(line)) continue;
    else if (last?.type === "eval") last.script += `\n${line}`;
    else if (line.trim()) steps.push({ type: "eval", script: line });
  }
  const url = steps[0]?.type === "goto" ? steps.shift()?.url : undefined;
  const isWait = (step: Table | undefined): boolean => step?.type === "wait";
  const interactions = steps.flatMap((step, index) =>
    isWait(step) || isWait(steps[index - 1]) ? [step] : [PAUSE, step],
  );
  return { type: "web", url, interactions };
}

function stepFor(name: string, rest: string, slide: number): Table {
  const refuse = (hint: string | undefined): never => {
    throw new Error(`in the web run block of slide ${slide}, "# @${name} ${rest}" cannot be read: ${hint}`);
  };
  if (!Object.hasOwn(FORMS, name))
    refuse(didYouMean(name, Object.keys(FORMS)) ?? `use one of @${Object.keys(FORMS).join(", @")}`);
  const [, selector, text] = /^(.+?)\s+("(?:[^"\\]|\\.)*")$/.exec(rest) ?? [];
  if (!rest || (name === "type" && !text)) refuse(`write it as # @${name} ${FORMS[name as keyof typeof FORMS]}`);
  if (name === "type") return { type: name, selector: unquoted(selector ?? ""), text: unquoted(text ?? "") };
  return { type: name, [{ goto: "url", click: "selector" }[name] ?? "duration"]: unquoted(rest) };
}

function unquoted(text: string): string {
  const inner = /^"((?:[^"\\]|\\.)*)"$/.exec(text)?.[1];
  return inner?.replace(/\\(["\\n])/g, (_, one: string) => (one === "n" ? "\n" : one)) ?? text;
}
