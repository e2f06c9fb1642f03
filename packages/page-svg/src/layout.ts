import type { Point } from "@teasr/compositor";
import type { Rect } from "@teasr/encoder/frame";

export const SIDES = ["top", "right", "bottom", "left"] as const;
export const CORNERS = ["top-left", "top-right", "bottom-right", "bottom-left"] as const;

/** The computed styles that a drawing needs. */
export const PROPERTIES = [
  ...`display visibility opacity position overflow-x overflow-y transform rotate scale zoom filter mask-image clip-path clip
    mix-blend-mode content-visibility color-scheme background-color background-image background-size background-position background-repeat
    background-clip box-shadow outline-style outline-width outline-color outline-offset object-fit object-position appearance
    border-collapse -webkit-text-fill-color fill font-family font-size font-weight font-style font-stretch font-kerning
    font-feature-settings font-variation-settings font-variant-numeric font-variant-ligatures font-optical-sizing
    letter-spacing word-spacing white-space-collapse text-align writing-mode text-decoration-line text-decoration-color
    text-decoration-thickness text-underline-offset list-style-type`.split(/\s+/),
  ...SIDES.flatMap((side) => [
    `border-${side}-width`,
    `border-${side}-style`,
    `border-${side}-color`,
    `padding-${side}`,
  ]),
  ...CORNERS.map((corner) => `border-${corner}-radius`),
];

/** The part of a transform that turns, scales and skews. */
export type Matrix = [a: number, b: number, c: number, d: number];

/** A box, or with `fragments` a run of text, as the browser has laid it out. */
export interface LayoutNode {
  /** In lower case, or as `#text` and `::before`. */
  tag: string;
  /** Chromium's `backendNodeId`. */
  nodeId: number;
  parent: LayoutNode | undefined;
  /** Its bounds in the picture, after any transform. */
  bounds: Rect;
  matrix: Matrix;
  /** Before any transform, and in whole pixels. */
  height: number;
  /** Which of the page's layers paints it, from the back. */
  layer: number;
  fragments: { text: string; bounds: Rect }[] | undefined;
  /** The address of an image. */
  source: string | undefined;
  /** How far it has scrolled, if it can. */
  scroll: Point | undefined;
  style(name: string): string;
  attribute(name: string): string | undefined;
}

/** A node and its ancestors, innermost first. */
export function lineageOf(node: LayoutNode): LayoutNode[] {
  const all = [node];
  for (let outer = node.parent; outer; outer = outer.parent) all.push(outer);
  return all;
}

export function plainFamily(family: string): string {
  return family.replace(/["']/g, "").trim().toLowerCase();
}
