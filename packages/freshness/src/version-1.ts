import { inflateRawSync } from "node:zlib";
import { screenText } from "@teasr/cells";
import type { Output } from "@teasr/config";
import type { Shot, Stored } from "@teasr/take";
import type { FreshnessInput } from "./input.ts";
import { digest, settingsOf, withOptions } from "./settings.ts";

export const PREFIX = "teasr-fingerprint:1:";

/** Version 1 is read, and no longer written. It is these fields, in this order, with colons between. */
export interface FingerprintV1 {
  /** Of the script, the look and the format's options. */
  settings: string;
  /** Of the pictures that steps ended on. */
  states: string;
  /** Of every picture. Empty where time was real, and so the frames differ from run to run. */
  frames: string;
  /** A terminal's lines, to show what changed. */
  text: string;
}

/** The fingerprint of a scene's film, before any format's options. */
export async function fingerprintFilm(captured: FreshnessInput): Promise<FingerprintV1> {
  const { take, parts } = captured;
  // Whether a picture is taken and then replaced in the same instant is a race, and no viewer sees it.
  const shots = take.shots.filter(({ at, endsStep }, index, all) => endsStep || at !== all[index + 1]?.at);
  const distinct = (all: Shot[]): Stored[] =>
    all.map(({ picture }) => picture).filter(({ hash }, index, pictures) => hash !== pictures[index - 1]?.hash);
  const states = distinct(shots.filter(({ endsStep }, index) => endsStep || index === shots.length - 1));
  const ofAll = (pictures: Stored[]): string => digest(pictures.map(({ hash }) => hash));
  const settings = await settingsOf(captured, captured.scene.font.path ? [] : captured.userFonts);
  if (!parts)
    return {
      settings,
      states: ofAll(states),
      frames: take.unrepeatable?.some(({ why }) => why === "real time") ? "" : ofAll(distinct(shots)),
      text: linesOf(states, captured.spool),
    };
  const prints = await Promise.all(parts.map(fingerprintFilm));
  const of = (key: keyof FingerprintV1): string[] => prints.map((part) => part[key]);
  return {
    settings: digest(settings, of("settings")),
    states: digest(of("states")),
    frames: of("frames").includes("") ? "" : digest(of("frames")),
    text: of("text").filter(Boolean).join("\n"),
  };
}

export function fingerprintOutput(
  film: FingerprintV1,
  output: Output,
  still: Stored | undefined,
  spool: FreshnessInput["spool"],
): FingerprintV1 {
  const settings = withOptions(film.settings, output);
  // WebP and SVG may turn out to be either.
  if (output.film || !still)
    return { ...film, settings, states: digest(film.states, ["webp", "svg"].includes(output.format) && still?.hash) };
  return { settings, states: digest(still.hash), frames: "", text: linesOf([still], spool) };
}

export function showsTheSame(a: FingerprintV1, b: FingerprintV1): boolean {
  return a.settings === b.settings && a.states === b.states && (!a.frames || !b.frames || a.frames === b.frames);
}

export function parseFingerprint(comment: string): FingerprintV1 {
  const [settings = "", states = "", frames = "", packed] = comment.slice(PREFIX.length).split(":");
  const text = packed ? inflateRawSync(Buffer.from(packed, "base64url"), { maxOutputLength: 1e7 }).toString() : "";
  return { settings, states, frames, text };
}

/** Each screen's lines that the one before did not have. */
function linesOf(pictures: Stored[], spool: FreshnessInput["spool"]): string {
  const all: string[] = [];
  let before: string[] = [];
  for (const picture of pictures.filter(({ kind }) => kind === "cells")) {
    const lines = screenText(spool.screen(picture)).split("\n");
    const known = new Set(before);
    // A command that is still being typed is left out once its whole line comes.
    if (lines.some((line) => !known.has(line) && line.startsWith(all.at(-1) ?? "\n"))) all.pop();
    all.push(...lines.filter((line) => !known.has(line)));
    before = lines;
  }
  return all.join("\n");
}
