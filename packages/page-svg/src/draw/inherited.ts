import { intersect, type Rect } from "@teasr/encoder/frame";
import type { Stroke } from "@teasr/take";
import type { LayoutNode } from "../layout.ts";
import { bordersOf, localSpaceOf, type RoundedBox, shapeOf, shrunk, squared } from "./shapes.ts";

/**
 * Effects that are not drawn as vectors, each with its neutral value. An element that uses one is left to be patched
 * with pixels.
 */
const EFFECTS = { filter: "none", "mask-image": "none", "clip-path": "none", clip: "auto", "mix-blend-mode": "normal" };

export interface OverflowClip {
  shape: RoundedBox;
  transform: string;
  bounds: Rect;
}

/** The clipping, opacity and positioning that a node gets from itself and its ancestors. */
export interface InheritedEffects extends Pick<Stroke, "fade" | "mayStay"> {
  clips: OverflowClip[];
  /** The part of the picture that its clips leave open. */
  room: Rect;
  isDrawable: boolean;
}

/** `own` applies to the node's box, and `inner` to its children. */
interface NodeEffects {
  own: InheritedEffects;
  inner: InheritedEffects;
  /** The clips that hold for a child that is placed absolutely, and for one that is fixed. */
  absolute: OverflowClip[];
  fixed: OverflowClip[];
}

/** `all` has parents before their children. */
export function inheritedEffectsOf(all: LayoutNode[], picture: Rect): Map<LayoutNode, InheritedEffects> {
  const top: InheritedEffects = { clips: [], room: picture, isDrawable: true };
  const entries = new Map<LayoutNode | undefined, NodeEffects>([
    [undefined, { own: top, inner: top, absolute: [], fixed: [] }],
  ]);
  const within = (clips: OverflowClip[]): Pick<InheritedEffects, "clips" | "room"> => ({
    clips,
    room: clips.map(({ bounds }) => bounds).reduce(intersect, picture),
  });
  for (const node of all) {
    const outer = entries.get(node.parent) as NodeEffects;
    if (isFoldedAway(node)) {
      const none = { ...outer.inner, isDrawable: false };
      entries.set(node, { ...outer, own: none, inner: none });
      continue;
    }
    if (node.fragments) {
      entries.set(node, { ...outer, own: outer.inner });
      continue;
    }
    const { style, tag, nodeId } = node;
    const [position, opacity, { fade, mayStay, isDrawable }] = [
      style("position"),
      Number(style("opacity") || 1),
      outer.inner,
    ];
    const own: InheritedEffects = {
      ...within(position === "fixed" ? outer.fixed : position === "absolute" ? outer.absolute : outer.inner.clips),
      fade: opacity < 1 ? { group: nodeId, opacity: opacity * (fade?.opacity ?? 1) } : fade,
      mayStay: mayStay || position === "fixed" || position === "sticky" || undefined,
      isDrawable:
        isDrawable && opacity > 0 && Object.entries(EFFECTS).every(([name, none]) => (style(name) || none) === none),
    };
    const clip = clipOf(node);
    const inner = clip ? { ...own, ...within([...own.clips, clip]) } : own;
    const holdsAll = tag === "#document" || style("transform") !== "none";
    const absolute = holdsAll || position !== "static" ? inner.clips : outer.absolute;
    entries.set(node, { own, inner, absolute, fixed: holdsAll ? inner.clips : outer.fixed });
  }
  return new Map(all.map((node) => [node, (entries.get(node) as NodeEffects).own]));
}

/**
 * The browser lays out the content of a closed `<details>` or of `content-visibility: hidden`, but does not paint it.
 */
function isFoldedAway({ parent, tag }: LayoutNode): boolean {
  if (parent?.tag === "details" && tag !== "summary" && parent.attribute("open") === undefined) return true;
  return parent?.style("content-visibility") === "hidden";
}

function clipOf(node: LayoutNode): OverflowClip | undefined {
  const { style, tag, parent, bounds } = node;
  if (tag === "#document") return parent && { shape: squared(bounds), transform: "", bounds };
  const [across, down] = [style("overflow-x") !== "visible", style("overflow-y") !== "visible"];
  // The root's overflow is the window's, and so is the body's unless the root has its own.
  const isWindow = parent?.tag === "#document" || (tag === "body" && parent?.style("overflow-y") === "visible");
  if ((!across && !down) || isWindow || (style("display") === "inline" && tag !== "svg")) return undefined;
  const { rect, transform } = localSpaceOf(node, bounds, node.height);
  const [wide, high] = [across ? 0 : -1e5, down ? 0 : -1e5];
  const shape = shrunk(shrunk(shapeOf(node, rect), bordersOf(node)), [high, wide, high, wide]);
  return { shape, transform, bounds: transform ? bounds : shape };
}
