import { createHash } from "node:crypto";
import type { Output } from "@teasr/config";
import type { Renderer } from "@teasr/render";
import { readInput } from "@teasr/system";

export function digest(...parts: unknown[]): string {
  return createHash("sha256").update(JSON.stringify(parts)).digest("base64url").slice(0, 16);
}

export function withOptions(settings: string, output: Output): string {
  const options = Object.entries(output).filter(([key, value]) => key !== "path" && value !== undefined);
  return digest(settings, options.sort());
}

/** A new rule may hide what shows too briefly to be compared. Only counts are kept, as the rules hold secrets. */
export function maskingOf({ scene: { redact } }: Renderer): unknown[] {
  return [redact.patterns.length, redact.literals.length, redact.selectors.length, redact.username];
}

/** A digest of the script, the look, and the files that they name. */
export async function settingsOf({ scene, take: { cues } }: Renderer, fonts: string[] = []): Promise<string> {
  const { look, font, audio, intro, outro } = scene;
  const cards = [intro, outro].flatMap((card) =>
    card && !("text" in card.content) ? Object.values(card.content) : [],
  );
  const paths = [
    look.background && "image" in look.background && look.background.image,
    look.watermark?.image,
    font.path,
    audio?.file,
    ...cards,
  ];
  const contents = paths.flatMap((path) =>
    path ? [readInput(path).then((bytes) => createHash("sha1").update(bytes).digest("hex"))] : [],
  );
  const mark = look.watermark?.text;
  const added = [
    intro?.masked,
    outro?.masked,
    mark?.includes(scene.redact.mask) && !scene.script.includes(JSON.stringify(mark)) && mark,
  ];
  // A new rule of `redact` changes these, and they are in no picture.
  const masked = [
    scene.title,
    cues.flatMap((cue) => (cue.kind === "caption" ? [cue.text] : [])),
    scene.redact.regions,
    ...added.filter(Boolean),
  ];
  return digest(scene.script, masked, fonts, await Promise.all(contents));
}
