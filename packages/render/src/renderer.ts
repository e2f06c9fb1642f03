import { brightnessOf, groundOf, Painter, type Screen, type TimedScreen, type Typeface } from "@teasr/cells";
import { composeStill, Effects, Graphics, type Labels, PAGE_COLORS, roomFor, type StageLook } from "@teasr/compositor";
import { type Scene, withParts } from "@teasr/config";
import { resize } from "@teasr/encoder";
import { type Bitmap, NO_RECT, type Size, scaleRect, union, wholeOf } from "@teasr/encoder/frame";
import type { Spool, Stored, Take } from "@teasr/take";
import { clipsOf, cropped, editTake, loopOrder, trimmer } from "@teasr/take";
import { annotationsOf, type Ink, inksOf, withAnnotatedBoxes } from "./annotations.ts";
import { drawCards } from "./cards.ts";
import { withChanges } from "./changes.ts";
import { prepareLook } from "./look.ts";
import type { PictureSource } from "./picture-source.ts";

const BLINK_MS = 530;

/** All that is needed to draw a scene. */
export interface RendererInput extends PictureSource {
  /** Already masked. */
  take: Take;
  /** The parts' renderers, if the scene is a reel. */
  parts?: Renderer[];
}

/** Turns a scene's take into finished pixels. */
export class Renderer implements RendererInput {
  readonly scene: Scene;
  readonly take: Take;
  readonly spool: Spool;
  readonly typeface: Typeface;
  readonly parts: Renderer[] | undefined;
  readonly signal: AbortSignal;
  readonly graphics: Graphics;
  readonly painter: Painter;
  private readonly inks = new Map<string, Ink>();
  private edited: Promise<Take> | undefined;

  static async open(input: RendererInput): Promise<Renderer> {
    return new Renderer(input, await prepareLook(input.scene, input.typeface.registry));
  }

  private constructor(
    { scene, take, spool, typeface, parts, signal }: RendererInput,
    readonly look: StageLook,
  ) {
    [this.scene, this.take, this.spool, this.typeface, this.parts] = [scene, take, spool, typeface, parts];
    this.signal = signal;
    const locale = withParts(scene).flatMap((one) => ("page" in one && one.page.locale) || [])[0];
    this.graphics = new Graphics(typeface.registry.canvas, (text) => typeface.labelFamilies(text), locale);
    this.painter = new Painter(typeface, scene.theme, scene.scale * scene.density);
  }

  /** What shows through transparent pixels in a format that has none. */
  get matte(): string {
    const { margin, colors } = this.look;
    return margin ? (this.scene.colorScheme === "dark" ? "#0d1117" : "#ffffff") : colors.background;
  }

  /** The same pictures in another look. */
  restyled(look: Scene["look"]): Promise<Renderer> {
    return Renderer.open({ ...this, scene: { ...this.scene, look } });
  }

  /** The take as the film shows it, with its title cards. */
  edit(): Promise<Take> {
    this.edited ??= this.editAnew();
    return this.edited;
  }

  private async editAnew(): Promise<Take> {
    const take = await withChanges(withAnnotatedBoxes(this.take, this.cell), this);
    const [first, last] = [take.shots[0], take.shots.at(-1)];
    if (!first || !last) return take;
    const cards = await drawCards(this, first.picture, last.picture);
    const edited = editTake(take, this.scene.timing, cards, (own) => this.effectsEnd(own));
    await this.readInk(edited.shots.map(({ picture }) => picture));
    return edited;
  }

  /** Finds where the pictures have content, so that annotations' labels can avoid it. Call it before drawing them. */
  async readInk(pictures: Stored[]): Promise<void> {
    for await (const [hash, ink] of inksOf(pictures, this, this.cell))
      if (!this.inks.has(hash)) this.inks.set(hash, ink);
  }

  /** The look for these pictures, with room for their annotations. Their ink must have been read. */
  lookFor(pictures: Stored[]): StageLook {
    let { look } = this;
    for (const picture of new Set(pictures)) {
      const ink = this.inks.get(picture.hash);
      const size = ink && scaleRect(wholeOf(this.shownSizeOf(picture)), 1 / this.scene.scale);
      const room = size && roomFor(this.graphics, look, size, this.labelsOf(picture));
      if (!ink || !room) continue;
      const { ground } = ink;
      const colors = ground && { ...PAGE_COLORS[brightnessOf(ground) < 128 ? "dark" : "light"], background: ground };
      look = { ...look, room, ...(colors && !look.room && { colors }) };
    }
    return look;
  }

  /** A terminal cell's size at scale 1, rounded as at the scene's own scale. */
  get cell(): Size {
    const { scale } = this.scene;
    const { width, height } = this.typeface.metrics(scale);
    return { width: width / scale, height: height / scale };
  }

  /** Whether a film of the take would differ from a still. */
  moves(take: Take): boolean {
    return take.shots.length > 1 || this.effectsEnd(take) > 0;
  }

  private effectsEnd(take: Take): number {
    const track = { cues: take.cues, duration: Number.POSITIVE_INFINITY, fps: 1 };
    return new Effects(this.graphics, this.look, track, scaleRect(wholeOf(this.largestIn(take)), 1 / this.scene.scale))
      .end;
  }

  /** In the pixels of a file. */
  largestIn({ shots }: Take): Size {
    const { width, height } = shots.reduce(
      (all, { picture }) => union(all, wholeOf(this.shownSizeOf(picture))),
      NO_RECT,
    );
    return { width, height };
  }

  /** In the pixels that it was captured with. */
  sizeOf({ kind, width, height }: Stored): Size {
    return kind === "cells" ? this.painter.sizeOf(width, height) : { width, height };
  }

  /** In the pixels of a file. */
  shownSizeOf(picture: Stored): Size {
    const [captured, density] = [this.sizeOf(picture), this.scene.density];
    return { width: Math.round(captured.width / density), height: Math.round(captured.height / density) };
  }

  labelsOf(picture: Stored, screen?: Screen, cell = this.cell): Labels {
    const { title, theme } = this.scene;
    const background = screen && groundOf(screen, theme);
    const foreground = background && (brightnessOf(background) < 128 ? "#f0f3f6" : "#1f2328");
    return {
      ...picture.labels,
      ...(picture.labels.annotations && {
        annotations: annotationsOf(picture, cell),
        ink: this.inks.get(picture.hash),
      }),
      ...(background && foreground && background !== theme.background && { colors: { background, foreground } }),
      ...(title === undefined ? { title: picture.labels.title ?? screen?.title } : { title, address: undefined }),
    };
  }

  async still(picture: Stored): Promise<Bitmap> {
    const screen = picture.kind === "cells" ? this.spool.screen(picture) : undefined;
    const { theme, scale, density } = this.scene;
    const painter = density === 1 ? this.painter : new Painter(this.typeface, theme, scale);
    if (screen) await painter.prepare(screen);
    await this.readInk([picture]);
    const surface = screen
      ? painter.paint(screen).bitmap
      : await resize(cropped(await this.spool.view(picture), picture), this.shownSizeOf(picture));
    return composeStill(surface, this.labelsOf(picture, screen), {
      graphics: this.graphics,
      look: this.lookFor([picture]),
      scale: this.scene.scale,
    });
  }

  /** A film of cells, in the order that it plays. An image card is left out. */
  *screens(take: Take): Generator<TimedScreen> {
    for (const stretch of loopOrder(take.duration, this.scene.timing.loopOffset)) {
      const trim = trimmer(stretch);
      for (const clip of clipsOf(take)) {
        for (const { screen, duration: whole } of this.blinking(clip.picture, clip.duration)) {
          const duration = trim(whole);
          if (duration > 0 && clip.picture.kind === "cells") yield { screen, duration };
        }
      }
    }
  }

  *blinking(picture: Stored, duration: number): Generator<TimedScreen> {
    const screen = picture.kind === "cells" ? this.spool.screen(picture) : { cols: 1, lines: [] };
    const blinks = this.scene.type === "terminal" && this.scene.cursorBlink && screen.cursor;
    const phases = blinks ? Math.max(1, Math.round(duration / BLINK_MS)) : 1;
    for (let phase = 0; phase < phases; phase++) {
      yield {
        screen: phase % 2 ? { ...screen, cursor: undefined } : screen,
        duration: phase < phases - 1 ? BLINK_MS : duration - phase * BLINK_MS,
      };
    }
  }

  async decode(picture: Stored): Promise<Bitmap> {
    return cropped(await this.spool.bitmap(picture), picture);
  }
}
