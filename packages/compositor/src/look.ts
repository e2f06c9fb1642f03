import type { Image } from "@napi-rs/canvas";
import type { Rect, Size } from "@teasr/encoder/frame";

export interface Gradient {
  /** In degrees, as in CSS. */
  angle: number;
  stops: { color: string; at: number }[];
}

/** A picture, ready for both pixels and SVG. */
export interface LoadedImage {
  image: Image;
  href: string;
}

export type Side = "top" | "right" | "bottom" | "left";
export type Sides = Record<Side, number>;

export const NO_ROOM: Sides = { top: 0, right: 0, bottom: 0, left: 0 };

/** A scene's look with its colours chosen and its images loaded. Lengths are in pixels at scale 1. */
export interface StageLook {
  frame: "window" | "browser" | "phone" | "tablet" | "none";
  padding: number;
  margin: number;
  radius: number;
  shadow: number;
  background?: { color: string } | Gradient | LoadedImage;
  buttons: string;
  barHeight: number;
  /** The least size of the whole picture. */
  width?: number;
  height?: number;
  /** Whether `width` and `height` are exact, so that the padding shrinks to meet them. */
  isExact?: boolean;
  /** Added around the surface, for labels that find no place on it. */
  room?: Sides;
  /** Of annotations and click rings. */
  accent?: string;
  /** The surface's own colours, which a frame takes on. */
  colors: { background: string; foreground: string };
  isDark: boolean;
  /** Whether the surface may have pixels that show what is behind it. */
  isSeeThrough: boolean;
  pointer?: { size: number; color?: string; ripple: boolean; trail: boolean; highlight: boolean; isFinger: boolean };
  zoom: number;
  captions?: boolean;
  keys: "shortcuts" | "all" | "off";
  watermark?: { content: string | LoadedImage; position: string; opacity: number };
}

/** The colours of a frame around a page. */
export const PAGE_COLORS = {
  light: { background: "#ffffff", foreground: "#1f2328" },
  dark: { background: "#1c1d22", foreground: "#f0f3f6" },
};

/** A mark that points something out. */
export interface Annotation {
  id: number;
  style: "box" | "spotlight" | "arrow" | "number";
  label?: string;
  color?: string;
  /** Where its label stands. Left out, that finds its own place. */
  side?: Side | "inside";
  /** Where its target is in this picture, if it shows. */
  box?: Rect;
  /** Whether other text lies right against it, as in a terminal. */
  isSnug?: boolean;
}

/** Which parts of a surface have something on them, as a grid of ones and zeros. */
export interface InkMap extends Size {
  grain: Size;
  data: Uint8Array;
}

/** What is shown with a picture, beside its pixels. */
export interface Labels {
  title?: string;
  address?: string;
  /** Only for a still. A film's captions are cues. */
  caption?: string;
  /** The colours that a program or a page has switched to. The frame follows them. */
  colors?: StageLook["colors"];
  annotations?: Annotation[];
  /** Set where an annotation first shows, so that its label can cover as little as possible. */
  ink?: InkMap;
}
