import { extname, join } from "node:path";
import type { Output, Scene, Step } from "../scene.ts";

const ACTIONS: Step["type"][] = ["click", "hover", "drag", "type", "key", "select", "upload", "goto", "run"];

/** Whether a step is one that a reader is told to take. */
export function isAction({ type, hidden }: Step): boolean {
  return !hidden && ACTIONS.includes(type);
}

/** A command is shown as text, and what comes before another address is of no interest. */
export function hasPicture({ type }: Step): boolean {
  return type !== "run" && type !== "goto";
}

/** The outputs, with the pictures that each guide among them shows. Those are PNG files in a folder beside it. */
export function withGuidePictures(outputs: Output[], scene: Scene): Output[] {
  return outputs.flatMap((output): Output[] => {
    if (output.format !== "guide") return [output];
    const { path: guide, quality, maxSize } = output;
    const folder = `${guide.slice(0, guide.length - extname(guide).length)}-steps`;
    const picture = (name: string, more: Partial<Output>): Output => ({
      format: "png",
      path: join(folder, `${name}.png`),
      film: false,
      quality,
      maxSize,
      isForGuide: true,
      ...more,
    });
    const steps = actionsOf(scene).flatMap(({ step, parts }, index) =>
      step && hasPicture(step)
        ? [picture(String(index + 1).padStart(2, "0"), { action: { parts, step: step.number } })]
        : [],
    );
    const isSequence = scene.type === "reel" && scene.layout === "sequence";
    const ends = isSequence
      ? scene.parts.flatMap((part, index) => (endsInText(part) ? [] : [picture(`part-${index + 1}`, { part: index })]))
      : endsInText(scene)
        ? []
        : [picture("result", {})];
    return [{ ...output, quality: undefined, maxSize: undefined }, ...steps, ...ends];
  });
}

/** In the order of a guide. `parts` leads from a reel to the scene that acts. A terminal's own command has no step. */
function actionsOf(scene: Scene): { step?: Step; parts: number[] }[] {
  if (scene.type !== "reel")
    return [...(scene.type === "terminal" && scene.command ? [undefined] : []), ...scene.steps.filter(isAction)].map(
      (step) => ({ step, parts: [] }),
    );
  const all = scene.parts.flatMap((part, index) =>
    actionsOf(part).map(({ step, parts }) => ({ step, parts: [index, ...parts] })),
  );
  return scene.isTogether ? all.toSorted((a, b) => (a.step?.number ?? 0) - (b.step?.number ?? 0)) : all;
}

/** Whether the output of its last command is all that its end shows. */
function endsInText(scene: Scene): boolean {
  if (scene.type !== "terminal") return false;
  return scene.steps.length === 0 ? scene.command !== undefined : scene.steps.findLast(isAction)?.type === "run";
}
