import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { type Config, loadConfig, withScene } from "../load.ts";
import { CONFIG_NAME, nearestConfig } from "../read/find.ts";
import { readConfigText } from "../read/text.ts";
import { readToml } from "../read/toml.ts";
import type { Catalog } from "../resolve/context.ts";
import type { ColorScheme, FileScene, ReelScene, Scene } from "../scene.ts";
import { isTable } from "../schema/values.ts";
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
  const { data } = await readToml(configPath, text);
  const scenes: unknown[] = Array.isArray(data.scenes) ? data.scenes : [];
  const index = scenes.findIndex(
    (one) => isTable(one) && one.slides && resolve(dirname(configPath), String(one.path)) === path,
  );
  const own = scenes[index] as Record<string, unknown> | undefined;
  const isChosen = own?.theme ?? own?.color_scheme ?? data.color_scheme;
  const overrides = { isPresented: true, colorSchemes: isChosen ? undefined : [wanted] };
  const added = { type: "file", name: "(deck)", path, slides: true, formats: [] };
  const config = await (own
    ? loadConfig(configPath, catalog, overrides)
    : withScene(configPath, text, added, catalog, overrides));
  const reels = config.scenes.filter(({ source }) => source[1] === (own ? index : scenes.length)) as ReelScene[];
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
