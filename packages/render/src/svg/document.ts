import { escapeXml, SvgAnimations, SvgDefinitions, SvgRows, SvgTimeline, SvgTrack, short } from "@teasr/cells";
import {
  backdropFigures,
  baselineOf,
  Effects,
  type Figure,
  figureToSvg,
  frameFigures,
  hasGround,
  layOut,
  roundedRect,
  type SvgText,
} from "@teasr/compositor";
import { altOf, isCells, type Output } from "@teasr/config";
import { narrowed } from "@teasr/encoder";
import { intersect, NO_RECT, type Size, union, wholeOf } from "@teasr/encoder/frame";
import type { Judge } from "@teasr/page-svg";
import { PageFilm } from "@teasr/page-svg";
import { breathe } from "@teasr/system";
import { clipsOf, loopOrder, type Stored, type Take } from "@teasr/take";
import { lookOf } from "../film.ts";
import type { Renderer } from "../renderer.ts";
import { cameraStyle, SpriteTracks, withTransitions } from "./motion.ts";

interface SvgJob {
  renderer: Renderer;
  openJudge(): Promise<Judge>;
  note(text: string): void;
  warn(message: string): void;
}

/** A terminal or a page in its look, as SVG. It is animated if anything moves. */
export async function renderSvg(take: Take, output: Output, job: SvgJob): Promise<string> {
  const { renderer } = job;
  const { scene, graphics, typeface, spool } = renderer;
  await renderer.readInk(take.shots.map(({ picture }) => picture));
  const look = lookOf(renderer, take);
  const defs = new SvgDefinitions();
  const rows = new SvgRows(typeface, scene.theme, defs, Boolean(output.outlines) || !isCells(scene));
  const page = isCells(scene) ? undefined : await filmOfPage(take, defs, job);
  const [factor, frameMs] = [scene.scale * scene.density, 1000 / scene.timing.fps];
  const sizeOf = ({ kind, width, height }: Stored): Size =>
    kind === "cells"
      ? { width: width * rows.metrics.width, height: height * rows.metrics.height }
      : { width: Math.round(width / factor), height: Math.round(height / factor) };
  const largest = take.shots.reduce((all, { picture }) => union(all, wholeOf(sizeOf(picture))), NO_RECT);
  const [whole, text] = [layOut(look, largest, largest), textFor(renderer, rows)];
  const draw = (figures: Figure[]): string => figures.map((figure) => figureToSvg(figure, text)).join("");
  const effects = new Effects(graphics, look, { ...take, fps: scene.timing.fps }, largest);
  const transitions = effects.transitions.map((cue) => ({ ...cue, before: page?.before(cue.at) ?? "" }));
  const [frames, screens, camera] = [new SvgTimeline(), new SvgTimeline(), new SvgTrack()];
  const sprites = new SpriteTracks(frameMs, ({ figures }) => draw(figures()));
  const drawn = new Map<string, string>();

  let start = 0;
  for (const { picture, duration: length } of clipsOf(take)) {
    for (const { screen, duration } of renderer.blinking(picture, length)) {
      await breathe(renderer.signal);
      const [own, labels] = [sizeOf(picture), renderer.labelsOf(picture, page ? undefined : screen, rows.metrics)];
      const [key, layout] = [
        JSON.stringify([own, labels.title, labels.address, labels.colors]),
        layOut(look, own, largest),
      ];
      if (!drawn.has(key))
        drawn.set(key, !page || hasGround(look) ? draw(frameFigures(graphics, look, layout, labels)) : "");
      frames.add([[drawn.get(key) as string]], duration);
      const card = (): string =>
        `<image width="${own.width}" height="${own.height}" href="data:image/png;base64,${spool.bytes(picture).toString("base64")}"/>`;
      const layers = page
        ? []
        : [...(await rows.underlay(screen)), picture.kind === "cells" ? rows.elements(screen) : [card()]];
      screens.add(layers, duration);
      const ground = `<path d="${roundedRect(wholeOf(own), 0)}" fill="${(labels.colors ?? look.colors).background}"/>`;
      for (const one of page ? [] : transitions)
        if (start < one.at - 1e-6) one.before = ground + layers.flat().join("");
      for (const { time } of effects.slices(start, start + duration)) {
        const view = effects.camera.viewAt(time);
        camera.to(cameraStyle(view, largest), time, time - frameMs);
        sprites.add(effects.spritesAt(time, layout, view.width === largest.width ? wholeOf(own) : view, labels), time);
      }
      start += duration;
    }
  }

  const { size, surface, glass, radius } = whole;
  const animations = new SvgAnimations(take.duration, loopOrder(take.duration, scene.timing.loopOffset)[0]?.[0]);
  const content = withTransitions(
    animations.play(camera, (page ?? screens).render(animations)),
    transitions,
    largest,
    animations,
  );
  const clip = (path: string, markup: string): string =>
    `<g clip-path="url(#${defs.define("clipPath", `><path d="${path}"/></clipPath>`)})">${markup}</g>`;
  // A terminal's letters may lean a little into its padding.
  const isCut = page || camera.stops.length > 1 || transitions.length > 0;
  const placed = `<g transform="translate(${surface.x} ${surface.y})">${content}</g>`;
  const inside = isCut ? clip(roundedRect(intersect(surface, glass), 0), placed) : placed;
  const body = [
    draw(backdropFigures(look, whole)),
    frames.render(animations),
    page && radius ? clip(roundedRect(glass, radius), inside) : inside,
    sprites.render(animations),
  ];
  await rows.fonts.draw();
  const shown = narrowed(
    { width: Math.round(size.width * scene.scale), height: Math.round(size.height * scene.scale) },
    output.width,
  );
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${shown.width}" height="${shown.height}" viewBox="0 0 ${size.width} ${size.height}" xml:space="preserve">`,
    ...[altOf(scene, output) ?? []].flat().map((alt) => `<title>${escapeXml(alt)}</title>`),
    `<style>${await rows.css()}${animations.css}</style>`,
    defs.before(body.filter(Boolean).join("\n")),
    "</svg>\n",
  ].join("\n");
}

async function filmOfPage(take: Take, defs: SvgDefinitions, job: SvgJob): Promise<PageFilm> {
  const judge = await job.openJudge();
  try {
    return await PageFilm.of(take, { ...job, defs, judge });
  } finally {
    await judge.close();
  }
}

function textFor({ graphics }: Renderer, { fonts }: SvgRows): SvgText {
  return {
    quote: escapeXml,
    fontFamily(label) {
      const families = graphics.familiesFor(label);
      // A script that the first font lacks may join its letters, with forms that no character stands for.
      return fonts.use(families, label, "sans-serif", families.length > 1);
    },
    outline(label) {
      const { text, size, x, color } = label;
      const id = fonts.outline({ text, size, families: graphics.familiesFor(text) });
      return (
        id &&
        `<use href="#${id}" x="${short(x - graphics.widthOf(text, size) / 2)}" y="${baselineOf(label)}" fill="${color}"/>`
      );
    },
  };
}
