import type { Point } from "@teasr/compositor";
import type { ScreenScene } from "@teasr/config";
import { quickPng, resize } from "@teasr/encoder";
import { type Bitmap, crop } from "@teasr/encoder/frame";
import { sleep } from "@teasr/system";
import type { Picture, SceneContext } from "@teasr/take";
import type { DesktopArea } from "./desktop.ts";
import type { Display } from "./display.ts";
import { isOneColor } from "./launch.ts";
import { permissionAdvice } from "./native.ts";

const LOOK_AROUND_MS = 250;

/** Grabs a display or a window, as often as the film's rate and the machine allow. */
export class Filmer {
  private last: Bitmap | undefined;
  private grabbedAt = 0;
  private lookedAt = 0;

  constructor(
    private readonly scene: ScreenScene,
    private readonly display: Display,
    private view: DesktopArea,
    private readonly context: SceneContext,
  ) {}

  async check(): Promise<void> {
    if (isOneColor(await this.grab())) this.context.warn(`the capture is all one colour. ${permissionAdvice()}`);
  }

  async picture(): Promise<Picture> {
    return this.encode(await this.grab());
  }

  /** Lets `ms` of real time pass. With `quiet`, returns true as soon as nothing has changed for that long. */
  async film(ms: number, quiet?: number): Promise<boolean> {
    const { recorder, signal } = this.context;
    recorder.noteUnrepeatable("real time");
    recorder.noteUnrepeatable("outside");
    const [start, sceneStart, interval] = [performance.now(), recorder.now, 1000 / this.scene.timing.fps];
    let [changedAt, isQuiet, stored] = [start, false, Promise.resolve()];
    while (!isQuiet && Math.max(performance.now(), this.grabbedAt + interval) < start + ms) {
      await sleep(this.grabbedAt + interval - performance.now(), signal);
      const now = performance.now();
      // Timers fire late, and counting from when this one was due keeps that from lowering the rate.
      this.grabbedAt = now - this.grabbedAt < 2 * interval ? this.grabbedAt + interval : now;
      await this.lookAround();
      if (!recorder.isFilming && quiet === undefined) continue;
      const bitmap = await this.grab();
      if (this.last?.width !== bitmap.width || Buffer.compare(this.last.data, bitmap.data) !== 0) {
        [this.last, changedAt] = [bitmap, now];
        // One picture is compressed on another thread while the next is grabbed.
        await stored;
        if (recorder.isFilming)
          stored = this.encode(bitmap).then((picture) => void recorder.show(picture, sceneStart + now - start));
        stored.catch(() => {});
      }
      isQuiet = quiet !== undefined && now - changedAt >= quiet;
    }
    await Promise.all([stored, isQuiet || sleep(start + ms - performance.now(), signal)]);
    recorder.now = sceneStart + performance.now() - start;
    return isQuiet;
  }

  /** In the picture's own coordinates. */
  middle(): Point {
    const { width, height } = this.scene.region ?? {
      width: this.view.width / this.view.scale,
      height: this.view.height / this.view.scale,
    };
    return { x: width / 2, y: height / 2 };
  }

  onDisplay({ x, y }: Point): Point {
    const { view, scene } = this;
    return {
      x: view.x + (x + (scene.region?.x ?? 0)) * view.scale,
      y: view.y + (y + (scene.region?.y ?? 0)) * view.scale,
    };
  }

  /** Follows the window as it moves or changes size. */
  private async lookAround(): Promise<void> {
    if (performance.now() - this.lookedAt < LOOK_AROUND_MS) return;
    this.lookedAt = performance.now();
    await this.display.own?.manage();
    if (this.scene.window)
      this.view = (await this.display.desktop.windows()).find(({ id }) => id === this.view.id) ?? this.view;
  }

  private async grab(): Promise<Bitmap> {
    const { view, scene } = this;
    const whole = await this.display.desktop.grab(view);
    if (!scene.region) return whole;
    const at = (length: number): number => Math.round(length * view.scale);
    const { x, y, width, height } = scene.region;
    if (x < 0 || y < 0 || at(x + width) > whole.width || at(y + height) > whole.height) {
      const size = `${whole.width / view.scale}x${whole.height / view.scale}`;
      throw new Error(`"region" reaches outside the ${scene.window ? "window" : "display"}, which is ${size}`);
    }
    return crop(whole, { x: at(x), y: at(y), width: at(width), height: at(height) });
  }

  /** The picture has the scene's scale, whatever the display's is. */
  private async encode(bitmap: Bitmap): Promise<Picture> {
    const at = (length: number): number => Math.max(1, Math.round((length * this.scene.scale) / this.view.scale));
    return { png: await quickPng(await resize(bitmap, { width: at(bitmap.width), height: at(bitmap.height) })) };
  }
}
