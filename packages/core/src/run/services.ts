import { Typeface } from "@teasr/cells";
import type { Scene } from "@teasr/config";
import type { Ffmpeg } from "@teasr/encoder";
import { cachePath, Owner } from "@teasr/system";
import { BrowserPool } from "@teasr/web/pool";
import { openFfmpeg } from "../output/ffmpeg.ts";

/** What the scenes of a run share. Each part starts on first need. */
export class Services {
  readonly owner = new Owner();
  readonly browsers: BrowserPool;
  private readonly typefaces = new WeakMap<Scene["font"], Promise<Typeface>>();
  private opened: Promise<Ffmpeg> | undefined;

  constructor(private readonly say: (message: string) => void) {
    this.browsers = new BrowserPool(this.owner, say);
  }

  readonly ffmpeg = (): Promise<Ffmpeg> => {
    this.opened ??= openFfmpeg(this.owner, this.say);
    return this.opened;
  };

  typeface({ font }: Pick<Scene, "font">, warn: (message: string) => void): Promise<Typeface> {
    const typeface = this.typefaces.get(font) ?? Typeface.load(font, cachePath("fonts"), warn);
    this.typefaces.set(font, typeface);
    return typeface;
  }

  async close(): Promise<void> {
    await this.browsers.discard();
    await this.owner.close();
  }
}
