import { createHash } from "node:crypto";
import { readdirSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { deflateRawSync, inflateRawSync } from "node:zlib";
import { screenText } from "@teasr/cells";
import type { Output } from "@teasr/config";
import { findComment } from "@teasr/encoder";
import { readInput } from "@teasr/system";
import type { Shot, Spool, Stored } from "@teasr/take";
import type { Renderer } from "../render/renderer.ts";

const PREFIX = "teasr-fingerprint:1:";
const MOST_TEXT_BYTES = 3000;

/** What a file shows, kept in its own metadata. Version 1 is these fields, in this order, with colons between. */
export interface Fingerprint {
  /** Of the script, the look and the format's options. */
  settings: string;
  /** Of the pictures that steps ended on. */
  states: string;
  /** Of every picture. Empty where time was real, and so the frames differ from run to run. */
  frames: string;
  /** A terminal's lines, to show what changed. */
  text: string;
}

function digest(...parts: unknown[]): string {
  return createHash("sha256").update(JSON.stringify(parts)).digest("base64url").slice(0, 16);
}

/** The fingerprint of a scene's film, before any format's options. */
export async function fingerprintFilm(renderer: Renderer): Promise<Fingerprint> {
  const { take, parts } = renderer;
  // Whether a picture is taken and then replaced in the same instant is a race, and no viewer sees it.
  const shots = take.shots.filter(({ at, endsStep }, index, all) => endsStep || at !== all[index + 1]?.at);
  const distinct = (all: Shot[]): Stored[] =>
    all.map(({ picture }) => picture).filter(({ hash }, index, pictures) => hash !== pictures[index - 1]?.hash);
  const states = distinct(shots.filter(({ endsStep }, index) => endsStep || index === shots.length - 1));
  const ofAll = (pictures: Stored[]): string => digest(pictures.map(({ hash }) => hash));
  const settings = await settingsOf(renderer);
  if (!parts)
    return {
      settings,
      states: ofAll(states),
      frames: take.wasReal ? "" : ofAll(distinct(shots)),
      text: linesOf(states, renderer.spool),
    };
  const prints = await Promise.all(parts.map(fingerprintFilm));
  const of = (key: keyof Fingerprint): string[] => prints.map((part) => part[key]);
  return {
    settings: digest(settings, of("settings")),
    states: digest(of("states")),
    frames: of("frames").includes("") ? "" : digest(of("frames")),
    text: of("text").filter(Boolean).join("\n"),
  };
}

export function fingerprintOutput(
  film: Fingerprint,
  output: Output,
  still: Stored | undefined,
  spool: Spool,
): Fingerprint {
  const options = Object.entries(output)
    .filter(([key, value]) => key !== "path" && value !== undefined)
    .sort();
  const settings = digest(film.settings, options);
  // WebP and SVG may turn out to be either.
  if (output.film || !still)
    return { ...film, settings, states: digest(film.states, ["webp", "svg"].includes(output.format) && still?.hash) };
  return { settings, states: digest(still.hash), frames: "", text: linesOf([still], spool) };
}

export function showsTheSame(a: Fingerprint, b: Fingerprint): boolean {
  return a.settings === b.settings && a.states === b.states && (!a.frames || !b.frames || a.frames === b.frames);
}

export function writeFingerprint({ settings, states, frames, text }: Fingerprint): string {
  const packed = deflateRawSync(text, { level: 9 });
  return `${PREFIX}${[settings, states, frames, text && packed.length <= MOST_TEXT_BYTES ? packed.toString("base64url") : ""].join(":")};`;
}

/** Undefined for a file that is missing, or that another program or an unknown version wrote. */
export async function readFingerprint({ path, format }: Output): Promise<Fingerprint | undefined> {
  try {
    const comment = findComment(format, await readFile(carrierOf(format, path)), PREFIX);
    if (!comment) return undefined;
    const [settings = "", states = "", frames = "", packed] = comment.slice(PREFIX.length).split(":");
    return {
      settings,
      states,
      frames,
      text: packed ? inflateRawSync(Buffer.from(packed, "base64url")).toString() : "",
    };
  } catch {
    return undefined;
  }
}

/** A folder of frames keeps its fingerprint in the first. */
export function carrierOf(format: Output["format"], path: string): string {
  return format === "frames"
    ? join(
        path,
        readdirSync(path)
          .filter((name) => name.endsWith(".png"))
          .sort()[0] ?? "",
      )
    : path;
}

async function settingsOf({ scene, typeface, take: { cues } }: Renderer): Promise<string> {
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
  // A new rule of `redact` changes these, and they are in no picture.
  const masked = [scene.title, cues.flatMap((cue) => (cue.kind === "caption" ? [cue.text] : [])), scene.redact.regions];
  return digest(
    scene.script,
    masked,
    font.path ? [] : typeface.userFonts.map(({ family }) => family),
    await Promise.all(contents),
  );
}

/** Each screen's lines that the one before did not have. */
function linesOf(pictures: Stored[], spool: Spool): string {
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
