import { cellsOf, type Line, Painter, placeScreen, screenOfText } from "@teasr/cells";
import { cardFigures, Graphics, roundedRect } from "@teasr/compositor";
import { type Card, decodeText } from "@teasr/config";
import { drawImage, imageSize, openImage, quickPng, toBitmap } from "@teasr/encoder";
import { type Bitmap, copyRect, createBitmap, fill, pixelOf, type Size, wholeOf } from "@teasr/encoder/frame";
import { readInput } from "@teasr/system";
import type { Cards, Picture, Stored } from "@teasr/take";
import type { PictureSource } from "./picture-source.ts";

/** Colour codes, boxes and columns, which need a terminal's grid. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: a colour code begins with one
const ART = /[\x1b\t\u2500-\u259f]|\S {3}/;
/** The letters of Hebrew, Arabic, and the scripts of South and South-East Asia, which a grid would set wrongly. */
const JOINED_OR_BACKWARDS = /[\u0590-\u109f\u1780-\u17ff]/;

interface CardContext extends PictureSource {
  graphics: Graphics;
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
  // A drawing moves as one block, and so does text whose lines are indented. Plain lines are each centred.
  const isDrawing = "file" in content || /^ /m.test(text);
  if (!isDrawing && !ART.test(text) && (!isCells || JOINED_OR_BACKWARDS.test(text))) {
    const { typeface, graphics, scene } = context;
    const own = typeface.userFonts.map(({ family }) => family);
    const titles = new Graphics(
      typeface.registry.canvas,
      (line) => [...own, ...graphics.familiesFor(line)],
      graphics.locale,
    );
    const style = { colors: theme, accent: scene.look.accent, isCentered: center, drop: share };
    const ground = { path: roundedRect(wholeOf(size), 0), fill: theme.background };
    return { png: await quickPng(titles.draw(size, 1, [ground, ...cardFigures(titles, text, size, style)])) };
  }
  const block = await screenOfText(text, { cols: isCells ? beside.width : 120, rows: 1, theme });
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
