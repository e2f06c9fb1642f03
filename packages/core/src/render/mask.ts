import type { Secrets } from "@teasr/take";
import { fitRows, maskTake } from "@teasr/take";
import { type Material, Renderer } from "./renderer.ts";

/** Masks a raw take, and readies it for drawing. */
export async function renderMasked(raw: Material, secrets: Secrets): Promise<Renderer> {
  const { scene, spool, typeface } = raw;
  const masked = await maskTake(raw.take, { scene, spool, secrets, cell: typeface.metrics(1) });
  const take = scene.type === "terminal" && scene.fitsRows ? fitRows(masked, spool) : masked;
  const shown = { ...scene, title: scene.title && secrets.mask(scene.title), theme: take.theme ?? scene.theme };
  return Renderer.open({ ...raw, scene: shown, take });
}
