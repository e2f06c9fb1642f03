import { decodeText, type FileScene } from "@teasr/config";
import { readInput } from "@teasr/system";
import type { SceneContext } from "@teasr/take";
import { type BrowserPool, FONTS_PATH } from "@teasr/web";
import { Marked } from "marked";
import type { Page } from "playwright-core";
import { escapeLines } from "./documents/html.ts";
import { warnOfMissingGlyphs } from "./documents/legibility.ts";
import { markdownPage } from "./documents/markdown.ts";
import { layOutSlide } from "./slide-layout.ts";

/** Of the usual size. Smaller text cannot be read from the back of a room. */
const LEAST_TEXT = 0.4;

/** Fits a slide that is filmed. */
export async function fitSlide(page: Page, { name }: FileScene, { warn }: Pick<SceneContext, "warn">): Promise<void> {
  const slide = name.replace(/\.\d+$/, "");
  await page.evaluate(() => document.fonts.ready.then(() => {}));
  await warnOfMissingGlyphs(page, slide, warn);
  const lost = await page.evaluate(() =>
    [...document.querySelectorAll("body *")].flatMap((one) =>
      one instanceof HTMLUnknownElement ? `<${one.localName}>` : [],
    ),
  );
  if (lost.length > 0)
    warn(`${slide} has ${lost.join(", ")}, which Markdown takes for a tag. Put it in backticks to show it.`);
  const { textShare } = await page.evaluate(layOutSlide, { share: 1 });
  if (textShare < LEAST_TEXT)
    warn(`some text of ${slide} was made ${Math.round(100 * textShare)}% as large to fit. Split the slide.`);
}

/** A speaker's notes. A tag stays text, and nothing is loaded. */
export function notesHtml(notes: string): string {
  const asText = ({ text }: { text: string }): string => escapeLines(text);
  return new Marked({ renderer: { html: asText, image: asText, link: asText } }).parse(notes, { async: false });
}

/** A slide as a page that needs no script, for a browser of any colour scheme. `fonts` is where the bundled ones are. */
export async function slidePage(
  scene: FileScene,
  context: Pick<SceneContext, "warn" | "note" | "allow" | "owner" | "secrets">,
  browsers: BrowserPool,
  fonts: string,
): Promise<string> {
  const { html, complete } = await markdownPage(context.secrets.mask(scene.markdown ?? ""), scene, context);
  let drawn = html;
  if (complete) {
    const page = await (await browsers.forTools()).newPage({ colorScheme: scene.colorScheme, offline: true });
    try {
      await page.setContent(html);
      await complete(page);
      drawn = await page.content();
    } finally {
      await page.close();
    }
  }
  const own = scene.stylesheet ? decodeText(await readInput(scene.stylesheet)) : "";
  const style = `:root { color-scheme: ${scene.colorScheme} }\n${own}\n${scene.page.style ?? ""}`;
  return `${drawn.replaceAll(`url(${FONTS_PATH}`, `url(${fonts}`)}<base target="_blank"><style>${style}</style>`.replace(
    /@media \(prefers-color-scheme: ?(light|dark)\)/g,
    (_, scheme) => `@media ${scheme === scene.colorScheme ? "all" : "not all"}`,
  );
}
