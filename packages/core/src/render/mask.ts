import type { Secrets } from "@teasr/take";
import { maskTake } from "@teasr/take";
import { type Material, Renderer } from "./renderer.ts";

/** Masks a raw take, and readies it for drawing. */
export async function renderMasked(raw: Material, secrets: Secrets): Promise<Renderer> {
  const { scene, spool, typeface } = raw;
  const take = await maskTake(raw.take, { scene, spool, secrets, cell: typeface.metrics(1) });
  const shown = { ...scene, title: scene.title && secrets.mask(scene.title), theme: take.theme ?? scene.theme };
  return Renderer.open({ ...raw, scene: shown, take });
}
