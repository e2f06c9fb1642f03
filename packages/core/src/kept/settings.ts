import { createHash } from "node:crypto";
import { readFileSync, statSync } from "node:fs";
import { basename } from "node:path";
import { isCells, type Scene, wantsFilm, wantsVectors } from "@teasr/config";
import { inputPathsOf } from "@teasr/freshness";

/** What only drawing, writing or running a scene reads. Any other field counts, so a new one errs towards a capture. */
const NOT_CAPTURED = new Set([
  ...["name", "aliases", "source", "entry", "variant", "script", "inputs", "warnings", "unsetVariables", "folder"],
  ...["outputs", "history", "timeout", "isReadOnly", "isPart", "tabKey", "leavesTabClean", "needs", "crawledFrom"],
  ...[
    "look",
    "cropLook",
    "title",
    "alt",
    "intro",
    "outro",
    "audio",
    "parts",
    "layout",
    "transition",
    "inheritsViewport",
    "phrases",
  ],
  ...["playback", "idleLimit", "loopsAreIdle", "length", "outroHold", "loopOffset"],
]);
/** The fields whose key is not their own name in snake case. */
const KEYS: Record<string, string> = {
  steps: "interactions",
  density: "zoom",
  hasBundledFonts: "fonts",
  initScripts: "init_script",
  mocks: "mock",
  fills: "width",
  spaceForCells: "look",
  fitsRows: "rows",
  maxRows: "maxLines",
  required: "require",
  basePath: "url",
  pageNumber: "page",
  isThemeChosen: "theme",
  markdown: "path",
  code: "lines",
  isTogether: "together",
  isGuided: "formats",
};

/** Digests of all that a scene's take depends on, other than the product, by the key or the file that sets each. */
export type CaptureSettings = Map<string, string>;

export function captureSettingsOf(scene: Scene): CaptureSettings {
  const { secrets, sessionSecrets } = scene.redact;
  const settings: CaptureSettings = new Map();
  // Places in the config change with any edit above them, and the values of `{ env }` must stay out of the cache.
  const steady = (key: string, value: unknown): unknown => {
    const isSecret = typeof value === "string" && [secrets, sessionSecrets].some((all) => all.includes(value));
    if (key === "source" || key === "alt" || isSecret) return undefined;
    return value instanceof RegExp ? String(value) : value;
  };
  const add = (key: string, value: unknown): void => {
    const text = `${settings.get(key) ?? ""}${JSON.stringify(value, steady)}`;
    settings.set(key, createHash("sha1").update(text).digest("base64"));
  };
  for (const part of scene.type === "reel" ? [scene, ...scene.parts] : [scene]) {
    for (const [field, value] of Object.entries(fieldsOf(part)))
      if (!NOT_CAPTURED.has(field) && value !== undefined)
        add(KEYS[field] ?? field.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`), value);
    // A capture writes its own recording of calls.
    const passed = [...inputPathsOf(part), "page" in part && part.page.har];
    for (const path of part.inputs.filter((one) => !passed.includes(one) || one === part.font.path))
      add(basename(path), contentOf(path));
  }
  return settings;
}

/** The first key or file in which two scenes differ. */
export function changedKey(old: CaptureSettings, fresh: CaptureSettings, passed: string[] = []): string | undefined {
  return [...fresh.keys(), ...old.keys()].find((key) => old.get(key) !== fresh.get(key) && !passed.includes(key));
}

function fieldsOf(scene: Scene): Record<string, unknown> {
  const { timing, outputs, look, ignore, redact } = scene;
  const { timing: _, page, ...own } = { page: undefined, ...scene };
  const fields: Record<string, unknown> = {
    // A scene that is not filmed moves in longer steps. This comes first, since the density follows from it.
    formats: [wantsFilm(scene), wantsVectors(scene)],
    ...own,
    ...page,
    ...timing,
    fps: Math.max(timing.fps, ...outputs.map(({ fps = 0 }) => fps)),
    ignore: ignore.selectors,
    // A take leaves a moment before each caption for any voice.
    voice: scene.voice && true,
    redact: { ...redact, secrets: redact.secrets.length, sessionSecrets: redact.sessionSecrets.length },
  };
  // Cells are drawn at any size, and a reel from its parts.
  if (isCells(scene) || scene.type === "reel") Object.assign(fields, { scale: undefined, density: undefined });
  if (!isCells(scene)) fields.theme = undefined;
  if (scene.type === "web")
    Object.assign(fields, {
      url: scene.crawledFrom ?? scene.url,
      crawl: scene.crawl && { ...scene.crawl, concurrency: undefined },
      session: scene.session && [...captureSettingsOf(scene.session)],
    });
  // The frame decides how many cells fit into a picture of a given size.
  if (scene.type === "terminal" && (scene.fills.cols || scene.fills.rows))
    Object.assign(fields, {
      fills: [scene.fills, look.width, look.height],
      spaceForCells: [look.margin, look.padding, look.frame, look.barHeight],
    });
  return fields;
}

function contentOf(path: string): string | undefined {
  const isFile = statSync(path, { throwIfNoEntry: false })?.isFile();
  return isFile ? createHash("sha1").update(readFileSync(path)).digest("base64") : undefined;
}
