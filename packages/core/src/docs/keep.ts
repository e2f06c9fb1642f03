import { existsSync, readFileSync, realpathSync, statSync, writeFileSync } from "node:fs";
import { relative } from "node:path";
import { type Config, didYouMean, type Scene, type SourcePosition } from "@teasr/config";
import type { Owner } from "@teasr/system";
import { Drafts } from "../output/drafts.ts";
import { writerOf } from "../output/owner.ts";
import { type DocFigure, embedOf, Figures, isPicture } from "./figures.ts";
import { fillingFor, findMarkers, type MarkerPair } from "./markers.ts";
import { isVideo, markupFor } from "./markup.ts";
import { addressIn, type DocPage, filesIn, findPages } from "./pages.ts";

export interface KeptDocs {
  /** The pages that have markers, and those of them that were right already. */
  files: string[];
  unchanged: string[];
  warnings: string[];
  mistakes: { position: SourcePosition; message: string }[];
}

/** A page is read as Latin-1, so that every byte is written back as it was, whatever its encoding. */
const asBytes = (text: string): string => Buffer.from(text).toString("latin1");
const asText = (bytes: string): string => Buffer.from(bytes, "latin1").toString();

/** Fills the markers of `scenes` in the pages of `output.docs`. With no `owner` it writes nothing, and outdated markup is a mistake. */
export async function keepDocs(config: Config, scenes: Scene[], owner: Owner | undefined): Promise<KeptDocs> {
  const [{ pages, idle }, figures] = [await findPages(config.docs), new Figures(config)];
  const kept: KeptDocs = { files: [], unchanged: [], warnings: [], mistakes: [] };
  for (const { pattern, source } of idle) {
    const { file, line = 1, column = 1 } = await config.placeOf(source);
    kept.mistakes.push({ position: { file, line, column }, message: `no page matches ${pattern} in "output.docs".` });
  }
  for (const page of pages) {
    const { path, markup } = page;
    const old = readFileSync(path, "latin1");
    const refuse = (line: number, message: string): unknown =>
      kept.mistakes.push({ position: { file: path, line, column: 1 }, message });
    const syntax = { isMdx: markup === "docusaurus" || path.endsWith(".mdx"), hasAdmonitions: markup === "mkdocs" };
    const { pairs, mistakes } = findMarkers(old, syntax);
    for (const { line, message } of mistakes) refuse(line, message);
    let [fresh, at] = ["", 0];
    for (const pair of pairs) {
      const [name, held] = [asText(pair.name), old.slice(pair.from, pair.to)];
      const found = figures.find(name).filter((one) => !isUnknownPage(one, scenes));
      const problem = problemWith(name, found, figures, page);
      // Several configs may keep one page.
      const isAnothers = (): boolean =>
        filesIn(page, asText(held)).some((file) => writerOf(config.path, file) === "other");
      if (problem && !(found.length === 0 && isAnothers())) refuse(pair.line, problem);
      const figure = problem ? undefined : found[0];
      const files = figure ? [figure.light, figure.dark ?? figure.light] : [];
      // A scene that has no file has failed, and has said why.
      if (
        !figure ||
        !files.some(({ scene }) => scenes.includes(scene)) ||
        !files.every(({ output }) => existsSync(output.path))
      )
        continue;
      if (isVideo(figure.light.output.path) && (markup === "github" || markup === "mkdocs"))
        kept.warnings.push(
          `${placeOf(path, pair)} only links to its video, which does not play there. Give the scene a gif or webp format too.`,
        );
      const embed = await embedOf(figure, (file) => addressIn(page, file));
      const filling = asBytes(
        fillingFor(old, pair, markupFor(markup, embed, syntax.isMdx && pair.indent !== undefined)),
      );
      if (filling !== held && !owner)
        refuse(pair.line, `the markup of "${name}" is outdated. Run \`teasr showme\`, and commit the result.`);
      [fresh, at] = [fresh + old.slice(at, pair.from) + filling, pair.to];
    }
    fresh += old.slice(at);
    if (fresh !== old && owner) replace(path, fresh, owner);
    if (pairs.length > 0) kept.files.push(path);
    if (pairs.length > 0 && fresh === old) kept.unchanged.push(path);
  }
  if (pages.length > 0 && kept.files.length + kept.mistakes.length === 0)
    kept.warnings.push(
      'no page in "output.docs" has markers. Put <!-- teasr: NAME --> and <!-- /teasr --> where a scene is to show.',
    );
  return kept;
}

/** A crawl may come to any name under its folder, so only its files tell which it has found. */
function isUnknownPage({ light: { scene, output } }: DocFigure, scenes: Scene[]): boolean {
  return scene.type === "web" && Boolean(scene.crawl) && scenes.includes(scene) && !existsSync(output.path);
}

function problemWith(name: string, found: DocFigure[], figures: Figures, { markup }: DocPage): string | undefined {
  const [figure] = found;
  if (!figure) {
    const hint = didYouMean(name, figures.names);
    return `no scene writes a file named "${name}"${hint ? `; ${hint}` : ". `teasr validate --list` prints them."}`;
  }
  if (found.length > 1)
    return `"${name}" has several variants. Name one of ${found.map((one) => `"${figures.nameOf(one)}"`).join(", ")}.`;
  const { output } = figure.light;
  const canShow = isPicture(output) || (isVideo(output.path) && markup !== "starlight");
  return canShow
    ? undefined
    : `"${name}" is written only as ${output.format}, which this page cannot show. Add a format such as png, gif or svg.`;
}

function placeOf(path: string, { line }: MarkerPair): string {
  return `${relative(".", path)}:${line}`;
}

/** Through a link, and with the page's own permissions. A kill leaves the old page whole. */
function replace(page: string, content: string, owner: Owner): void {
  const [path, drafts] = [realpathSync(page), new Drafts(owner)];
  try {
    writeFileSync(drafts.start(path), content, { encoding: "latin1", mode: statSync(path).mode });
    drafts.commit();
  } finally {
    drafts.discard();
  }
}
