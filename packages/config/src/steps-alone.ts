import * as z from "zod";
import { mistakesFromIssues } from "./diagnostics/from-zod.ts";
import type { Catalog } from "./resolve/context.ts";
import { Resolver } from "./resolve/context.ts";
import { resolveSteps } from "./resolve/steps.ts";
import type { Step } from "./scene.ts";
import { stepSchema } from "./schema/steps.ts";

/** Steps that belong to no file, with the secrets that they name. */
export function parseSteps(written: unknown[], folder: string, catalog: Catalog): { steps: Step[]; secrets: string[] } {
  const resolver = new Resolver(folder, catalog, {});
  const result = z.array(stepSchema).safeParse(written);
  const steps = resolveSteps(result.data ?? [], ["scenes", 0], resolver);
  const found = result.success
    ? []
    : mistakesFromIssues(
        result.error.issues,
        { scenes: [{ interactions: written }] },
        ["scenes", 0, "interactions"],
        "step",
      );
  const mistakes = [...found, ...resolver.mistakes, ...resolver.warnings];
  if (mistakes.length > 0)
    throw new Error(mistakes.map(({ message, hint }) => (hint ? `${message}; ${hint}` : message)).join("\n"));
  return { steps, secrets: resolver.secrets };
}
