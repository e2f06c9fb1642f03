import type { KeyPath } from "../diagnostics/mistake.ts";
import { LIMITS } from "../limits.ts";
import type { Card, SceneBase, Step, Timing } from "../scene.ts";
import type { WrittenCard } from "../schema/scenes.ts";
import type { Resolver } from "./context.ts";
import { resolveHooks } from "./hooks.ts";
import { densityFor, resolveLooks } from "./look.ts";
import { resolveRedact, type SurfaceKind } from "./redact.ts";
import type { SceneSource } from "./source.ts";
import { oneLine, resolveSteps, scriptedTime } from "./steps.ts";
import { resolveTheme } from "./theme.ts";
import type { Variant } from "./variants.ts";
import { resolveVarying } from "./varying.ts";
import { resolveVoice } from "./voice.ts";

/** What scenes of every type share. Names and outputs come later, since they depend on the other scenes. */
export function resolveBase(source: SceneSource, variant: Variant, surface: SurfaceKind): SceneBase {
  const { written, settings, at, settingsAt, resolver } = source;
  const steps = resolveSteps(written.interactions, at, resolver);
  for (const step of written.type === "reel" && written.together ? [] : steps)
    if (step.in) resolver.mistake([...step.source, "in"], '"in" is for the steps of a reel that has "together = true"');
  const font = { ...settings.font, ...written.font };
  const theme = ("theme" in written && written.theme) || "dracula";
  const { audio } = written;
  const { look, cropLook } = resolveLooks(source, surface === "cells", variant.colorScheme);
  const scale = written.scale ?? settings.scale ?? 1;
  return {
    name: source.suffix + variant.suffix,
    aliases: [source.alias ?? written.type],
    source: at,
    entry: source.entry,
    variant: source.variant,
    hooks: resolveHooks(source),
    isReadOnly: written.read_only,
    script: source.script,
    inputs: [],
    isPart: false,
    isSlide: source.isSlide,
    folder: resolver.folder,
    steps,
    outputs: [],
    history: settings.output?.history ?? 0,
    record: recordOf(source, steps),
    clock: written.clock ?? settings.clock ?? "controlled",
    timeout: resolver.overrides.sceneTimeout ?? written.scene_timeout ?? settings.scene_timeout ?? 60_000,
    timing: resolveTiming(source, steps),
    viewport: variant.viewport,
    scale,
    look,
    cropLook,
    density:
      written.type === "screen" || written.type === "reel" ? 1 : densityFor(look, steps, scale, surface === "cells"),
    redact: resolveRedact(source, surface),
    ...resolveVarying(source, surface),
    unsetVariables: [],
    warnings: [],
    colorScheme: variant.colorScheme,
    font: {
      families: font.family ?? [],
      path: font.path && resolver.input(font.path, [...(written.font?.path ? at : settingsAt), "font", "path"]),
      size: font.size ?? 14,
      lineHeight: font.line_height ?? 1.35,
      letterSpacing: font.letter_spacing ?? 0,
      ligatures: font.ligatures ?? false,
    },
    theme: resolveTheme(theme, variant.colorScheme, [...at, "theme"], resolver),
    title: written.title,
    alt: oneLine(written.alt),
    intro: resolveCard(written.intro, [...at, "intro"], resolver),
    outro: resolveCard(written.outro, [...at, "outro"], resolver),
    voice: resolveVoice(source),
    audio: audio && {
      file: resolver.input(audio.file, [...at, "audio", "file"]),
      volume: audio.volume,
      fadeIn: audio.fade_in,
      fadeOut: audio.fade_out,
    },
  };
}

function resolveTiming({ written, settings, at, resolver, isSlide }: SceneSource, steps: Step[]): Timing {
  const timing: Timing = {
    fps: resolver.overrides.fps ?? written.fps ?? settings.fps ?? 25,
    frameDuration: written.frame_duration ?? 100,
    playback: written.playback,
    idleLimit: written.idle_limit ?? (written.type === "terminal" && !isSlide ? 5000 : 0),
    loopsAreIdle: written.idle_limit !== undefined,
    length: isSlide ? written.seconds : (resolver.overrides.length ?? written.seconds ?? settings.seconds),
    outroHold: written.outro_hold_ms ?? settings.outro_hold_ms ?? 1500,
    loopOffset: written.loop_offset,
  };
  const visible = steps.filter((step) => !step.hidden);
  if (!timing.length && scriptedTime(visible, timing.frameDuration) / timing.playback > LIMITS.filmMs) {
    resolver.mistake(at, "this scene's steps are over the limit of an hour of film", "split it, or raise its playback");
  }
  return timing;
}

function recordOf({ written, at, resolver }: SceneSource, steps: Step[]): SceneBase["record"] {
  const hasSnapshots = steps.some((step) => step.type === "snapshot" && !step.hidden);
  if (written.record === "snapshots" && !hasSnapshots) {
    resolver.mistake([...at, "record"], "a slideshow needs at least one visible snapshot step");
  }
  const isPage = written.type === "web" || written.type === "file";
  return written.record ?? (isPage && hasSnapshots && written.frame_duration !== undefined ? "snapshots" : "film");
}

function resolveCard(card: WrittenCard | undefined, at: KeyPath, resolver: Resolver): Card | undefined {
  if (!card) return undefined;
  const { text, file, image, duration, center } = card;
  if ([text, file, image].filter((given) => given !== undefined).length !== 1) {
    resolver.mistake(at, 'a title card takes exactly one of "text", "file" and "image"');
  }
  let content: Card["content"] = { text: text ?? "" };
  if (file) content = { file: resolver.input(file, [...at, "file"]) };
  if (image) content = { image: resolver.input(image, [...at, "image"]) };
  return { content, duration, center, verticalAlign: card.vertical_align };
}
