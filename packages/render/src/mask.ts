import { stripVTControlCharacters } from "node:util";
import { type Card, decodeText, type Scene } from "@teasr/config";
import { readInput } from "@teasr/system";
import { fitRows, maskTake, type Secrets, type Take, withFrameLabels } from "@teasr/take";
import { Renderer, type RendererInput } from "./renderer.ts";

/** Masks a raw take, and all the text that its scene adds to it. Nothing is drawn from anything else. */
export async function renderMasked(
  raw: RendererInput,
  secrets: Secrets,
  warn: (message: string) => void,
  onMasked?: (take: Take) => void,
): Promise<Renderer> {
  const { scene, spool, typeface, signal } = raw;
  const masked = await maskTake(raw.take, { scene, spool, secrets, cell: typeface.metrics(1), signal, warn });
  const take = scene.type === "terminal" && scene.fitsRows ? await fitRows(masked, spool, signal) : masked;
  onMasked?.(take);
  return renderTake({ ...raw, take }, secrets);
}

/** For a take that is masked already. */
export async function renderTake(input: RendererInput, secrets: Secrets): Promise<Renderer> {
  const { scene, take } = input;
  const shown = { ...scene, ...(await maskedTexts(scene, secrets)), theme: take.theme ?? scene.theme };
  return Renderer.open({ ...input, scene: shown, take: withFrameLabels(take, scene) });
}

async function maskedTexts(
  { title, alt, intro, outro, look }: Scene,
  secrets: Secrets,
): Promise<Pick<Scene, "title" | "alt" | "intro" | "outro" | "look">> {
  const { watermark } = look;
  return {
    title: title && secrets.mask(title),
    alt: alt && secrets.mask(alt),
    intro: await maskedCard(intro, secrets),
    outro: await maskedCard(outro, secrets),
    look: watermark?.text ? { ...look, watermark: { ...watermark, text: secrets.mask(watermark.text) } } : look,
  };
}

/** A card that holds a secret loses its colours, since those may lie in the middle of it. */
async function maskedCard(card: Card | undefined, secrets: Secrets): Promise<Card | undefined> {
  if (!card || "image" in card.content || !secrets.isActive) return card;
  const { content } = card;
  const text = stripVTControlCharacters("text" in content ? content.text : decodeText(await readInput(content.file)));
  const masked = secrets.mask(text);
  return masked === text ? card : { ...card, masked };
}
