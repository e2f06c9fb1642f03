import { intersect, type Rect } from "@teasr/encoder/frame";
import type { Stroke } from "@teasr/take";
import type { Laid } from "../layout.ts";
import { bordersOf, frameOf, type Shape, shapeOf, shrunk, squared } from "./shapes.ts";

/** With any of these, what an element holds is left to be patched. Each has the value that does nothing. */
const EFFECTS = { filter: "none", "mask-image": "none", "clip-path": "none", clip: "auto", "mix-blend-mode": "normal" };

export interface Clip {
  shape: Shape;
  transform: string;
  bounds: Rect;
}

/** What all that a box lies in does to it. */
export interface Surroundings extends Pick<Stroke, "fade" | "mayStay"> {
  clips: Clip[];
  /** The part of the picture in which it can show. */
  room: Rect;
  isDrawable: boolean;
}

/** Those of the box itself, and those of what it holds. */
interface Entry {
  own: Surroundings;
  inner: Surroundings;
  /** The clips that hold for a child that is placed absolutely, and for one that is fixed. */
  absolute: Clip[];
  fixed: Clip[];
}

/** `all` has parents before their children. */
export function surroundingsOf(all: Laid[], picture: Rect): Map<Laid, Surroundings> {
  const top: Surroundings = { clips: [], room: picture, isDrawable: true };
  const entries = new Map<Laid | undefined, Entry>([[undefined, { own: top, inner: top, absolute: [], fixed: [] }]]);
  const within = (clips: Clip[]): Pick<Surroundings, "clips" | "room"> => ({
    clips,
    room: clips.map(({ bounds }) => bounds).reduce(intersect, picture),
  });
  for (const laid of all) {
    const outer = entries.get(laid.parent) as Entry;
    if (isFoldedAway(laid)) {
      const none = { ...outer.inner, isDrawable: false };
      entries.set(laid, { ...outer, own: none, inner: none });
      continue;
    }
    if (laid.fragments) {
      entries.set(laid, { ...outer, own: outer.inner });
      continue;
    }
    const { style, tag, node } = laid;
    const [position, opacity, { fade, mayStay, isDrawable }] = [
      style("position"),
      Number(style("opacity") || 1),
      outer.inner,
    ];
    const own: Surroundings = {
      ...within(position === "fixed" ? outer.fixed : position === "absolute" ? outer.absolute : outer.inner.clips),
      fade: opacity < 1 ? { group: node, opacity: opacity * (fade?.opacity ?? 1) } : fade,
      mayStay: mayStay || position === "fixed" || position === "sticky" || undefined,
      isDrawable:
        isDrawable && opacity > 0 && Object.entries(EFFECTS).every(([name, none]) => (style(name) || none) === none),
    };
    const clip = clipOf(laid);
    const inner = clip ? { ...own, ...within([...own.clips, clip]) } : own;
    const holdsAll = tag === "#document" || style("transform") !== "none";
    const absolute = holdsAll || position !== "static" ? inner.clips : outer.absolute;
    entries.set(laid, { own, inner, absolute, fixed: holdsAll ? inner.clips : outer.fixed });
  }
  return new Map(all.map((laid) => [laid, (entries.get(laid) as Entry).own]));
}

/** The browser lays such a thing out, but does not paint it. */
function isFoldedAway({ parent, tag }: Laid): boolean {
  if (parent?.tag === "details" && tag !== "summary" && parent.attribute("open") === undefined) return true;
  return parent?.style("content-visibility") === "hidden";
}

function clipOf(laid: Laid): Clip | undefined {
  const { style, tag, parent, bounds } = laid;
  if (tag === "#document") return parent && { shape: squared(bounds), transform: "", bounds };
  const [across, down] = [style("overflow-x") !== "visible", style("overflow-y") !== "visible"];
  // The root's overflow is the window's, and so is the body's unless the root has its own.
  const isWindow = parent?.tag === "#document" || (tag === "body" && parent?.style("overflow-y") === "visible");
  if ((!across && !down) || isWindow || (style("display") === "inline" && tag !== "svg")) return undefined;
  const { rect, transform } = frameOf(laid, bounds, laid.height);
  const [wide, high] = [across ? 0 : -1e5, down ? 0 : -1e5];
  const shape = shrunk(shrunk(shapeOf(laid, rect), bordersOf(laid)), [high, wide, high, wide]);
  return { shape, transform, bounds: transform ? bounds : shape };
}
