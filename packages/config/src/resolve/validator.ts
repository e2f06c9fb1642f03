import * as z from "zod";
import { mistakesFromIssues } from "../diagnostics/from-zod.ts";
import { type KeyPath, type Mistake, valueAt } from "../diagnostics/mistake.ts";
import type { ExpandedConfig, ExpandedScene } from "../expand/expand.ts";
import { settingsShape, type WrittenSettings } from "../schema/file.ts";
import { sceneSchema, type WrittenScene } from "../schema/scenes.ts";
import { stepSchema } from "../schema/steps.ts";
import { table } from "../schema/values.ts";
import type { Resolver } from "./context.ts";

const topSchema = table({ ...settingsShape, scenes: z.array(z.unknown()).optional() });

/** Checks a config's parts against the schema one by one, so that a mistake in one does not hide those of the others. */
export class Validator {
  private readonly misspelt = new Set<string>();
  private readonly tops = new Map<string, WrittenSettings | undefined>();

  constructor(
    private readonly expanded: ExpandedConfig,
    private readonly resolver: Resolver,
  ) {}

  /** The keys of the whole run. */
  shared(): WrittenSettings | undefined {
    return this.checkTop(this.expanded.shared.value, []);
  }

  /** The top-level defaults of a scene. As a rule, all scenes have the same. */
  top({ top, settingsAt }: ExpandedScene): WrittenSettings | undefined {
    const key = JSON.stringify(top.value, (_, part: unknown) => (typeof part === "bigint" ? String(part) : part));
    if (!this.tops.has(key)) this.tops.set(key, this.checkTop(top.value, settingsAt));
    return this.tops.get(key);
  }

  scene({ scene: { value }, at, entry }: ExpandedScene): WrittenScene | undefined {
    const result = sceneSchema.safeParse(value);
    if (result.success) return result.data;
    // A message numbers a scene as it was written, whatever variants came before it.
    const named = at[0] === "scenes" ? ["scenes", entry] : at;
    const root = { [String(named[0])]: { [String(named[1])]: value } };
    for (const { path, ...wording } of this.mistakesOf(result.error, root, named))
      this.resolver.mistakes.push({ ...wording, path: [...at, ...path.slice(2)] });
    // Without its unknown keys, the rest of a scene can still be looked at.
    const rest = structuredClone(value);
    for (const issue of result.error.issues) {
      if (issue.code !== "unrecognized_keys") continue;
      for (const key of issue.keys) Reflect.deleteProperty(valueAt(rest, issue.path as KeyPath) as object, key);
      this.misspelt.add([...at, ...issue.path].join());
    }
    const { data } = sceneSchema.safeParse(rest);
    if (!data) this.resolver.unread.add(valueAt(value, ["name"]));
    return data;
  }

  /** A step that holds a variable can be checked only where it is used. */
  unusedSteps(): void {
    for (const [name, steps] of this.expanded.unusedSteps)
      for (const [index, { value }] of (Array.isArray(steps.value) ? steps.items() : []).entries()) {
        const { error } = stepSchema.safeParse(value);
        const root = this.expanded.shared.value;
        const found = error ? this.mistakesOf(error, root, ["steps", name, index]) : [];
        this.resolver.mistakes.push(...found.filter(({ path }) => !/\{\{/.test(String(valueAt(root, path)))));
      }
  }

  /** Whether it only follows from another: a table with a misspelt key is not also reported as missing that key. */
  follows({ path }: Mistake): boolean {
    return this.misspelt.has(path.join());
  }

  private checkTop(value: unknown, at: KeyPath): WrittenSettings | undefined {
    const { data, error } = topSchema.safeParse(value);
    for (const { path, ...wording } of error ? this.mistakesOf(error, value, []) : [])
      this.resolver.mistakes.push({ ...wording, path: [...at, ...path] });
    return data;
  }

  private mistakesOf(error: z.ZodError, root: unknown, at: KeyPath): Mistake[] {
    return mistakesFromIssues(error.issues, root, at, this.resolver.overrides.placeDetail);
  }
}
