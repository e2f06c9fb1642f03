import { existsSync } from "node:fs";
import { mkdir, readFile, writeFile } from "node:fs/promises";
import { basename, join } from "node:path";
import { emojiFontCss, unpackFont } from "@teasr/cells";
import type { AgentOptions } from "@teasr/page-agent";
import { bundledName, FAMILIES, FONTS_PATH, type FontKind } from "@teasr/page-agent";
import { assetPath, cachePath, type FontFolder, readJsonAsset, renameOver } from "@teasr/system";
import type { Browser, Page } from "playwright-core";
import { intercept } from "../network/intercept.ts";
import type { PageScene, Site } from "../site.ts";
import { kindOf } from "./kind.ts";
import { openSession } from "./session.ts";

interface Face {
  kind: FontKind;
  weight: number;
  isItalic: boolean;
  file: string;
}

const facesOf = (): Face[] => readJsonAsset<Face[]>("fonts/page.json");

/**
 * Which of the bundled fonts the page has to put in by itself. On Linux the browser has them as if they were installed,
 * but for the emoji, which come in parts that only CSS can join.
 */
export function swappedFonts(scene: PageScene): AgentOptions["swappedFonts"] {
  if (!scene.page.hasBundledFonts) return undefined;
  return kindOf(scene).hasBundledFonts ? "emoji" : "all";
}

export function fontCss(scene: PageScene): string {
  const swapped = swappedFonts(scene);
  const rules = (swapped === "all" ? facesOf() : []).map(
    ({ kind, weight, isItalic, file }) =>
      `@font-face{font-family:"${bundledName(kind)}";font-weight:${weight};font-style:${isItalic ? "italic" : "normal"};src:url(${FONTS_PATH}${file})}`,
  );
  return swapped ? rules.join("") + emojiFontCss(FONTS_PATH, `"${bundledName("emoji")}"`) : "";
}

/** Answers for the files on the page's own origin, which a content security policy is likeliest to allow. */
export async function serveFonts(page: Page, scene: PageScene, site: Site): Promise<void> {
  if (!swappedFonts(scene)) return;
  await intercept(await openSession(page, scene), site, { urlPattern: `*${FONTS_PATH}*` }, async ({ request }) => {
    const { pathname } = new URL(request.url);
    if (!pathname.startsWith(FONTS_PATH)) return {};
    return readFile(assetPath(`fonts/${basename(pathname)}`)).then(
      (body) => ({ body }),
      () => "refuse" as const,
    );
  });
}

export function installedFolder(): string {
  return cachePath("page-fonts-1");
}

/** The fonts as a system would have them, unpacked into the cache on first need. */
export async function installableFonts(): Promise<FontFolder> {
  const folder = installedFolder();
  await mkdir(folder, { recursive: true });
  const files: FontFolder["files"] = [];
  for (const { kind, file } of facesOf()) {
    const path = join(folder, file.replace(/woff2$/, "ttf"));
    files.push({ path, family: bundledName(kind) });
    if (existsSync(path)) continue;
    const draft = cachePath(`${file}.${process.pid}.${performance.now()}.partial`);
    await writeFile(draft, await unpackFont(await readFile(assetPath(`fonts/${file}`))));
    await renameOver(draft, path);
  }
  const aliases = Object.entries(FAMILIES).flatMap(([kind, names]) =>
    names.map((name): [string, string] => [name, bundledName(kind as FontKind)]),
  );
  return { folder, files, aliases };
}

export const NO_FONTS =
  'the browser finds no font on this machine, so it cannot draw text. Install some (on Debian or Ubuntu: apt-get install fonts-liberation), or set fonts = "bundled".';
const probed = new WeakMap<Browser, Promise<boolean>>();

/** With no font at all, Chromium leaves text out or crashes, and says nothing of why. `page` is blank. */
export function hasFonts(browser: Browser, page: Page): Promise<boolean> {
  const measure = (): boolean => Boolean(new OffscreenCanvas(1, 1).getContext("2d")?.measureText("x").width);
  if (!probed.has(browser))
    probed.set(
      browser,
      page.evaluate(measure).catch(() => false),
    );
  return probed.get(browser) as Promise<boolean>;
}
