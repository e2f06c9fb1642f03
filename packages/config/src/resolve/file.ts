import { extname } from "node:path";
import { didYouMean } from "../diagnostics/suggest.ts";
import type { FileKind, FileScene, SceneBase } from "../scene.ts";
import { keysOfScene, type WrittenSceneOf } from "../schema/scenes.ts";
import { resolvePage } from "./page.ts";
import type { SceneSource } from "./source.ts";

type WrittenFile = WrittenSceneOf<"file">;

const EXTENSIONS: [FileKind, string[]][] = [
  ["html", ["html", "htm", "xhtml"]],
  ["markdown", ["md", "markdown", "mdown", "ipynb"]],
  ["svg", ["svg"]],
  ["pdf", ["pdf"]],
  ["image", ["png", "jpg", "jpeg", "gif", "webp", "avif", "tif", "tiff"]],
  ["cast", ["cast"]],
];

const NOUNS: Record<FileKind, string> = {
  html: "HTML",
  markdown: "Markdown",
  svg: "SVG",
  pdf: "a PDF",
  image: "an image",
  cast: "an asciicast",
  code: "source code",
};
const PAGES: FileKind[] = ["html", "markdown", "svg"];

/** The keys of a deck that shape its slides. The rest are its reel's. */
export const SLIDE_KEYS = ["path", "slides", "slide_duration", "theme", "stylesheet", "template", "flavor", "style"];

/** The kinds of file for which a key does something. */
const KINDS_FOR: Partial<Record<keyof WrittenFile, FileKind[]>> = {
  page: ["pdf"],
  theme: [...PAGES, "cast", "code"],
  stylesheet: ["html", "markdown"],
  template: ["markdown"],
  flavor: ["markdown"],
  lines: ["code"],
  highlight: ["code"],
  full_page: [...PAGES, "pdf", "image"],
  clip: [...PAGES, "pdf", "image"],
  transparent: [...PAGES, "pdf", "image"],
  selector: PAGES,
  isolate: PAGES,
  caret: PAGES,
  hide: PAGES,
  style: PAGES,
  init_script: PAGES,
  fonts: PAGES,
  locale: PAGES,
  timezone: PAGES,
  time: PAGES,
  latency: PAGES,
  mock: PAGES,
  har: PAGES,
};

/** With a `language`, any file is source code. So is one whose ending says nothing else. */
export function fileKindOf({ path, language, flavor }: Pick<WrittenFile, "path" | "language" | "flavor">): FileKind {
  if (language) return "code";
  const extension = extname(path).slice(1).toLowerCase();
  return EXTENSIONS.find(([, extensions]) => extensions.includes(extension))?.[0] ?? (flavor ? "markdown" : "code");
}

/** Whether a key does something for a file scene, which has not yet been validated. */
export function fileTakes(scene: Record<string, unknown>, key: string): boolean {
  if (String(scene.slides) === "true") return [...SLIDE_KEYS, "type", ...(keysOfScene("reel") ?? [])].includes(key);
  const kind = fileKindOf({ ...scene, path: String(scene.path) });
  return key !== "slide_duration" && (KINDS_FOR[key as keyof WrittenFile]?.includes(kind) ?? true);
}

export function resolveFile({ written, at, resolver, markdown }: SceneSource<WrittenFile>, base: SceneBase): FileScene {
  const kind = fileKindOf(written);
  for (const [key, kinds] of Object.entries(KINDS_FOR)) {
    const value = written[key as keyof WrittenFile];
    const isSet = key === "caret" ? value === false : value && !(Array.isArray(value) && value.length === 0);
    if (!isSet || kinds.includes(kind)) continue;
    resolver.mistake(
      [...at, key],
      `"${key}" does nothing for ${NOUNS[kind]}`,
      `it is for ${kinds.map((one) => NOUNS[one]).join(", ")}`,
    );
  }
  if (written.slide_duration !== undefined)
    resolver.mistake([...at, "slide_duration"], '"slide_duration" needs "slides = true"');
  const { theme, stylesheet, template, lines, highlight = [], language } = written;
  if (PAGES.includes(kind) && theme && !schemeOfTheme(theme)) {
    const hint = typeof theme === "string" ? didYouMean(theme, ["light", "dark"]) : undefined;
    resolver.mistake([...at, "theme"], `the theme of ${NOUNS[kind]} is "light" or "dark"`, hint);
  }
  const isInline = template?.includes("{{content}}");
  // Two numbers in "lines" are its ends: nobody shows just two lines that lie apart.
  const [first, second] = lines?.length === 2 && lines.every(([from, to]) => from === to) ? lines : [];
  return {
    ...base,
    type: "file",
    path: resolver.input(written.path, [...at, "path"]),
    kind,
    pageNumber: written.page ?? 1,
    isNotebook: kind === "markdown" && /\.ipynb$/i.test(written.path),
    markdown,
    isThemeChosen: theme !== undefined,
    page: resolvePage(written, at, resolver),
    stylesheet: stylesheet && resolver.input(stylesheet, [...at, "stylesheet"]),
    template:
      template === undefined
        ? undefined
        : isInline
          ? { html: template }
          : { file: resolver.input(template, [...at, "template"]) },
    flavor: written.flavor ?? "github",
    code: { language, highlight, lines: first && second && first[0] < second[0] ? [[first[0], second[0]]] : lines },
  };
}

/** A page has no theme of colours, only a scheme. */
export function schemeOfTheme(theme: WrittenFile["theme"]): "light" | "dark" | undefined {
  const name = typeof theme === "string" ? theme.trim().toLowerCase() : undefined;
  return name === "light" || name === "dark" ? name : undefined;
}
