import { Emulator, parseCast, Typeface } from "@teasr/cells";
import { type FileScene, LIMITS } from "@teasr/config";
import { breathe, cachePath } from "@teasr/system";
import { type Capturer, replacedScreen, type SceneContext } from "@teasr/take";
import { fixedCapturer } from "./fixed.ts";

/** Plays a recording into the take, in no real time. The scene's steps follow it. */
export async function openCast(text: string, scene: FileScene, context: SceneContext): Promise<Capturer> {
  const { recorder } = context;
  const { events, title, cols, rows, theme } = parseCast(text, scene.path, LIMITS.cells);
  if (recorder.isFilming) refuseLongFilm(events, scene);
  const cell = (await Typeface.load(scene.font, cachePath("fonts"), context.warn)).metrics(1);
  const emulator = await Emulator.create({ cols, rows, theme: scene.theme, cursor: "block", cell, warn: context.warn });
  const interval = 1000 / scene.timing.fps;
  const picture = { screen: replacedScreen(emulator, scene.replace), labels: { title } };
  recorder.show(picture);
  let shownAt = Number.NEGATIVE_INFINITY;
  for (const [index, event] of events.entries()) {
    await breathe(context.signal);
    if ("output" in event) emulator.write(event.output);
    else emulator.terminal.resize(event.cols, event.rows);
    recorder.now = event.at;
    const next = events[index + 1]?.at ?? Number.POSITIVE_INFINITY;
    // A still needs only the last screen.
    if (!recorder.isFilming && index < events.length - 1) continue;
    // Reading the screen is the slow part, so it is left out where the next event lands in the same frame.
    if (next - event.at < interval && (emulator.isMidUpdate || next === event.at || event.at - shownAt < interval))
      continue;
    picture.screen = replacedScreen(emulator, scene.replace);
    recorder.show(picture);
    shownAt = event.at;
  }
  return { ...fixedCapturer(picture, context), theme: scene.isThemeChosen ? undefined : theme };
}

function refuseLongFilm(events: { at: number }[], { timing: { playback, idleLimit, length }, path }: FileScene): void {
  const ms = (events.at(-1)?.at ?? 0) / playback;
  // How much of it `idle_limit` cuts is not known until it has been played.
  if (length === undefined && !idleLimit && ms > LIMITS.filmMs + 60_000)
    throw new Error(
      `${path} plays for ${Math.round(ms / 60_000)} minutes, over the limit of an hour. Raise "playback", or set "seconds".`,
    );
}
