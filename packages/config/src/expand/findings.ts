import { type Diagnostic, positionOf } from "../diagnostics/diagnostic.ts";
import type { Mistake } from "../diagnostics/mistake.ts";
import type { Origin } from "./traced.ts";

/** A mistake or a warning, at the place that the user wrote. */
export interface Finding extends Omit<Mistake, "path"> {
  origin: Origin;
  /** The variant in which it was found, in words. */
  variant?: string;
  /** What it was found in. Shared lines are reported for only the first scene that has a finding there. */
  scene?: unknown;
}

const MOST_FINDINGS = 1000;
const MOST_USES_SHOWN = 5;

export class Findings {
  readonly all: Finding[] = [];

  add(finding: Finding): void {
    const { origin, message, scene } = finding;
    const place = origin.path.join();
    const isKnown = (known: Finding): boolean =>
      known.origin.file === origin.file &&
      known.origin.path.join() === place &&
      (known.message === message || known.scene !== scene);
    if (this.all.length < MOST_FINDINGS && !this.all.some(isKnown)) this.all.push(finding);
  }

  at({ origin }: { origin: Origin }, message: string, hint?: string): void {
    this.add({ origin, message, hint });
  }

  /** In the order of the files and their lines. */
  async explain(): Promise<Diagnostic[]> {
    const all = await Promise.all(this.all.map(diagnosticOf));
    return all.sort((a, b) => a.file.localeCompare(b.file, "en") || a.line - b.line || a.column - b.column);
  }
}

export async function diagnosticOf({ origin, onKey, variant, scene: _, ...wording }: Finding): Promise<Diagnostic> {
  const ways: string[] = [];
  for (const { file, path } of origin.uses?.slice(0, MOST_USES_SHOWN) ?? []) {
    const position = positionOf((await file.locator())(path));
    ways.push(`used at ${position.file}:${position.line}`);
  }
  const trail = [...ways, ...(variant ? [`in the variant ${variant}`] : [])].join(", ");
  return { ...(await origin.file.locator())(origin.path, onKey), ...wording, ...(trail && { trail }) };
}
