import { wholeOf } from "@teasr/encoder/frame";
import type { Figure } from "../figures.ts";
import type { Graphics } from "../graphics.ts";
import type { StageLook } from "../look.ts";
import { shortened } from "../text.ts";
import { type Overlay, type OverlayContext, type Sprite, textSizeFor } from "./overlay.ts";

export function watermarkOverlay(
  graphics: Graphics,
  look: StageLook,
  { content, position, opacity }: NonNullable<StageLook["watermark"]>,
): Overlay {
  let sprite: Sprite | undefined;

  function make({ layout }: OverlayContext): Sprite {
    const stage = layout.size;
    const size = Math.round(textSizeFor(layout) * 0.75);
    let box = { width: 0, height: Math.ceil(size * 1.6) };
    let figures: Figure[];
    if (typeof content === "string") {
      const text = shortened(graphics, content, size, stage.width * 0.8);
      box.width = Math.ceil(graphics.widthOf(text, size)) + 4;
      // On a background of any colour, white with a dark edge can be read.
      const isOnBackground =
        look.background && (look.margin >= box.height || look.isSeeThrough) && position !== "center";
      const label = {
        text,
        x: box.width / 2,
        y: box.height / 2,
        size,
        color: isOnBackground ? "#ffffff" : look.colors.foreground,
      };
      figures = isOnBackground ? [{ ...label, y: label.y + 1, color: "#00000070" }, label] : [label];
    } else {
      const { width, height } = content.image;
      const factor = Math.min(1, (stage.width * 0.2) / width, (size * 2.6) / height);
      box = { width: Math.ceil(width * factor), height: Math.ceil(height * factor) };
      figures = [{ box: wholeOf(box), artwork: content }];
    }
    const gap = look.margin >= box.height ? (look.margin - box.height) / 2 : look.margin + 14;
    const along = (room: number, near: string, far: string, edge: number): number =>
      position.includes(near) ? edge : position.includes(far) ? room - edge : room / 2;
    const place = {
      x: along(stage.width - box.width, "left", "right", Math.max(gap, look.margin)),
      y: along(stage.height - box.height, "top", "bottom", gap),
    };
    return { key: "watermark", ...box, ...place, opacity, figures: () => figures };
  }

  return {
    motions: [],
    spritesAt(context) {
      sprite ??= make(context);
      return [sprite];
    },
  };
}
