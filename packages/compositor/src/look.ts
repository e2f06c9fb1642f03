import type { Image } from "@napi-rs/canvas";

export interface Gradient {
  /** In degrees, as in CSS. */
  angle: number;
  stops: { color: string; at: number }[];
}

/** A picture, ready for both pixels and SVG. */
export interface Artwork {
  image: Image;
  href: string;
}

/** How a surface is dressed. Lengths are in pixels at scale 1. */
export interface Look {
  frame: "window" | "browser" | "phone" | "tablet" | "none";
  padding: number;
  margin: number;
  radius: number;
  shadow: number;
  background?: { color: string } | Gradient | Artwork;
  buttons: string;
  barHeight: number;
  /** The least size of the whole picture. */
  width?: number;
  height?: number;
  /** Whether they are the most too, so that the padding gives way. */
  isExact?: boolean;
  /** The surface's own colours, which a frame takes on. */
  colors: { background: string; foreground: string };
  isDark: boolean;
  /** Whether the surface may have pixels that show what is behind it. */
  isSeeThrough: boolean;
  pointer?: { size: number; color?: string; ripple: boolean; trail: boolean; highlight: boolean; isFinger: boolean };
  zoom: number;
  keys: "shortcuts" | "all" | "off";
  watermark?: { content: string | Artwork; position: string; opacity: number };
}

/** What is said about a picture. */
export interface Labels {
  title?: string;
  address?: string;
  /** Of a still. A film's captions are cues. */
  caption?: string;
  /** Those that a program has given its terminal, which the frame takes on. */
  colors?: Look["colors"];
}
