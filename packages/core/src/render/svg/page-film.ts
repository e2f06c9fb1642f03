import { type SvgAnimations, type SvgDefinitions, SvgTrack, short } from "@teasr/cells";
import { holds, inset } from "@teasr/compositor";
import { intersect, type Rect } from "@teasr/encoder/frame";
import { breathe } from "@teasr/system";
import type { Drawing, Shot, Stroke, Take } from "@teasr/take";
import type { Judge } from "@teasr/web";
import type { Renderer } from "../renderer.ts";
import { patch } from "./patch.ts";
import { markupOf, sharedMarkupOf } from "./strokes.ts";

/** A picture with no drawing of its own is a state too if it stands this long, as a dialog does. */
const STANDING_MS = 250;
const MOST_NAMED = 12;
const BLANK: Drawing = { strokes: [], definitions: [], elements: [], scrollers: [] };

interface State extends Pick<Drawing, "strokes" | "scrollers"> {
  /** When the page sets off towards it, and when it is there. */
  from: number;
  at: number;
}

export interface Workshop {
  renderer: Renderer;
  defs: SvgDefinitions;
  judge: Judge;
  note(text: string): void;
}

/** The states that a page reaches, and the ways from each to the next. */
export class PageFilm {
  static async of(take: Take, workshop: Workshop): Promise<PageFilm> {
    const { renderer, defs, note } = workshop;
    const [states, names, shares] = [[] as State[], new Set<string>(), [] as number[]];
    const frame = 1000 / renderer.scene.timing.fps;
    let [drawing, last] = [BLANK, -1];
    for (const [index, { at, picture }] of take.shots.entries()) {
      const until = take.shots[index + 1]?.at ?? Number.POSITIVE_INFINITY;
      if (!picture.drawing && index > 0 && until - at < STANDING_MS) continue;
      await breathe(renderer.signal);
      drawing = picture.drawing ? renderer.spool.drawing(picture.drawing) : drawing;
      for (const [id, markup] of drawing.definitions) defs.all.set(id, markup);
      const { strokes, patched, share } = await patch(drawing, picture, workshop);
      const from =
        index === last + 1 ? at : Math.max(states.at(-1)?.at ?? 0, (take.shots[last + 1] as Shot).at - frame);
      states.push({ from, at, strokes, scrollers: picture.drawing ? drawing.scrollers : [] });
      for (const name of patched) names.add(name);
      [last, shares[shares.length]] = [index, share];
    }
    const vector = `${Math.floor(1000 - (1000 * shares.reduce((sum, share) => sum + share)) / shares.length) / 10}% of the SVG is vector`;
    const listed =
      [...names].slice(0, MOST_NAMED).join(", ") +
      (names.size > MOST_NAMED ? ` and ${names.size - MOST_NAMED} more` : "");
    note(names.size > 0 ? `${vector}. Patched with pixels: ${listed}` : `${vector}, with no patch`);
    return new PageFilm(states, defs);
  }

  private constructor(
    private readonly states: State[],
    private readonly defs: SvgDefinitions,
  ) {}

  /** The page as it stands just before a time. */
  before(time: number): string {
    return sharedMarkupOf(
      (this.states.findLast(({ at }) => at < time - 1e-6) ?? (this.states[0] as State)).strokes,
      this.defs,
    );
  }

  render(animations: SvgAnimations): string {
    const { states, defs } = this;
    if (states.length === 1) return markupOf((states[0] as State).strokes);
    const scrolls = states.map(
      (state, index) =>
        index > 0 && state.from < state.at && this.scroll(states[index - 1] as State, state, animations),
    );
    const layers = states.map(({ from, at, strokes }, index) => {
      const next = states[index + 1];
      const end = next && (scrolls[index + 1] ? next.from : next.at);
      // A state fades in over the one before.
      const track = new SvgTrack()
        .to("opacity:0", 0)
        .to("opacity:1", at, from < at && !scrolls[index] ? from : undefined);
      if (end !== undefined) track.to("opacity:0", end);
      const isPassed = scrolls[index] && end === at;
      return (scrolls[index] || "") + (isPassed ? "" : animations.play(track, sharedMarkupOf(strokes, defs)));
    });
    return layers.join("\n");
  }

  /** The first state slides out, and the second brings only the strip that is new. What is fixed stays over both. */
  private scroll(before: State, after: State, animations: SvgAnimations): string | undefined {
    const [moved] = after.scrollers.flatMap(({ id, x, y, box }) => {
      const old = before.scrollers.find((one) => one.id === id);
      return old && (old.x !== x || old.y !== y) ? [{ box, dx: x - old.x, dy: y - old.y }] : [];
    });
    if (
      !moved ||
      Math.abs(moved.dx) > moved.box.width ||
      Math.abs(moved.dy) > moved.box.height ||
      (moved.dx && moved.dy)
    )
      return undefined;
    const { box, dx, dy } = moved;
    // A tile over a fixed bar shows other pixels in each state, but has the same place.
    const keyOf = ({ markup, mayStay, box: own }: Stroke): string => (mayStay ? JSON.stringify(own) : markup);
    const [old, fresh] = [before, after].map(({ strokes }) => new Set(strokes.map(keyOf))) as [
      Set<string>,
      Set<string>,
    ];
    const stays = (stroke: Stroke): boolean =>
      old.has(keyOf(stroke)) &&
      fresh.has(keyOf(stroke)) &&
      (stroke.mayStay || !holds(inset(box, -1), stroke.box) || holds(inset(stroke.box, -1), box));
    const first = after.strokes.findIndex((stroke) => !stays(stroke));
    const draw = (strokes: Stroke[]): string => sharedMarkupOf(strokes, this.defs);
    const clipped = (rect: Rect, markup: string): string => {
      const path = `M${short(rect.x)} ${short(rect.y)}h${short(rect.width)}v${short(rect.height)}h${short(-rect.width)}z`;
      return `<g clip-path="url(#${this.defs.define("clipPath", `><path d="${path}"/></clipPath>`)})">${markup}</g>`;
    };
    const strip = intersect(
      box,
      inset({ ...box, x: box.x + Math.sign(dx) * box.width - dx, y: box.y + Math.sign(dy) * box.height - dy }, -1),
    );
    const [leaving, coming] = [before, after].map(({ strokes }) =>
      draw(strokes.filter((stroke) => !stays(stroke))),
    ) as [string, string];
    const both = `${clipped(box, leaving)}<g transform="translate(${short(dx)} ${short(dy)})">${clipped(strip, coming)}</g>`;
    const slide = new SvgTrack()
      .to("transform:none", 0)
      .to(`transform:translate(${short(-dx)}px,${short(-dy)}px)`, after.at, after.from);
    const [under, over] = [
      after.strokes.slice(0, Math.max(0, first)),
      after.strokes.slice(Math.max(0, first)).filter(stays),
    ];
    const shown = new SvgTrack().to("opacity:0", 0).to("opacity:1", after.from).to("opacity:0", after.at);
    return animations.play(shown, draw(under) + clipped(box, animations.play(slide, both)) + draw(over));
  }
}
