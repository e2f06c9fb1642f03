// The resolved form of `[look]` and `[redact]`. Lengths are in pixels at scale 1.

export interface Region {
  x: number;
  y: number;
  width: number;
  height: number;
}

export type Background =
  { color: string } | { angle: number; stops: { color: string; at: number }[] } | { image: string };

export type Transition = "fade" | "slide-left" | "slide-up" | "blur";

export interface Look {
  frame: "window" | "browser" | "phone" | "tablet" | "none";
  padding: number;
  margin: number;
  radius: number;
  /** How far the shadow spreads; 0 is none. */
  shadow: number;
  background?: Background;
  accent?: string;
  buttons: "colorful" | "colorful-right" | "rings" | "rings-right";
  barHeight: number;
  /** The least size of the whole picture. */
  width?: number;
  height?: number;
  pointer?: { size: number; color?: string; ripple: boolean; trail: boolean; highlight: boolean };
  /** 1 is off. */
  zoom: number;
  captions: boolean;
  keys: "shortcuts" | "all" | "off";
  watermark?: {
    text?: string;
    image?: string;
    position: "top-left" | "top-right" | "bottom-left" | "bottom-right" | "center";
    opacity: number;
  };
}

export type MaskStyle = "block" | "blur" | "pixelate";

export interface Redact {
  /** An opaque match, such as a token, is masked even in part. Part of another, such as an address, is harmless. */
  patterns: { pattern: RegExp; isOpaque: boolean }[];
  literals: string[];
  /** The values of `{ env }`, from every scene. */
  secrets: string[];
  /** Those that only sessions use. */
  sessionSecrets: string[];
  username: boolean;
  mask: string;
  selectors: string[];
  regions: (Region & { style: MaskStyle })[];
  style: MaskStyle;
}
