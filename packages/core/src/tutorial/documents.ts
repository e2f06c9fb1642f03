import { readFileSync } from "node:fs";
import { dirname } from "node:path";
import { type Output, PHRASES, type Scene, withParts } from "@teasr/config";
import { boxFinder, filmOf, outputOf, type Renderer } from "@teasr/render";
import { assetPath } from "@teasr/system";
import type { NoteOf, Take } from "@teasr/take";
import {
  type Entry,
  entriesOf,
  guideText,
  notesOf,
  type PlayerData,
  playerPage,
  subtitlesOf,
  type TimedNote,
} from "@teasr/tutorial";
import { addressIn } from "../docs/pages.ts";
import type { Narration } from "./narration.ts";

const ACCENT = "#e11d48";

export async function guideOf(renderer: Renderer, { path }: Output): Promise<string> {
  const { scene } = renderer;
  const pictures = scene.outputs.filter(
    (output) => output.isForGuide && dirname(output.path) === `${path.replace(/\.[^.\\/]*$/, "")}-steps`,
  );
  const shows = ({ action, part }: Output, entry: Entry | undefined): boolean => {
    if (entry?.kind === "action")
      return action?.step === entry.step && String(action.parts) === String(entry.parts ?? []);
    return !action && (entry?.kind === "ending" ? String(part) === String(entry.parts) : !entry && part === undefined);
  };
  return guideText(entriesIn(scene, notesOf(await renderer.edit(), scene)), {
    title: scene.title,
    result: phrasesOf(scene).result,
    outputOf: (entry) => outputOf(renderer, entry),
    pictureOf(entry) {
      const picture = pictures.find((output) => shows(output, entry));
      const alt =
        entry?.kind === "action"
          ? undefined
          : (entry?.kind === "ending" ? renderer.parts?.[picture?.part ?? -1]?.scene : scene)?.alt;
      return (
        picture && { address: `./${addressIn({ path, folder: dirname(path), markup: "github" }, picture.path)}`, alt }
      );
    },
  });
}

/** All that a player says, to tell whether it is stale. */
export async function playerWords(renderer: Renderer): Promise<string> {
  const { scene } = renderer;
  const entries = entriesIn(scene, notesOf(await renderer.edit(), scene));
  return JSON.stringify([
    scene.alt,
    phrasesOf(scene),
    entries.map((entry) => (entry.kind === "action" ? [entry.words, entry.detail, commandOf(entry)] : "")),
  ]);
}

export function playerOf(renderer: Renderer, { take, notes }: Narration, film: Buffer): string[] {
  const { scene } = renderer;
  const [placeOf, { width, height }] = [boxFinder(renderer, take), filmOf(renderer, take).size];
  const { steps, watch, try: attempt, next, again, copy, copied } = phrasesOf(scene);
  const entries = entriesIn(scene, notes).flatMap((entry): PlayerData["entries"] => {
    if (entry.kind === "chapter") return [{ chapter: entry.title, at: Math.round(entry.at) }];
    if (entry.kind !== "action") return [];
    const { words, detail, box } = entry;
    const at = stopFor(entry, take, 1000 / scene.timing.fps);
    return [{ at, words, detail, command: commandOf(entry), spot: box && placeOf(box, at) }];
  });
  const data: PlayerData = {
    title: scene.title ?? scene.alt ?? scene.name,
    accent: withParts(scene).find(({ look }) => look.accent)?.look.accent ?? ACCENT,
    width: Math.round(width / scene.scale),
    height: Math.round(height / scene.scale),
    phrases: { steps, watch, try: attempt, next, again, copy, copied },
    entries: entries.toSorted((a, b) => (scene.timing.loopOffset ? a.at - b.at : 0)),
    subtitles: scene.look.captions
      ? []
      : subtitlesOf(notes).map(({ at, until, text }) => ({ at: Math.round(at), until: Math.round(until), text })),
  };
  const asset = (name: string): string => readFileSync(assetPath(name), "utf8");
  return playerPage(data, film, {
    language: renderer.graphics.locale,
    script: asset("player.js"),
    style: asset("player.css"),
  });
}

/**
 * Where a player waits for the reader: on the last frame before a click, or else the first of the step, which has its caption.
 * A transition shows two pictures, so it is let end.
 */
function stopFor({ at, until }: NoteOf<"action">, { cues, duration }: Take, frame: number): number {
  const time = until !== undefined && until - at > frame ? until - 1 : at + frame / 2;
  const blend = cues.find((cue) => cue.kind === "transition" && cue.at < time && cue.until > time);
  return Math.floor(Math.min(duration, blend?.until ?? time));
}

function entriesIn(scene: Scene, notes: TimedNote[]): Entry[] {
  return entriesOf(notes, phrasesOf(scene), scene.redact.mask);
}

function phrasesOf({ phrases = PHRASES }: Scene): typeof PHRASES {
  return phrases;
}

function commandOf({ action: { verb, text } }: Extract<Entry, { kind: "action" }>): string | undefined {
  return verb === "run" ? text : undefined;
}
