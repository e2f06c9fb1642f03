import type { Bitmap, Rect } from "@teasr/encoder/frame";

/** A display or a window. */
export interface View extends Rect {
  id: number;
  /** Device pixels for each of the units that `region` is in. */
  scale: number;
}

export interface WindowView extends View {
  title: string;
  app: string;
  pid?: number;
}

export interface Desktop {
  /** The primary one first. */
  displays(): Promise<View[]>;
  /** The frontmost first. */
  windows(): Promise<WindowView[]>;
  grab(view: View | WindowView): Promise<Bitmap>;
}
