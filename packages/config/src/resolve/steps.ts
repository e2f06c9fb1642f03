import type { KeyPath } from "../diagnostics/mistake.ts";
import { quotedList } from "../diagnostics/suggest.ts";
import type { Step } from "../scene.ts";
import { WAIT_CONDITIONS, type WrittenStep } from "../schema/steps.ts";
import type { Resolver } from "./context.ts";
import { nameProblem } from "./names.ts";
import { stillFormatOf } from "./outputs.ts";

export function resolveSteps(written: WrittenStep[], at: KeyPath, resolver: Resolver): Step[] {
  return written.flatMap((step, index): Step | [] => {
    const source = [...at, "interactions", index];
    const problem = problemOf(step);
    if (problem) resolver.mistake(source, `step ${index + 1} (${step.type}) ${problem}`);
    const place = { number: index + 1, source };
    if (step.type === "use") return [];
    if (step.type === "exec") return { ...step, ...place, folder: resolver.origins.folderOf(source) };
    if (step.type === "upload")
      return { ...step, ...place, files: step.files.map((file) => resolver.input(file, [...source, "files"])) };
    if (step.type === "snapshot") return { ...step, ...place, alt: oneLine(step.alt) };
    if (step.type !== "type") return { ...step, ...place };
    return { ...step, ...place, text: resolver.text(step.text, [...source, "text"]) };
  });
}

function problemOf(step: WrittenStep): string | undefined {
  switch (step.type) {
    case "click":
    case "hover": {
      if ((step.x === undefined) !== (step.y === undefined)) return 'needs both "x" and "y"';
      const targets = [step.selector, step.text, step.x].filter((target) => target !== undefined);
      return targets.length > 1 ? 'takes only one of "selector", "text", or "x" and "y"' : undefined;
    }
    case "wait-for": {
      const given = WAIT_CONDITIONS.filter((name) => step[name] !== undefined && step[name] !== false);
      if (given.length === 0) return `needs one of ${quotedList(WAIT_CONDITIONS)}`;
      if (given.length > 1) return `takes only one of ${quotedList(given)}; use a step for each`;
      const lasting = step.idle !== undefined || step.exit || step.response;
      return step.absent && lasting ? `cannot wait for "${given[0]}" to be absent` : undefined;
    }
    case "use":
      return "needs a config that has [steps]";
    case "zoom":
      return step.selector && step.region ? 'takes only one of "selector" and "region"' : undefined;
    case "annotate": {
      const count = [step.selector, step.text, step.region].filter(Boolean).length;
      if (count > 1) return 'takes only one of "selector", "text" and "region"';
      if (step.style === "arrow" && step.side === "inside") return 'has an arrow, which cannot point from "inside"';
      const isMark = step.label || step.style || step.color || step.side || step.scroll !== undefined;
      return count === 0 && isMark ? 'needs "selector", "text" or "region"' : undefined;
    }
    case "resize":
      return step.cols === undefined && step.rows === undefined ? 'needs "cols" or "rows"' : undefined;
    case "snapshot": {
      if (step.path && !stillFormatOf(step.path))
        return 'has a "path" that does not end in .png, .jpg, .webp, .svg or .txt';
      if (step.full && step.selector && step.selector.length > 1) return 'takes "full" only with one "selector"';
      const problem = step.name && nameProblem(step.name);
      return problem ? `has a name that ${problem}` : undefined;
    }
    default:
      return undefined;
  }
}

/** The time that the script itself asks for, in milliseconds. */
export function scriptedTime(steps: Step[], frameDuration: number): number {
  const timeOf = (step: Step): number => {
    if (step.type === "type") return step.text.length * step.speed;
    if (step.type === "run") return step.command.length * step.speed;
    if (step.type === "key") return step.key.length * step.count * (step.speed ?? frameDuration);
    if (step.type === "snapshot") return frameDuration;
    return ("duration" in step && step.duration) || 0;
  };
  return steps.reduce((sum, step) => sum + timeOf(step), 0);
}

export function oneLine(text: string | undefined): string | undefined {
  return text?.replace(/\s*[\r\n\t]\s*/g, " ").trim();
}
