import { existsSync, readFileSync, statSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import { unescape as decodePercents } from "node:querystring";
import { type Config, type DocsRule, isWithin } from "@teasr/config";

export interface DocPage extends Pick<DocsRule, "folder" | "markup" | "baseUrl"> {
  path: string;
}

/** Also returns the rules that match nothing. */
export async function findPages(rules: DocsRule[]): Promise<{ pages: DocPage[]; idle: DocsRule[] }> {
  const { glob } = await import("tinyglobby");
  const [pages, idle] = [new Map<string, DocPage>(), [] as DocsRule[]];
  for (const rule of rules) {
    const { pattern, folder } = rule;
    const info = statSync(resolve(folder, pattern), { throwIfNoEntry: false });
    const [cwd, wanted] = info?.isDirectory() ? [resolve(folder, pattern), "**/*.{md,mdx}"] : [folder, pattern];
    const options = { cwd, expandDirectories: false, ignore: "**/node_modules/**" };
    const found = info?.isFile() ? [pattern] : await glob(wanted, options);
    if (found.length === 0) idle.push(rule);
    for (const path of found.sort().map((one) => resolve(cwd, one))) pages.set(path, { ...rule, path });
  }
  return { pages: [...pages.values()], idle };
}

export interface ReadPage {
  page: DocPage;
  text: string;
  /** The pictures and videos that it refers to. */
  files: Set<string>;
}

/** The pages of `output.docs`. With none, any Markdown file of the project may show a picture. */
export async function readPages({ docs, path }: Config): Promise<ReadPage[]> {
  const all = { pattern: "**/*.{md,mdx}", folder: dirname(path), markup: "github" as const, source: [] };
  return (await findPages(docs.length > 0 ? docs : [all])).pages.map((page) => {
    const text = readFileSync(page.path, "utf8");
    return { page, text, files: new Set(filesIn(page, text)) };
  });
}

/** How a page refers to a file. */
export function addressIn({ path, folder, markup, baseUrl }: DocPage, file: string): string {
  const from = (start: string): string =>
    relative(start, file)
      .split(sep)
      .map(encodeURIComponent)
      .join("/")
      .replace(/[()'*]/g, (one) => `%${one.charCodeAt(0).toString(16).toUpperCase()}`);
  if (baseUrl) return new URL(from(folder), baseUrl).href;
  const served = markup === "vitepress" ? publicFolderOf(path) : undefined;
  if (served && isWithin(served, file)) return `/${from(served)}`;
  const own = from(dirname(path));
  // A bundler takes a bare name for a package's.
  return markup === "github" || markup === "mkdocs" || own.startsWith("../") ? own : `./${own}`;
}

/** The files that some text of a page refers to. For an absolute address that is a guess, and may be several. */
export function filesIn({ path, folder, baseUrl }: DocPage, text: string): string[] {
  const links = text.match(/[^\s"'()<>=[\]]+\.(png|jpg|gif|webp|avif|svg|mp4|webm)\b/g) ?? [];
  return links.flatMap((link) => {
    if (baseUrl && link.startsWith(baseUrl)) return resolve(folder, decodePercents(link.slice(baseUrl.length)));
    if (!/^(\w+:\/)?\/|^[@~]/.test(link)) return resolve(dirname(path), decodePercents(link));
    const parts = decodePercents(link).split("/");
    const roots = [
      folder,
      ...foldersAbove(path)
        .filter((one) => isWithin(folder, one))
        .flatMap((one) => [one, join(one, "public"), join(one, "static")]),
    ];
    return roots.flatMap((root) => parts.map((_, index) => join(root, ...parts.slice(index))));
  });
}

/** VitePress serves the files in it from the site's root, and lets no page import them. */
function publicFolderOf(page: string): string | undefined {
  return foldersAbove(page)
    .map((folder) => join(folder, "public"))
    .find((folder) => existsSync(folder));
}

function foldersAbove(path: string): string[] {
  return dirname(path) === path ? [] : [dirname(path), ...foldersAbove(dirname(path))];
}
