import type { KeyPath, Mistake } from "../diagnostics/mistake.ts";
import { isCells, needsBrowser } from "../kinds.ts";
import { SOUND_FORMATS } from "../names.ts";
import type { Scene, Step } from "../scene.ts";
import { hasLookPair } from "./look.ts";
import type { SceneSource } from "./source.ts";
import { isThemePair } from "./theme.ts";

/** A key, whether it is set and has no effect, and why. */
type UnusedKeyRule = [key: string, isIdle: unknown, reason: string];

/** The scene's own keys that its other keys leave with no effect. Top-level keys are only defaults, and may go unused. */
export function unusedKeys(source: SceneSource, scene: Scene): Mistake[] {
  return [
    ...found(sceneRules(source, scene), source.at, "in this scene").filter(
      ({ path }) => !source.resolver.origins.isInherited(path),
    ),
    // A step with "in" is judged by its part.
    ...scene.steps.flatMap((step) => (step.in ? [] : unusedStepKeys(step, scene))),
  ];
}

export function unusedStepKeys(step: Step, scene: Scene): Mistake[] {
  return found(stepRules(step, scene), step.source, `in step ${step.number}`);
}

function found(rules: UnusedKeyRule[], at: KeyPath, place: string): Mistake[] {
  return rules
    .filter(([, isIdle]) => isIdle)
    .map(([key, , reason]) => ({
      path: [...at, ...key.split(".")],
      onKey: true,
      message: `"${key}" does nothing ${place}: ${reason}`,
    }));
}

function sceneRules(source: SceneSource, scene: Scene): UnusedKeyRule[] {
  const { written, resolver } = source;
  const { look = {} } = written;
  // Under `--formats`, what the file's own formats would use is not known.
  const writes = (...formats: string[]): boolean =>
    Boolean(resolver.overrides.formats) || scene.outputs.some(({ format }) => formats.includes(format));
  const hasBar = scene.look.frame === "window" || scene.look.frame === "browser";
  const hasClock = scene.type === "terminal" || needsBrowser(scene);
  const takesInput = hasClock || scene.type === "screen" || (scene.type === "reel" && scene.isTogether);
  const hasSchemes =
    needsBrowser(scene) ||
    scene.type === "reel" ||
    ("theme" in written && isThemePair(written.theme)) ||
    hasLookPair(source);
  const noBar = 'it needs "look.frame" to be "window" or "browser"';
  const noInput = scene.type === "reel" ? "set it on the parts" : "nothing is clicked or typed here";
  return [
    ["audio", written.audio && !writes(...SOUND_FORMATS), "only mp4 and webm have sound, and a player"],
    [
      "voice",
      written.voice && !writes(...SOUND_FORMATS),
      "only mp4 and webm have sound, and a player. A reel speaks in its own voice",
    ],
    ["title", written.title && !hasBar && !writes("cast", "guide", "html"), noBar],
    ["look.buttons", look.buttons && !hasBar, noBar],
    ["look.bar_height", look.bar_height && !hasBar, noBar],
    ["look.frame_crops", look.frame_crops !== undefined && !("page" in scene), "only a page or a file is cropped"],
    ["look.pointer", look.pointer && !takesInput, noInput],
    ["look.keys", look.keys && look.keys !== "off" && !takesInput, noInput],
    ["look.zoom", look.zoom && look.zoom > 1 && !takesInput, noInput],
    [
      "font",
      written.font && !isCells(scene) && !scene.intro && !scene.outro && scene.type !== "reel",
      "it is for terminals, code and title cards",
    ],
    ["viewport", written.viewport && isCells(scene), 'text is as large as its lines and "font" make it'],
    [
      "viewport",
      Array.isArray(written.viewport) && (scene.type === "screen" || scene.type === "reel"),
      "only the first of a list is used",
    ],
    [
      "color_scheme",
      Array.isArray(written.color_scheme) && !hasSchemes,
      "a list needs a page, or a theme or a background of { light, dark }",
    ],
    [
      "clock",
      written.clock && !hasClock && !(scene.type === "screen" && scene.clock === "real"),
      "it is for terminals and pages",
    ],
    [
      "prompt",
      scene.type === "terminal" && scene.command && scene.prompt !== "$ ",
      'a "command" has no prompt; use a "run" step',
    ],
    ["display", scene.type === "screen" && scene.display && scene.window, 'a "window" is found on any display'],
  ];
}

function stepRules(step: Step, scene: Scene): UnusedKeyRule[] {
  const [isPage, isTerminal] = [needsBrowser(scene), scene.type === "terminal"];
  const noElements = "only a page has elements";
  switch (step.type) {
    case "type":
      return [
        ["selector", step.selector && !isPage, noElements],
        ["replace", step.replace && !isPage, "only a page has fields"],
      ];
    case "click":
    case "key":
      return [["answer", step.answer !== undefined && !isPage, "only a page has dialogs"]];
    case "snapshot":
      return [
        ["selector", step.selector && !isPage, noElements],
        [
          "padding",
          step.padding !== undefined && !step.selector && !(isPage && "page" in scene && scene.page.selector),
          'it is the space around "selector"',
        ],
        ["full", step.full && !isPage && !isTerminal, "only a page or a terminal has more than shows"],
      ];
    case "annotate":
      return [
        ["scroll", step.scroll !== undefined && (!isPage || step.region), "only an element of a page is scrolled to"],
        ["side", step.side && !step.label && step.style !== "arrow" && step.style !== "number", "there is no label"],
        ["color", step.color && step.style === "spotlight" && !step.label, "a spotlight has colour only in its label"],
      ];
    case "wait-for":
      return [
        [
          "scope",
          step.scope && !(isTerminal && (step.text || step.pattern)),
          'it is for "text" or "pattern" in a terminal',
        ],
      ];
    case "wait":
      return [
        [
          "idle_timeout",
          step.idle_timeout !== undefined && scene.type === "reel",
          "a reel's parts keep their own time",
        ],
      ];
    case "zoom":
      return [
        [
          "factor",
          step.factor && step.factor > 1 && !step.selector && !step.region,
          'with no "selector" or "region", it zooms out',
        ],
      ];
    default:
      return [];
  }
}
