import { Typeface } from "@teasr/cells";
import type { Scene } from "@teasr/config";
import type { Ffmpeg, WebCodecs } from "@teasr/encoder";
import type { Judge } from "@teasr/page-svg";
import { cachePath, Owner } from "@teasr/system";
import { BrowserPool } from "@teasr/web/pool";
import { openFfmpeg } from "../output/ffmpeg.ts";

/** What the scenes of a run share. Each part starts on first need. */
export class Services {
  readonly owner = new Owner();
  readonly browsers: BrowserPool;
  private readonly typefaces = new WeakMap<Scene["font"], Promise<Typeface>>();
  private opened: Promise<Ffmpeg | undefined> | undefined;

  constructor(say: (message: string) => void) {
    this.browsers = new BrowserPool(this.owner, say);
  }

  readonly ffmpeg = (): Promise<Ffmpeg | undefined> => {
    this.opened ??= openFfmpeg(this.owner);
    return this.opened;
  };

  readonly videoTool = async (): Promise<Ffmpeg | WebCodecs> => {
    const open: WebCodecs["open"] = async () => {
      const browser = await this.browsers.forTools().catch((error: Error) => {
        throw new Error(`a film in MP4, WebM or AVIF needs ffmpeg or a browser, and ${error.message}`);
      });
      return (await import("@teasr/web")).openCoder(browser);
    };
    return (await this.ffmpeg()) ?? { open };
  };

  readonly openJudge = async (): Promise<Judge> =>
    (await import("@teasr/web")).openJudge(await this.browsers.forTools());

  typeface({ font }: Pick<Scene, "font">, warn: (message: string) => void): Promise<Typeface> {
    const typeface = this.typefaces.get(font) ?? Typeface.load(font, cachePath("fonts"), warn);
    this.typefaces.set(font, typeface);
    return typeface;
  }

  async close(): Promise<void> {
    await this.browsers.close();
    await this.owner.close();
  }
}
