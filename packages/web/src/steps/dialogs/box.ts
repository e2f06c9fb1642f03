import { Typeface } from "@teasr/cells";
import { type Figure, Graphics, inset, type Point, roundedRect, shortened, wrapped } from "@teasr/compositor";
import { decodeImage, openImage } from "@teasr/encoder";
import type { Bitmap, Rect } from "@teasr/encoder/frame";
import { cachePath } from "@teasr/system";
import { bitmapOf, type Picture } from "@teasr/take";
import type { FilmPicture } from "../../stills/pictures.ts";
import type { Visit } from "../../visit.ts";

const COLORS = {
  light: { plate: "#ffffff", edge: "#d0d3da", text: "#1f2328", accent: "#1a66d2", onAccent: "#ffffff" },
  dark: { plate: "#2b2d31", edge: "#55585f", text: "#eceef2", accent: "#9cc0ff", onAccent: "#10223f" },
};
const [WIDTH, MARGIN, PADDING, LINE, TEXT, CONTROL] = [420, 12, 20, 21, 14, 34];

/** A browser's dialog, drawn over the last picture of the page. The real one is in no screenshot. */
export class DialogBox {
  private readonly plate: Rect;
  private readonly lines: string[];

  static async over(picture: FilmPicture, area: Rect, visit: Visit, type: string, message: string): Promise<DialogBox> {
    const typeface = await Typeface.load(visit.scene.font, cachePath("fonts"), visit.context.warn);
    const graphics = new Graphics(typeface.registry.canvas, (text) => typeface.labelFamilies(text));
    const pixels = "png" in picture ? await decodeImage(picture.png) : bitmapOf(picture.bands);
    return new DialogBox(picture, pixels, area, visit, graphics, type, message);
  }

  private constructor(
    private readonly under: FilmPicture,
    private readonly pixels: Bitmap,
    area: Rect,
    private readonly visit: Visit,
    private readonly graphics: Graphics,
    private readonly type: string,
    message: string,
  ) {
    const width = Math.max(200, Math.min(WIDTH, area.width - 2 * MARGIN));
    const rest = 2 * PADDING + 16 + CONTROL + (type === "prompt" ? CONTROL + 12 : 0);
    const lines = wrapped(graphics, message, TEXT, width - 2 * PADDING);
    const most = Math.max(1, Math.floor((area.height - 2 * MARGIN - rest) / LINE));
    this.lines = lines.length > most ? [...lines.slice(0, most - 1), `${lines[most - 1]}…`] : lines;
    const x = Math.round(area.x + (area.width - width) / 2);
    this.plate = { x, y: area.y + MARGIN, width, height: rest + LINE * this.lines.length };
  }

  get middle(): Point {
    return middleOf(this.plate);
  }

  button(isOk: boolean): Point {
    return middleOf(this.buttonBox(isOk || this.type === "alert"));
  }

  /** `field` is what a prompt's field holds. */
  async picture(field: string): Promise<Picture> {
    const { width, height } = this.pixels;
    const { data } = this.graphics.draw(this.pixels, this.visit.scene.scale, this.figures(field));
    const image = (await openImage(this.pixels)).composite([
      { input: Buffer.from(data), raw: { width, height, channels: 4 } },
    ]);
    const { crop, masks, labels, places } = this.under;
    return { crop, masks, labels, places, png: await image.png({ compressionLevel: 1 }).toBuffer() };
  }

  private buttonBox(isOk: boolean): Rect {
    const { x, y, width, height } = this.plate;
    return {
      x: x + width - PADDING - (isOk ? 76 : 160),
      y: y + height - PADDING - CONTROL,
      width: 76,
      height: CONTROL,
    };
  }

  private figures(field: string): Figure[] {
    const { plate, graphics } = this;
    const colors = COLORS[this.visit.scene.colorScheme];
    const line = (text: string, x: number, y: number): Figure => ({
      text,
      x: x + graphics.widthOf(text, TEXT) / 2,
      y,
      size: TEXT,
      color: colors.text,
    });
    const button = (text: string, isOk: boolean): Figure[] => [
      {
        path: roundedRect(inset(this.buttonBox(isOk), 0.5), 8),
        ...(isOk ? { fill: colors.accent } : { stroke: colors.edge }),
      },
      { text, ...middleOf(this.buttonBox(isOk)), size: TEXT, color: isOk ? colors.onAccent : colors.text },
    ];
    const [left, top] = [plate.x + PADDING, plate.y + PADDING];
    const entry = {
      x: left,
      y: top + LINE * this.lines.length + 12,
      width: plate.width - 2 * PADDING,
      height: CONTROL,
    };
    return [
      { path: roundedRect({ ...plate, y: plate.y + 4 }, 12), fill: "#00000047", blur: 9 },
      { path: roundedRect(inset(plate, 0.5), 12), fill: colors.plate, stroke: colors.edge },
      ...this.lines.map((text, row) => line(text, left, top + LINE * (row + 0.5))),
      ...(this.type === "prompt"
        ? [
            { path: roundedRect(inset(entry, 1), 7), stroke: colors.accent, strokeWidth: 2 },
            line(shortened(graphics, field, TEXT, entry.width - 20), left + 10, middleOf(entry).y),
          ]
        : []),
      ...(this.type === "alert" ? [] : button("Cancel", false)),
      ...button("OK", true),
    ];
  }
}

function middleOf({ x, y, width, height }: Rect): Point {
  return { x: x + width / 2, y: y + height / 2 };
}
