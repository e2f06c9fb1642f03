import type { ReelScene, Scene, Transition } from "@teasr/config";
import { quickPng, resize } from "@teasr/encoder";
import type { Rect, Size } from "@teasr/encoder/frame";
import { copyRect, createBitmap, crop, isEmpty, scaleRect, wholeOf } from "@teasr/encoder/frame";
import type { Capturer, SceneContext, Shot, Stored } from "@teasr/take";
import { TRANSITION_MS } from "@teasr/take";
import { type Film, filmOf } from "./render/film.ts";
import type { Renderer } from "./render/renderer.ts";

const ROW_GAP = 24;

/** A part's finished film, and where it stands in the reel. */
interface Placed {
  film: Film;
  place: Rect;
  start: number;
  duration: number;
}

/** Plays finished films into a take. The reel's own steps, such as captions, run beside them on the same clock. */
export async function openReel(scene: ReelScene, parts: Renderer[], context: SceneContext): Promise<Capturer> {
  const { recorder } = context;
  const renderers = await Promise.all(parts.map((part) => part.restyled(lookWithin(scene, part.scene))));
  const films = await Promise.all(
    renderers.map(async (renderer) => {
      const take = await renderer.edit();
      return { film: filmOf(renderer, take, scene.timing.fps), duration: take.duration, scale: renderer.scene.scale };
    }),
  );
  const { size, placed } = arrange(scene, films);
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

  for (const group of scene.layout === "row" ? [placed] : placed.map((part) => [part])) {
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
          bitmap === frame.bitmap ? frame.changed : wholeOf(bitmap),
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

/** The reel's background and watermark stand in for a part's own, and the part floats on them. */
function lookWithin({ look: outer }: ReelScene, { look }: Scene): Scene["look"] {
  const own = { ...look, watermark: outer.watermark ? undefined : look.watermark };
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

function arrange(
  { layout, viewport, scale }: ReelScene,
  films: { film: Film; duration: number; scale: number }[],
): { size: Size; placed: Placed[] } {
  const sizes = films.map(({ film, scale: own }) => scaleRect(wholeOf(film.size), scale / own));
  const isRow = layout === "row";
  const needed = {
    width: isRow
      ? sizes.reduce((sum, { width }) => sum + width + ROW_GAP * scale, -ROW_GAP * scale)
      : Math.max(...sizes.map(({ width }) => width)),
    height: Math.max(...sizes.map(({ height }) => height)),
  };
  const room = viewport.chosen ? scaleRect(wholeOf(viewport), scale) : needed;
  const shrinkFor = ({ width, height }: Size): number => Math.min(1, room.width / width, room.height / height);
  let [left, start] = [(room.width - needed.width * shrinkFor(needed)) / 2, 0];
  const placed = films.map(({ film, duration }, index): Placed => {
    const own = sizes[index] as Rect;
    const shrink = shrinkFor(isRow ? needed : own);
    const [width, height] = [Math.max(1, Math.round(own.width * shrink)), Math.max(1, Math.round(own.height * shrink))];
    const part = {
      film,
      duration,
      start,
      place: {
        x: Math.round(isRow ? left : (room.width - width) / 2),
        y: Math.round((room.height - height) / 2),
        width,
        height,
      },
    };
    left += width + ROW_GAP * scale * shrink;
    start += isRow ? 0 : duration;
    return part;
  });
  return { size: { width: Math.round(room.width), height: Math.round(room.height) }, placed };
}
