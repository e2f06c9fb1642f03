import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { loadConfig, withScene } from "../load.ts";
import { CONFIG_NAME, nearestConfig } from "../read/find.ts";
import { readConfigText } from "../read/text.ts";
import type { Catalog } from "../resolve/context.ts";
import type { Config } from "../resolve/document.ts";
import type { ColorScheme, FileScene, ReelScene, Scene } from "../scene.ts";
import { type Slide, splitSlides } from "./slides.ts";

/** A deck to be shown live. */
export interface Deck {
  config: Config;
  reel: ReelScene;
  slides: { page: FileScene; notes: string; blocks: (Slide["blocks"][number] & { scene: Scene })[] }[];
}

/** Uses the deck's scene in the config, if it has one. `wanted` applies unless that sets a colour scheme. */
export async function loadDeck(
  file: string,
  named: string | undefined,
  wanted: ColorScheme,
  catalog: Catalog,
): Promise<Deck> {
  const path = resolve(file);
  if (!existsSync(path)) throw new Error(`${file} does not exist. Name a Markdown file, with --- between its slides.`);
  const found = named ?? nearestConfig(dirname(path));
  const configPath = resolve(found ?? join(dirname(path), CONFIG_NAME));
  const text = found ? await readConfigText(configPath) : "";
  const added = { type: "file", name: "(deck)", path, slides: true, formats: [] };
  const reelsIn = ({ scenes }: Config): ReelScene[] => {
    const isSlide = (part: Scene): boolean => part.type === "file" && part.path === path;
    const decks = scenes.filter((one) => one.type === "reel").filter((one) => one.isDeck && one.parts.some(isSlide));
    return decks.filter(({ entry }) => entry === decks[0]?.entry);
  };
  const overrides = { isPresented: true, defaults: { color_scheme: wanted } };
  // A config may have no scenes, or mistakes. Adding the deck mends the first, and reports the second.
  const own = found ? await loadConfig(configPath, catalog, overrides).catch(() => undefined) : undefined;
  const config = own && reelsIn(own).length > 0 ? own : await withScene(configPath, text, added, catalog, overrides);
  const reels = reelsIn(config);
  const reel = reels.find(({ colorScheme }) => colorScheme === wanted) ?? (reels[0] as ReelScene);
  const parts = [...reel.parts];
  const slides = splitSlides(await readConfigText(path)).map(({ notes, blocks }) => ({
    page: parts.shift() as FileScene,
    notes: notes.trim(),
    blocks: blocks.map((block) => ({ ...block, scene: parts.shift() as Scene })),
  }));
  if (
    parts.length > 0 ||
    slides.some(({ page, blocks }) => page?.markdown === undefined || blocks.some(({ scene }) => !scene))
  )
    throw new Error(`${file} changed while it was read. Save it again.`);
  return { config, reel, slides };
}
