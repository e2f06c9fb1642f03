import { escapeXml, SvgRows, SvgTimeline } from "@teasr/cells";
import { backdropFigures, Effects, figureToSvg, frameFigures, layOut, spriteToSvg } from "@teasr/compositor";
import { narrowed } from "@teasr/encoder";
import type { Size } from "@teasr/encoder/frame";
import { NO_RECT, union, wholeOf } from "@teasr/encoder/frame";
import { breathe } from "@teasr/system";
import type { Stored, Take } from "@teasr/take";
import type { Renderer } from "./renderer.ts";

/** A terminal in its frame, as SVG. It is animated if there is more than one screen. */
export async function renderSvg(renderer: Renderer, take: Take, width?: number): Promise<string> {
  const { scene, look, studio, typeface, spool } = renderer;
  const rows = new SvgRows(typeface, scene.theme);
  const factor = scene.scale * scene.density;
  const sizeOf = ({ kind, width, height }: Stored): Size =>
    kind === "cells"
      ? { width: width * rows.metrics.width, height: height * rows.metrics.height }
      : { width: width / factor, height: height / factor };
  const largest = take.shots.reduce((all, { picture }) => union(all, wholeOf(sizeOf(picture))), NO_RECT);
  const text = {
    quote: escapeXml,
    fontFamily: (label: string) => rows.fonts.use(studio.familiesFor(label), label, "sans-serif"),
  };
  const effects = new Effects(studio, look, { ...take, fps: scene.timing.fps }, largest);
  const frames = new Map<string, string>();
  const timeline = new SvgTimeline();
  const whole = layOut(look, largest, largest);
  const { size, surface } = whole;
  const onStage = (markup: string): string => `<g transform="translate(${-surface.x} ${-surface.y})">${markup}</g>`;
  const draw = (figures: Parameters<typeof figureToSvg>[0][]): string =>
    onStage(figures.map((figure) => figureToSvg(figure, text)).join(""));
  const backdrop = backdropFigures(look, whole);

  await renderer.readInk(take.shots.map(({ picture }) => picture));
  for (const { screen, picture, start, duration } of renderer.screens(take)) {
    await breathe(renderer.signal);
    const [own, labels] = [sizeOf(picture), renderer.labelsOf(picture, screen, rows.metrics)];
    const [key, layout] = [
      JSON.stringify([own, labels.title, labels.address, labels.colors]),
      layOut(look, own, largest),
    ];
    const frame = frames.get(key) ?? draw(frameFigures(studio, look, layout, labels));
    frames.set(key, frame);
    const image = (): string =>
      `<image width="${own.width}" height="${own.height}" href="data:image/png;base64,${spool.bytes(picture).toString("base64")}"/>`;
    const content = picture.kind === "cells" ? rows.elements(screen) : [image()];
    const underlay = await rows.underlay(screen);
    for (const slice of effects.slices(start, start + duration)) {
      const sprites = effects
        .spritesAt(slice.time, layout, wholeOf(own), labels)
        .map((sprite) => [onStage(spriteToSvg(sprite, text))]);
      timeline.add([[frame], ...underlay, content, ...sprites], slice.duration);
    }
  }
  const { markup, css } = timeline.render();
  const shown = narrowed(
    { width: Math.round(size.width * scene.scale), height: Math.round(size.height * scene.scale) },
    width,
  );
  const body = [...(backdrop.length > 0 ? [draw(backdrop)] : []), markup];
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${shown.width}" height="${shown.height}" viewBox="${-surface.x} ${-surface.y} ${size.width} ${size.height}" xml:space="preserve">`,
    ...(scene.alt ? [`<title>${escapeXml(scene.alt)}</title>`] : []),
    `<style>${await rows.css()}${css}</style>`,
    `<defs>${rows.definitions()}</defs>`,
    ...body,
    "</svg>\n",
  ].join("\n");
}
