import { Renderer } from "@teasr/render";
import { type Hold, loopOrder, type Span, type Stored, type Take, withHolds } from "@teasr/take";

const MOST_PICTURES = 60;

/** Where in the finished film each step is, by its number. */
export async function timelineOf(renderer: Renderer, holds: Hold[]): Promise<Map<number, [from: number, to: number]>> {
  const { scene, take } = renderer;
  const own = await spansOf(renderer);
  const edited: Take = await (own
    ? await Renderer.open({ ...renderer, take: { ...take, spans: own } })
    : renderer
  ).edit();
  const { spans = [], duration } = withHolds(edited, holds);
  const start = loopOrder(duration, scene.timing.loopOffset)[0]?.[0] ?? 0;
  const all = new Map<number, [number, number]>();
  let last: number | undefined;
  // The last step's effects play out in a span of their own.
  for (const [index, { at, step }] of spans.entries()) {
    last = step?.number ?? last;
    const isHold = !step && index === spans.length - 1;
    if (last && !isHold) all.set(last, [all.get(last)?.[0] ?? at, spans[index + 1]?.at ?? duration]);
  }
  for (const [number, [from, to]] of start ? all : []) {
    const shift = to > start ? -start : duration - start;
    all.set(number, [Math.max(0, from + shift), to + shift]);
  }
  return all;
}

/**
 * What each step ends on, where the film's last frame in that step shows something else: the next step has replaced the
 * picture at once, or the step is a caption, which takes no time.
 */
export async function unfilmedEnds(renderer: Renderer): Promise<[step: number, Stored][]> {
  const { scene, take } = renderer;
  if (scene.record === "snapshots") return [];
  const [edited, captions] = [await renderer.edit(), take.cues.filter((cue) => cue.kind === "caption")];
  const ends = new Map<number, Stored>();
  let caption: string | undefined;
  for (const [index, { step, at }] of (take.spans ?? []).entries()) {
    if (step?.type === "caption") caption = captions.shift()?.text || undefined;
    // A reel's pictures are all there before its steps begin.
    const own = take.shots.findLast((shot) =>
      scene.type === "reel" ? shot.at <= at : (shot.span ?? 0) <= index,
    )?.picture;
    if (!step || step.hidden || !own) continue;
    const end = edited.spans?.[index + 1]?.at ?? edited.duration;
    const isFilmed =
      scene.type === "reel" || edited.shots.findLast((shot) => shot.at <= end - 2)?.picture.hash === own.hash;
    const isLast = !take.spans?.[index + 1]?.step && !take.spans?.[index + 2]?.step;
    if (step.type === "caption" || !(isFilmed || isLast))
      ends.set(step.number, { ...own, labels: { ...own.labels, caption } });
  }
  return [...ends].slice(0, MOST_PICTURES);
}

/** The steps' spans in a slideshow or a `together` reel, whose takes do not have them. */
async function spansOf({ scene, parts }: Renderer): Promise<Span[] | undefined> {
  if (scene.record === "snapshots") {
    const slides = scene.steps.filter(({ type, hidden }) => type === "snapshot" && !hidden);
    return slides.map((step, index) => ({ at: index * scene.timing.frameDuration, step }));
  }
  if (scene.type !== "reel" || !scene.isTogether || !parts?.[0]) return undefined;
  // A part's own steps come first, and have the same numbers as the reel's.
  const own = parts[0].scene.steps.filter((step) => !step.in).length;
  const { spans = [] } = await parts[0].edit();
  return spans.slice(own + 1);
}
