import { mistakesFromIssues } from "../diagnostics/from-zod.ts";
import { nearestOrAll } from "../diagnostics/suggest.ts";
import { LIMITS } from "../limits.ts";
import { useSchema } from "../schema/steps.ts";
import { isTable, plainName } from "../schema/values.ts";
import type { Expansion } from "./expansion.ts";
import type { Filler } from "./fill.ts";
import type { Traced } from "./traced.ts";
import type { Scope, Variables } from "./variables.ts";

const DEEPEST = 64;

interface Tools {
  expansion: Expansion;
  filler: Filler;
  variables: Variables;
  /** The file's `[steps]`. */
  shared: Traced;
  /** The shell of the terminal that performs a step, if one does. `part` is its `in`. */
  shellOf(part: unknown): string | undefined;
  onUse(name: string): void;
}

/** A scene's steps, with each `use` written out and each variable filled in. */
export function expandSteps(written: Traced[], scope: Scope, tools: Tools): Traced[] {
  const { expansion, filler, variables, shared } = tools;
  const all: Traced[] = [];

  function add(step: Traced, own: Scope, names: string[]): void {
    const type = plainName(step.get("type").value);
    expansion.spend("expandedSteps", 1, step);
    const filled = filler.fill(step, own, { step: type, shell: tools.shellOf(step.get("in").value) });
    if (type === "use") use(filled, own, names);
    else if (all.push(filled) > LIMITS.steps)
      expansion.refuse(step, `written out, this scene is over the limit of ${LIMITS.steps} steps`);
  }

  function use(step: Traced, own: Scope, names: string[]): void {
    const { data, error } = useSchema.safeParse({ ...(step.value as object), type: "use" });
    const root = { scenes: [{ interactions: [step.value] }] };
    for (const { path, ...wording } of mistakesFromIssues(
      error?.issues ?? [],
      root,
      ["scenes", 0, "interactions", 0],
      "key",
    ))
      expansion.mistakes.add({ ...wording, origin: step.get(...path.slice(4)).origin });
    if (!data) return;
    const [name, list] = [data.steps, shared.get(data.steps)];
    const refuse = (message: string, hint: string): void => expansion.mistakes.at(step.get("steps"), message, hint);
    if (list.value === undefined) {
      const known = shared.entries().map(([key]) => key);
      refuse(`no steps are named "${name}"`, nearestOrAll(name, known, "list them under [steps]"));
    } else if (names.includes(name))
      refuse(`the steps "${name}" use themselves`, [...names.slice(names.indexOf(name)), name].join(" → "));
    else if (names.length === DEEPEST) expansion.refuse(step, `"use" nests deeper than the limit of ${DEEPEST}`);
    else {
      tools.onUse(name);
      const inner = own.and(variables.read(step.get("with")));
      for (const one of list.marked({ uses: [step.origin, ...(step.origin.uses ?? [])] }).items())
        add(inheriting(one, step, data.hidden), inner, [...names, name]);
    }
  }

  for (const step of written) add(step, scope, []);
  return all;
}

/** What a `use` says of itself holds for each step that it stands for. */
function inheriting(step: Traced, use: Traced, isHidden: boolean): Traced {
  const lacks = (key: string): boolean => step.get(key).value === undefined && use.get(key).value !== undefined;
  const keys = [...["in", "playback"].filter(lacks), ...(isHidden ? ["hidden"] : [])];
  return isTable(step.value) ? keys.reduce((own, key) => own.set(key, use.get(key)), step) : step;
}
