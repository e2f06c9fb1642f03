import { didYouMean, quotedList } from "../diagnostics/suggest.ts";
import { isCells, needsBrowser } from "../kinds.ts";
import type { ReelScene, Scene, Step } from "../scene.ts";
import type { WrittenSceneOf } from "../schema/scenes.ts";
import { joinHooks } from "./hooks.ts";
import { densityFor } from "./look.ts";
import { joinRedacts } from "./redact.ts";
import type { SceneSource } from "./source.ts";
import { unusedStepKeys } from "./unused-keys.ts";

/** The steps that the reel can perform as a whole. */
const SHARED: Step["type"][] = ["wait", "caption", "chapter", "snapshot", "exec"];
/** Dropped from a part's own steps, which run hidden and only bring it to where the reel begins. */
const PRESENTING: Step["type"][] = ["caption", "chapter", "snapshot", "zoom", "annotate"];

/** Replaces the parts of a reel that plays them together by copies that keep its time and perform its steps. */
export function joinParts(reel: ReelScene, { written, at, resolver }: SceneSource<WrittenSceneOf<"reel">>): void {
  const keyOf = (name: string): string => name.trim().toLowerCase();
  const names = written.parts.map(keyOf);
  for (const [index, part] of reel.parts.entries()) {
    if (part.type === "reel")
      resolver.mistake([...at, "parts", index], "a reel cannot play together with other scenes");
    if (names.indexOf(names[index] as string) < index)
      resolver.mistake(
        [...at, "parts", index],
        "a scene cannot play together with itself",
        "copy it under another name",
      );
  }
  for (const { type, number, source, in: name } of reel.steps) {
    const place = [...source, "in"];
    if (!name && !SHARED.includes(type))
      resolver.mistake(source, `step ${number} (${type}) needs "in"`, `name one of ${quotedList(written.parts)}`);
    else if (name && !names.includes(keyOf(name)))
      resolver.mistake(place, `"${name}" is not in "parts"`, didYouMean(name, written.parts));
    else if (name && type === "snapshot") resolver.mistake(place, "a snapshot shows the whole reel", 'remove "in"');
  }

  const redacts = [reel, ...reel.parts].map(({ redact }) => redact);
  const { ignore, redact } = reel;
  const { zoom, keys, pointer, accent } = written.look ?? {};
  reel.redact = { ...joinRedacts(redact, redacts), selectors: [] };
  reel.hooks = joinHooks([reel, ...reel.parts].map(({ hooks }) => hooks));
  // The parts' word covers their own steps, and the reel's covers those that it adds.
  reel.isReadOnly &&= reel.parts.every((part) => part.isReadOnly || part.steps.length === 0);
  reel.unsetVariables = [reel, ...reel.parts].flatMap(({ unsetVariables }) => unsetVariables);
  reel.parts = reel.parts.map((part, index): Scene => {
    const own = part.steps.filter(({ type }) => !PRESENTING.includes(type));
    const given = reel.steps.filter((step) => step.in && keyOf(step.in) === names[index]);
    const steps = [...own.map((step) => ({ ...step, hidden: true, transition: undefined })), ...given];
    const look = {
      ...part.look,
      ...(zoom !== undefined && { zoom }),
      ...(keys !== undefined && { keys }),
      ...(accent !== undefined && { accent: reel.look.accent }),
      ...(pointer !== undefined && { pointer: reel.look.pointer }),
    };
    const idle = given.flatMap((step) => unusedStepKeys(step, part));
    resolver.warnings.push(...idle);
    reel.warnings = [...reel.warnings, ...idle.map(({ message }) => message)];
    const selectorsOf = (...all: { selectors: string[] }[]): string[] =>
      needsBrowser(part) ? [...new Set(all.flatMap(({ selectors }) => selectors))] : [];
    const { fps, outroHold } = reel.timing;
    const frameDuration = written.frame_duration ?? part.timing.frameDuration;
    return {
      ...part,
      steps,
      look,
      isPart: true,
      outputs: [],
      record: "film",
      scale: reel.scale,
      density: part.type === "screen" ? 1 : densityFor(look, steps, reel.scale, isCells(part)),
      timing: { fps, outroHold, frameDuration, playback: 1, idleLimit: 0, loopsAreIdle: false },
      intro: undefined,
      outro: undefined,
      redact: { ...joinRedacts(part.redact, redacts), selectors: selectorsOf(part.redact, redact) },
      ignore: {
        kinds: [...new Set([...part.ignore.kinds, ...ignore.kinds])],
        patterns: [...new Set([...part.ignore.patterns, ...ignore.patterns])],
        selectors: selectorsOf(part.ignore, ignore),
      },
      replace: [...new Set([...part.replace, ...reel.replace])],
    };
  });
}
