import { createHash } from "node:crypto";
import type { Output, Scene } from "@teasr/config";
import type { FreshnessInput } from "./input.ts";

export function digest(...parts: unknown[]): string {
  return createHash("sha256").update(JSON.stringify(parts)).digest("base64url").slice(0, 16);
}

export function withOptions(settings: string, output: Output): string {
  const options = Object.entries(output).filter(([key, value]) => key !== "path" && value !== undefined);
  return digest(settings, options.sort());
}

/**
 * A new rule of `redact` may hide text that shows too briefly to be compared, so the rules count as settings. Only
 * their number is kept, as they hold secrets.
 */
export function maskingOf({ scene: { redact } }: FreshnessInput): unknown[] {
  return [redact.patterns.length, redact.literals.length, redact.selectors.length, redact.username];
}

/** The character of a scene's masks, if it has any rule for text. */
export function maskOf({ redact }: Scene): string | undefined {
  const { patterns, literals, secrets, sessionSecrets, username, mask } = redact;
  return username || [patterns, literals, secrets, sessionSecrets].some(({ length }) => length > 0) ? mask : undefined;
}

/**
 * Two letters for each rule of `redact`, so that a new rule can be told from those that a file was made with. That is too
 * little to find a secret by. The values of `{ env }` differ by machine, so only their number counts.
 */
export function rulesOfMasks({ scene: { redact }, parts = [] }: FreshnessInput): string[] {
  const { patterns, literals, selectors, regions, username, secrets } = redact;
  const rules = [
    ...patterns.map(({ pattern }) => String(pattern)),
    ...[...literals, ...selectors, ...regions],
    ...secrets.map((_, index) => index),
    ...(username ? [true] : []),
  ];
  return [...new Set([...rules.map((rule) => digest(rule).slice(0, 2)), ...parts.flatMap(rulesOfMasks)])].sort();
}

/** The files whose contents count among a scene's settings. */
export function inputPathsOf({ look, font, audio, intro, outro }: Scene): string[] {
  const cards = [intro, outro].flatMap((card) =>
    card && !("text" in card.content) ? Object.values(card.content) : [],
  );
  return [
    look.background && "image" in look.background && look.background.image,
    look.watermark?.image,
    font.path,
    audio?.file,
    ...cards,
  ].flatMap((path) => path || []);
}

/** A digest of the script, the look, and the files that they name. */
export async function settingsOf(
  { scene, take: { cues }, inputs }: FreshnessInput,
  fonts: string[] = [],
): Promise<string> {
  const { look, intro, outro } = scene;
  const contents = (await inputs()).map((bytes) => createHash("sha1").update(bytes).digest("hex"));
  const watermark = look.watermark?.text;
  const added = [
    intro?.masked,
    outro?.masked,
    watermark?.includes(scene.redact.mask) && !scene.script.includes(JSON.stringify(watermark)) && watermark,
  ];
  // Masking changes these texts too, but they are drawn later, and so are in no captured picture.
  const masked = [
    scene.title,
    cues.flatMap((cue) => (cue.kind === "caption" ? [cue.text] : [])),
    scene.redact.regions,
    ...added.filter(Boolean),
  ];
  return digest(scene.script, masked, fonts, contents);
}
