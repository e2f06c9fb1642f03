import type { ReelScene, Scene, Transition } from "@teasr/config";
import { quickPng, resize } from "@teasr/encoder";
import { copyRect, createBitmap, crop, intersect, isEmpty, wholeOf } from "@teasr/encoder/frame";
import type { Renderer } from "@teasr/render";
import { boxFinder, filmOf } from "@teasr/render";
import type { Capturer, Note, SceneContext, Shot, Stored } from "@teasr/take";
import { TRANSITION_MS } from "@teasr/take";
import { notesOf, type TimedNote } from "@teasr/tutorial";
import { arrange, type PlacedPart } from "./arrange.ts";

/** Plays finished films into a take. The reel's own steps, such as captions, run beside them on the same clock. */
export async function openReel(scene: ReelScene, parts: Renderer[], context: SceneContext): Promise<Capturer> {
  const { recorder } = context;
  const renderers = await Promise.all(parts.map((part) => part.restyled(lookWithin(scene, part.scene))));
  const films = await Promise.all(
    renderers.map(async (renderer) => {
      const take = await renderer.edit();
      const { scale, look } = renderer.scene;
      const notes = notesOf(take, renderer.scene).map((note) =>
        note.kind === "action" && note.box
          ? { ...note, box: boxFinder(renderer, take)(note.box, note.until ?? note.at) }
          : note,
      );
      return {
        film: filmOf(renderer, take, scene.timing.fps),
        duration: take.duration,
        scale,
        margin: look.margin,
        notes,
      };
    }),
  );
  const { size, placed } = arrange(scene, films);
  const shrink = Math.min(
    ...placed.map(
      ({ place, film }, index) => (place.width * (films[index]?.scale ?? 1)) / scene.scale / film.size.width,
    ),
  );
  if (scene.inheritsViewport && !scene.isDeck && shrink < 0.99)
    context.warn(
      `its parts were shrunk to ${Math.round(shrink * 100)}% to fit the top level's "viewport". Give the reel viewport = "fit" to keep their size, or a viewport of its own.`,
    );
  const shots: Shot[] = [];
  const endings = new Map<number, Stored>();
  const canvas = createBitmap(size);
  let storing = Promise.resolve();

  async function store(at: number): Promise<void> {
    const png = quickPng(crop(canvas, wholeOf(canvas)));
    png.catch(() => {});
    await storing;
    storing = png.then((bytes) => void shots.push({ at, picture: recorder.spool.store({ png: bytes }) }));
    storing.catch(() => {});
  }

  for (const group of scene.layout === "sequence" ? placed.map((part) => [part]) : [placed]) {
    canvas.data.fill(0);
    const players = group.map((part) => ({
      ...part,
      frames: part.film.frames[Symbol.asyncIterator](),
      due: part.start,
    }));
    for (let time = players[0]?.due ?? 0, isStale = false; Number.isFinite(time); ) {
      context.signal.throwIfAborted();
      context.allow(1000);
      for (const player of players.filter(({ due }) => due <= time)) {
        const { done, value: frame } = await player.frames.next();
        player.due = done ? Number.POSITIVE_INFINITY : player.due + frame.duration;
        if (done || isEmpty(frame.changed)) continue;
        const bitmap = await resize(frame.bitmap, player.place);
        copyRect(
          bitmap,
          intersect(player.kept, bitmap === frame.bitmap ? frame.changed : wholeOf(bitmap)),
          canvas,
          player.place.x,
          player.place.y,
        );
        isStale = true;
      }
      const next = Math.min(...players.map(({ due }) => due));
      // Stills need only each part's last picture, unless a step may take a snapshot on the way.
      if (isStale && (recorder.isFilming || scene.steps.length > 0 || !Number.isFinite(next))) {
        await store(time);
        isStale = false;
      }
      time = next;
    }
    await storing;
    endings.set(endings.size, (shots.at(-1) as Shot).picture);
  }

  const end = Math.max(...placed.map(({ start, duration }) => start + duration));
  const pause = async (ms: number): Promise<void> => {
    recorder.now += ms;
  };
  return {
    steps: { wait: ({ duration }) => pause(duration) },
    endings,
    async start() {
      for (const { at, picture } of shots) recorder.showStored(picture, at);
      for (const [index, part] of placed.entries())
        recorder.notes.push(...notesWithin(scene, index, part, films[index]?.notes ?? []));
      for (const { start } of scene.transition ? placed : [])
        if (start > 0)
          recorder.cue({ kind: "transition", style: scene.transition as Transition }, TRANSITION_MS, start);
    },
    pause,
    runOut: () => pause(Math.max(0, end - recorder.now)),
    settle: async () => {},
    look: async () => {},
    still: async () => ({
      png: recorder.spool.bytes((shots.findLast(({ at }) => at <= recorder.now) ?? (shots[0] as Shot)).picture),
    }),
  };
}

/** A part's notes, at their times and places in the reel. Their boxes are in shares of the part's film. */
function notesWithin(
  { layout, scale }: ReelScene,
  index: number,
  { start, duration, place }: PlacedPart,
  notes: TimedNote[],
): Note[] {
  const moved = notes.map((note): Note => {
    const own = { ...note, at: start + note.at, parts: [index, ...(note.parts ?? [])] };
    if (own.kind === "caption") return { ...own, until: start + own.until };
    if (own.kind !== "action") return own;
    if (!own.box) return { ...own, until: undefined };
    const [{ x, y, width, height }, [across, down]] = [own.box, [place.width / scale, place.height / scale]];
    return {
      ...own,
      until: own.until && start + own.until,
      box: {
        x: place.x / scale + x * across,
        y: place.y / scale + y * down,
        width: width * across,
        height: height * down,
      },
    };
  });
  return layout === "sequence" ? [...moved, { kind: "ending", at: start + duration, step: 0, parts: [index] }] : moved;
}

/** The reel's background and watermark stand in for a part's own, and the part floats on them. */
function lookWithin({ look: outer }: ReelScene, { look }: Scene): Scene["look"] {
  const own = {
    ...look,
    accent: look.accent ?? outer.accent,
    captions: look.captions && outer.captions,
    watermark: outer.watermark ? undefined : look.watermark,
  };
  if (!outer.background || outer.frame !== "none" || outer.shadow) return own;
  const floating = look.margin
    ? {}
    : {
        margin: 56,
        shadow: 48,
        radius: look.radius || 10,
        width: look.width && look.width + 112,
        height: look.height && look.height + 112,
      };
  return { ...own, background: undefined, ...floating };
}
