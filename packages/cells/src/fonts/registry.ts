import { USER_FONT_FOLDERS } from "@teasr/system";
import type { BundledFace } from "./bundled.ts";

export type CanvasLibrary = typeof import("@napi-rs/canvas");

let registry: Promise<FontRegistry> | undefined;

/** The drawing library, and the fonts that it has been given. Each font is registered on first need. */
export class FontRegistry {
  private readonly registered = new Map<string, boolean>();
  private hasSystemFonts = false;

  static load(): Promise<FontRegistry> {
    registry ??= (async () => {
      // Scanning the machine's fonts is slow, and would let them into pictures that need none.
      process.env.DISABLE_SYSTEM_FONTS_LOAD = "1";
      const library = await import("@napi-rs/canvas");
      delete process.env.DISABLE_SYSTEM_FONTS_LOAD;
      return new FontRegistry(library);
    })();
    return registry;
  }

  private constructor(readonly canvas: CanvasLibrary) {}

  /** False if the file is not a font. */
  register({ family, path }: Pick<BundledFace, "family" | "path">): boolean {
    const key = `${family}\0${path}`;
    if (!this.registered.has(key))
      this.registered.set(key, Boolean(this.canvas.GlobalFonts.registerFromPath(path, family)));
    return this.registered.get(key) as boolean;
  }

  /** The families installed on this machine, which become usable by this call. */
  systemFamilies(): string[] {
    const { GlobalFonts } = this.canvas;
    if (!this.hasSystemFonts) {
      this.hasSystemFonts = true;
      (GlobalFonts as unknown as { enableSystemFonts(folders: string[]): void }).enableSystemFonts(USER_FONT_FOLDERS);
    }
    return GlobalFonts.families.map(({ family }) => family).filter((family) => !family.startsWith("teasr-"));
  }
}
