import type { SKRSContext2D } from "@napi-rs/canvas";
import type { Bitmap, Size } from "@teasr/encoder/frame";
import { isRightToLeft } from "./direction.ts";
import { baselineOf, type Figure, gradientLine, type PathFigure } from "./figures.ts";

/** Draws and measures figures, given the drawing library and the fonts for a piece of text. */
export class Graphics {
  private ruler: SKRSContext2D | undefined;

  constructor(
    private readonly canvas: typeof import("@napi-rs/canvas"),
    readonly familiesFor: (text: string) => string[],
    /** It picks among the forms of a Chinese character, and the direction of mixed text. */
    readonly locale = "en",
  ) {}

  draw(size: Size, scale: number, figures: Figure[]): Bitmap {
    const context = this.contextOf(size);
    context.scale(scale, scale);
    for (const figure of figures) {
      context.save();
      this.drawOne(context, figure, scale);
      context.restore();
    }
    const { data } = context.getImageData(0, 0, size.width, size.height);
    return { width: size.width, height: size.height, data: new Uint8Array(data.buffer, data.byteOffset, data.length) };
  }

  widthOf(text: string, size: number): number {
    this.ruler ??= this.contextOf({ width: 1, height: 1 });
    this.ruler.font = this.fontOf(text, size);
    return this.ruler.measureText(text).width;
  }

  private drawOne(context: SKRSContext2D, figure: Figure, scale: number): void {
    if ("text" in figure) {
      Object.assign(context, {
        font: this.fontOf(figure.text, figure.size),
        fillStyle: figure.color,
        textAlign: "center",
        direction: isRightToLeft(figure.text) ? "rtl" : "ltr",
      });
      context.fillText(figure.text, figure.x, baselineOf(figure));
    } else if ("path" in figure) this.drawOutline(context, figure, scale);
    else if ("gradient" in figure) {
      const { box, gradient } = figure;
      const paint = context.createLinearGradient(...gradientLine(box, gradient));
      for (const { at, color } of gradient.stops) paint.addColorStop(at, color);
      Object.assign(context, { fillStyle: paint }).fillRect(box.x, box.y, box.width, box.height);
    } else {
      const { x, y, width, height } = figure.box;
      Object.assign(context, { imageSmoothingQuality: "high" }).drawImage(figure.artwork.image, x, y, width, height);
    }
  }

  private drawOutline(
    context: SKRSContext2D,
    { path, fill, stroke, strokeWidth = 1, hasHoles, blur, place }: PathFigure,
    scale: number,
  ): void {
    const outline = new this.canvas.Path2D(path);
    if (place) context.transform(place.scale, 0, 0, place.scale, place.x, place.y);
    if (blur) context.filter = `blur(${blur * scale * (place?.scale ?? 1)}px)`;
    if (fill) Object.assign(context, { fillStyle: fill }).fill(outline, hasHoles ? "evenodd" : "nonzero");
    if (stroke) Object.assign(context, { strokeStyle: stroke, lineWidth: strokeWidth }).stroke(outline);
  }

  private contextOf({ width, height }: Size): SKRSContext2D {
    return Object.assign(this.canvas.createCanvas(width, height).getContext("2d"), {
      lang: this.locale,
      lineJoin: "round",
      lineCap: "round",
    });
  }

  private fontOf(text: string, size: number): string {
    return `${size}px ${this.familiesFor(text)
      .map((family) => `"${family}"`)
      .join(", ")}`;
  }
}
