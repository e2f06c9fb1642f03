import { Renderer } from "@teasr/render";
import { loopOrder, type Span, type Take } from "@teasr/take";

/** Where in the finished film each step is, by its number. */
export async function timelineOf(renderer: Renderer): Promise<Map<number, [from: number, to: number]>> {
  const { scene, take } = renderer;
  const own = await spansOf(renderer);
  const edited: Take = await (own
    ? await Renderer.open({ ...renderer, take: { ...take, spans: own } })
    : renderer
  ).edit();
  const { spans = [], duration } = edited;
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
