import { needsBrowser, type Scene, voiceOf, withParts } from "@teasr/config";
import { checkTools, findFfmpeg, type ProgramName } from "@teasr/system";

/** Installs what the scenes cannot do without. One that fails is left to the scene that needs it to explain. */
export async function installNeeded(
  chosen: Scene[],
  say: (message: string) => void,
  signal: AbortSignal,
): Promise<void> {
  const scenes = chosen.flatMap(withParts);
  const videos = chosen.flatMap(({ outputs, audio }) =>
    outputs.flatMap(({ format, codec }) =>
      ["mp4", "webm", "avif", "html"].includes(format) ? [{ format, codec, audio }] : [],
    ),
  );
  // A browser has no HEVC, no choice of hardware, no chapters, and on Linux no AAC.
  const hasChapters = scenes.some(({ steps }) => steps.some(({ type }) => type === "chapter"));
  const needsFfmpeg =
    chosen.some(voiceOf) ||
    (hasChapters && videos.length > 0) ||
    videos.some(({ format, codec, audio }) => /hevc|-/.test(codec ?? "") || (audio && format === "mp4"));
  const hasDisplay = Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY);
  const needs: Partial<Record<ProgramName, boolean>> = {
    browser: scenes.some(needsBrowser) || (videos.length > 0 && !needsFfmpeg && !findFfmpeg()),
    ffmpeg: needsFfmpeg,
    Xvfb: scenes.some((scene) => scene.type === "screen" && (scene.virtual ?? !hasDisplay)),
  };
  const names = (Object.keys(needs) as ProgramName[]).filter((name) => needs[name]);
  for (const { name, problem } of await checkTools(true, say, signal, names)) if (problem) say(`${name}: ${problem}`);
}
