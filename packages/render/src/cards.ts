import { cellsOf, type Line, Painter, placeScreen, screenOfText } from "@teasr/cells";
import { type Card, decodeText } from "@teasr/config";
import { drawImage, imageSize, openImage, quickPng, toBitmap } from "@teasr/encoder";
import { type Bitmap, copyRect, createBitmap, fill, pixelOf, type Size, wholeOf } from "@teasr/encoder/frame";
import { readInput } from "@teasr/system";
import type { Cards, Picture, Stored } from "@teasr/take";
import type { PictureSource } from "./picture-source.ts";

interface CardContext extends PictureSource {
  sizeOf(picture: Stored): Size;
}

/** Draws the scene's title cards at the size of `beside`, the pictures that they stand next to. */
export async function drawCards(context: CardContext, first: Stored, last: Stored): Promise<Cards> {
  const draw = async (card: Card | undefined, beside: Stored): Promise<Cards["intro"]> =>
    card && {
      picture: context.spool.store({ ...(await drawCard(context, card, beside)), labels: beside.labels }),
      duration: card.duration,
    };
  return { intro: await draw(context.scene.intro, first), outro: await draw(context.scene.outro, last) };
}

async function drawCard(context: CardContext, card: Card, beside: Stored): Promise<Picture> {
  const { content, center, verticalAlign } = card;
  const { theme } = context.scene;
  const size = context.sizeOf(beside);
  const share = { top: 0, center: 0.5, bottom: 1 }[verticalAlign];
  const placed = async (bitmap: Bitmap, margin: number): Promise<Picture> => {
    const whole = createBitmap(size);
    fill(whole, wholeOf(size), pixelOf(theme.background));
    const [x, y] = [
      center ? (size.width - bitmap.width) / 2 : margin,
      margin + (size.height - 2 * margin - bitmap.height) * share,
    ];
    copyRect(bitmap, wholeOf(bitmap), whole, Math.round(x), Math.round(y));
    return { png: await quickPng(whole) };
  };

  if ("image" in content) {
    const bytes = await readInput(content.image);
    const own = await imageSize(bytes, content.image);
    const factor = Math.min(
      size.width / own.width,
      size.height / own.height,
      context.scene.scale * context.scene.density,
    );
    const image = await drawImage(bytes, content.image, scaled(own, factor));
    return placed(await toBitmap((await openImage(image)).flatten({ background: theme.background })), 0);
  }

  const text = card.masked ?? ("file" in content ? decodeText(await readInput(content.file)) : content.text);
  const isCells = beside.kind === "cells";
  const block = await screenOfText(text, { cols: isCells ? beside.width : 120, rows: 1, theme });
  // A drawing moves as one block, and so does text whose lines are indented. Plain lines are each centred.
  const isDrawing = "file" in content || /^ /m.test(text);
  const indentIn =
    (cols: number) =>
    (line: Line): number =>
      center ? Math.floor((cols - (isDrawing ? block.cols : cellsOf(line).length)) / 2) : 0;
  if (isCells) {
    const top = Math.max(0, Math.floor((beside.height - block.lines.length) * share));
    return { screen: placeScreen(block, beside.width, beside.height, top, indentIn(beside.width)) };
  }
  const cell = context.typeface.metrics(1);
  const factor = Math.min(
    (size.width * 0.84) / (block.cols * cell.width),
    (size.height * 0.84) / (block.lines.length * cell.height),
    size.height / 14 / cell.height,
  );
  const screen = placeScreen(block, block.cols, block.lines.length, 0, indentIn(block.cols));
  return placed(new Painter(context.typeface, theme, factor).paint(screen).bitmap, size.height * 0.08);
}

function scaled({ width, height }: Size, factor: number): Size {
  return { width: Math.max(1, Math.round(width * factor)), height: Math.max(1, Math.round(height * factor)) };
}
