import type { OutlineFont } from "@teasr/cells";
import type { Size } from "@teasr/encoder/frame";
import type { Field, FigureNode, SvgComparison } from "@teasr/page-agent";

export interface WebFace {
  family: string;
  /** The lowest and the highest weight that it covers. */
  weights: number[];
  isItalic: boolean;
  font: OutlineFont;
}

export interface EmbeddedImage {
  href: string;
  isOpaque: boolean;
}

/** A font that the browser has drawn text with. */
export interface UsedFont {
  postScriptName: string;
  isWebFont: boolean;
  /** The file of an installed font, if it could be found. */
  path: string | undefined;
}

/** What a drawing asks of its page beyond the layout. A node that has gone gives nothing. */
export interface DrawnPage {
  figureOf(node: number): Promise<FigureNode | undefined>;
  fieldOf(node: number): Promise<Field | undefined>;
  /** The most used comes first. */
  fontsOf(node: number): Promise<UsedFont[]>;
  resources: {
    webFaces(): Promise<WebFace[]>;
    sizeOf(url: string): Promise<Size | undefined>;
    embed(url: string, size: Size): Promise<EmbeddedImage | undefined>;
  };
}

/** An empty page that compares SVGs with screenshots. */
export interface Judge {
  differingCells(comparison: SvgComparison): Promise<number[]>;
  close(): Promise<void>;
}
