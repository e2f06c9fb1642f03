import { existsSync } from "node:fs";
import { parse } from "node:path";
import { mistakesFromIssues } from "../diagnostics/from-zod.ts";
import { quotedList } from "../diagnostics/suggest.ts";
import { readConfigText } from "../read/text.ts";
import { fileKindOf, schemeOfTheme } from "../resolve/file.ts";
import { scriptOf } from "../resolve/script.ts";
import type { SceneSource } from "../resolve/source.ts";
import { variantsOf } from "../resolve/variants.ts";
import type { WrittenSettings } from "../schema/file.ts";
import type { WrittenSceneOf } from "../schema/scenes.ts";
import { sceneSchema } from "../schema/scenes.ts";
import { deckParts } from "./expand.ts";

// The keys of a deck that shape its slides. The rest are its reel's.
const SLIDE_KEYS = ["path", "slides", "slide_duration", "theme", "stylesheet", "template", "flavor", "style"];

/** A deck as reels, one for each colour scheme, and the scenes of their slides. Those have no files of their own. */
export async function expandDeck(
  source: SceneSource<WrittenSceneOf<"file">>,
  data: Record<string, unknown>,
): Promise<SceneSource[]> {
  const { written, settings, at, resolver } = source;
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
    { own, global: settings, variesBy: { viewport: true, colorScheme: true }, at },
    resolver,
  )) {
    const size = { width: viewport.width, height: viewport.height };
    const parts = await readConfigText(path)
      .then((text) => deckParts(written, size, colorScheme, text, resolver.overrides.isPresented))
      .catch((error: Error) => complain("path", error.message));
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
    const deck = written.name ?? parse(path).name;
    const name = deck + suffix;
    const slides = parts.flatMap(({ slide, data: part, markdown }, index) => {
      const result = sceneSchema.safeParse({ formats: [], ...part, name: `${name} slide ${slide}.${index}` });
      const found = result.success ? [] : mistakesFromIssues(result.error.issues, { scenes: [part] }, ["scenes", 0]);
      for (const { message, hint } of found) complain("path", `in slide ${slide}, ${message}`, hint);
      const place = [...at, "slides", index];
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
    sources.push(...slides.map((slide) => slide.source), { ...source, written: shaped, slides, deck, alias: "file" });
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
