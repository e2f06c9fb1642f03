import { existsSync } from "node:fs";
import { parse } from "node:path";
import { mistakesFromIssues } from "../diagnostics/from-zod.ts";
import { quotedList } from "../diagnostics/suggest.ts";
import type { ExpandedConfig, ExpandedScene } from "../expand/expand.ts";
import { readConfigText } from "../read/text.ts";
import { fileKindOf, SLIDE_KEYS, schemeOfTheme } from "../resolve/file.ts";
import { scriptOf } from "../resolve/script.ts";
import type { SceneSource } from "../resolve/source.ts";
import { variantsOf } from "../resolve/variants.ts";
import type { WrittenSettings } from "../schema/file.ts";
import type { WrittenSceneOf } from "../schema/scenes.ts";
import { sceneSchema } from "../schema/scenes.ts";
import type { Table } from "../schema/values.ts";
import { deckParts } from "./expand.ts";

/** A deck as reels, one for each colour scheme, and the scenes of their slides. Those have no files of their own. */
export async function expandDeck(
  source: SceneSource<WrittenSceneOf<"file">>,
  deck: ExpandedScene,
  config: ExpandedConfig,
): Promise<SceneSource[]> {
  const { written, settings, at, settingsAt, resolver } = source;
  const data = deck.scene.value as Table;
  const complain = (key: string, message: string, hint?: string): [] => {
    resolver.mistake([...at, key], message, hint);
    return [];
  };
  if (fileKindOf(written) !== "markdown") return complain("slides", '"slides" is for Markdown');
  const mistakes = resolver.mistakes.length;
  const path = resolver.input(written.path, [...at, "path"]);
  if (resolver.mistakes.length > mistakes) return [];
  if (!existsSync(path)) return complain("path", `${path} does not exist, and a deck is read before anything runs`);
  const reel = sceneSchema.safeParse({
    ...Object.fromEntries(Object.entries(data).filter(([key]) => !SLIDE_KEYS.includes(key))),
    type: "reel",
    parts: ["slides"],
    transition: "fade",
  });
  if (!reel.success)
    return complain(
      "slides",
      `a deck cannot take ${quotedList(reel.error.issues.flatMap((issue) => ("keys" in issue ? issue.keys : [])))}`,
    );

  const own = { ...written, color_scheme: schemeOfTheme(written.theme) ?? written.color_scheme };
  const sources: SceneSource[] = [];
  for (const { suffix, viewport, colorScheme } of variantsOf(
    { own, global: settings, variesBy: { viewport: true, colorScheme: true }, at, settingsAt },
    resolver,
  )) {
    const size = { width: viewport.width, height: viewport.height };
    const { parts, warnings } = await readConfigText(path)
      .then((text) => deckParts(written, size, colorScheme, text, resolver.overrides.isPresented))
      .catch((error: Error) => ({ parts: complain("path", error.message), warnings: [] }));
    const inherited = {
      ...settings,
      look: undefined,
      seconds: undefined,
      output: undefined,
      scale: written.scale ?? settings.scale,
      fps: written.fps ?? settings.fps,
      font: { ...settings.font, ...written.font },
      redact: mergeRedact(settings.redact, written.redact),
      ignore: [...(settings.ignore ?? []), ...(written.ignore ?? [])],
      replace: [...(written.replace ?? []), ...(settings.replace ?? [])],
    };
    const stem = written.name ?? parse(path).name;
    const name = stem + source.suffix + suffix;
    const slides = parts.flatMap(({ slide, data: own, markdown, isWritten = false }, index) => {
      const place = [...at, "slides", index];
      // The deck runs the hooks, once for all its slides.
      const inherits = (key: string): boolean =>
        markdown === undefined ? !/^(hooks|vars)$/.test(key) : key === "fonts";
      const part = config.slideOf(deck, place, own, { isWritten, inherits });
      const result = sceneSchema.safeParse({ formats: [], ...part, name: `${name} slide ${slide}.${index}` });
      const found = result.success ? [] : mistakesFromIssues(result.error.issues, { scenes: [part] }, ["scenes", 0]);
      for (const { message, hint } of found) complain("path", `in slide ${slide}, ${message}`, hint);
      return result.success
        ? [
            {
              slide,
              source: {
                ...source,
                written: result.data,
                settings: inherited,
                at: place,
                isSlide: true,
                suffix: "",
                writtenName: undefined,
                markdown,
                script: scriptOf({}, part, {}),
              },
            },
          ]
        : [];
    });
    if (resolver.mistakes.length === mistakes && slides.length === 0) complain("path", `${path} has no slides`);
    const shaped = {
      ...reel.data,
      name,
      viewport: size,
      color_scheme: colorScheme,
      ignore: undefined,
      replace: undefined,
      redact: { regions: written.redact?.regions },
    };
    sources.push(...slides.map((slide) => slide.source), {
      ...source,
      written: shaped,
      slides,
      deck: stem,
      warnings: [...source.warnings, ...warnings],
      suffix: "",
      alias: "file",
    });
  }
  return sources;
}

/** Slides get no regions: those are measured in the whole deck's picture, and so are masked there. */
function mergeRedact(global: WrittenSettings["redact"], own: WrittenSettings["redact"]): WrittenSettings["redact"] {
  const lists = (["patterns", "custom", "literals", "selectors"] as const).map((key) => [
    key,
    [...(global?.[key] ?? []), ...(own?.[key] ?? [])],
  ]);
  return { ...global, ...own, ...Object.fromEntries(lists), regions: [] };
}
