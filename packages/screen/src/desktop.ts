import type { Bitmap, Rect } from "@teasr/encoder/frame";

/** A display or a window. */
export interface DesktopArea extends Rect {
  id: number;
  /** Device pixels for each of the units that `region` is in. */
  scale: number;
}

export interface DesktopWindow extends DesktopArea {
  title: string;
  app: string;
  pid?: number;
}

export interface Desktop {
  /** The primary one first. */
  displays(): Promise<DesktopArea[]>;
  /** The frontmost first. */
  windows(): Promise<DesktopWindow[]>;
  grab(view: DesktopArea | DesktopWindow): Promise<Bitmap>;
}
