import { type SvgAnimations, type SvgDefinitions, SvgTrack } from "@teasr/cells";
import { breathe } from "@teasr/system";
import type { Drawing, Shot, Take } from "@teasr/take";
import type { Judge } from "../page.ts";
import { patch, type Screenshots } from "./patch.ts";
import { animateScroll, OVERLAP_MS, type PageState } from "./scroll.ts";
import { markupOf, sharedMarkupOf } from "./strokes.ts";

/** A screenshot with no drawing of its own, such as one with a dialog, becomes a state if it shows this long. */
const STANDING_MS = 250;
const MOST_NAMED = 12;
const BLANK: Drawing = { strokes: [], definitions: [], elements: [], scrollers: [] };

export interface PageFilmOptions {
  renderer: Screenshots;
  defs: SvgDefinitions;
  judge: Judge;
  note(text: string): void;
  warn(text: string): void;
}

/** A page as an animated SVG: the states in which it rests, joined by fades and scrolls. */
export class PageFilm {
  static async of(take: Take, options: PageFilmOptions): Promise<PageFilm> {
    const { renderer, defs, note, warn } = options;
    const [states, names, shares] = [[] as PageState[], new Set<string>(), [] as number[]];
    const frame = 1000 / renderer.scene.timing.fps;
    let [drawing, last] = [BLANK, -1];
    for (const [index, { at, picture }] of take.shots.entries()) {
      const until = take.shots[index + 1]?.at ?? Number.POSITIVE_INFINITY;
      if (!picture.drawing && index > 0 && until - at < STANDING_MS) continue;
      await breathe(renderer.signal);
      drawing = picture.drawing ? renderer.spool.drawing(picture.drawing) : drawing;
      for (const [id, markup] of drawing.definitions) defs.all.set(id, markup);
      const { strokes, patched, share } = await patch(drawing, picture, options);
      const from =
        index === last + 1 ? at : Math.max(states.at(-1)?.at ?? 0, (take.shots[last + 1] as Shot).at - frame);
      const pinned = drawing.strokes.flatMap(({ box, mayStay }) => (mayStay ? [box] : []));
      states.push({ from, at, strokes, pinned, scrollers: picture.drawing ? drawing.scrollers : [] });
      for (const name of patched) names.add(name);
      [last, shares[shares.length]] = [index, share];
    }
    const share = shares.reduce((sum, own) => sum + own) / shares.length;
    const vector = `${Math.floor(1000 - 1000 * share) / 10}% of the SVG is vector`;
    const listed =
      [...names].slice(0, MOST_NAMED).join(", ") +
      (names.size > MOST_NAMED ? ` and ${names.size - MOST_NAMED} more` : "");
    note(names.size > 0 ? `${vector}. Patched with pixels: ${listed}` : `${vector}, with no patch`);
    if (share > 0.9)
      warn(`only ${vector}, as with a canvas or an element that is shot in parts. A PNG or a WebP may be smaller.`);
    return new PageFilm(states, defs);
  }

  private constructor(
    private readonly states: PageState[],
    private readonly defs: SvgDefinitions,
  ) {}

  /** The page as it stands just before a time. */
  before(time: number): string {
    return sharedMarkupOf(
      (this.states.findLast(({ at }) => at < time - 1e-6) ?? (this.states[0] as PageState)).strokes,
      this.defs,
    );
  }

  render(animations: SvgAnimations): string {
    const { states, defs } = this;
    if (states.length === 1) return markupOf((states[0] as PageState).strokes);
    const scrolls = states.map(
      (state, index) =>
        index > 0 && state.from < state.at && animateScroll(states[index - 1] as PageState, state, defs, animations),
    );
    const layers = states.map(({ from, at, strokes }, index) => {
      const next = states[index + 1];
      const end = next && (scrolls[index + 1] ? next.from : next.at);
      // A state fades in over the one before.
      const track = new SvgTrack()
        .to("opacity:0", 0)
        .to("opacity:1", at, from < at && !scrolls[index] ? from : undefined);
      if (end !== undefined) track.to("opacity:0", end + OVERLAP_MS);
      const isPassed = scrolls[index] && end === at;
      return (scrolls[index] || "") + (isPassed ? "" : animations.play(track, sharedMarkupOf(strokes, defs)));
    });
    return layers.join("\n");
  }
}
