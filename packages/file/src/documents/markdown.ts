import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { emojiFontCss, escapeXml, findTheme, type TerminalTheme } from "@teasr/cells";
import { decodeText, type FileScene, LIMITS, withoutFrontMatter } from "@teasr/config";
import { assetPath, readInput } from "@teasr/system";
import type { SceneContext } from "@teasr/take";
import { FONTS_PATH, type Site } from "@teasr/web";
import { nameToEmoji } from "gemoji";
import { Marked, type MarkedExtension } from "marked";
import markedAlert from "marked-alert";
import markedFootnote from "marked-footnote";
import { gfmHeadingId } from "marked-gfm-heading-id";
import { findLanguage, tokenize } from "../highlight.ts";
import { Diagrams } from "./diagrams.ts";
import { escapeLines } from "./html.ts";
import { Maths } from "./maths.ts";
import { NOTEBOOK_CSS, notebookHtml } from "./notebook.ts";

// GitHub shows these tags as text.
const FILTERED_TAGS = /<(?=\/?(title|textarea|style|xmp|iframe|noembed|noframes|script|plaintext)\b)/gi;

const TOO_DEEP = new RegExp(`^(?:[ \\t]{0,4}(?:>|[-*+] |\\d{1,9}[.)] )){${LIMITS.markdownDepth + 1}}`, "m");

// Any spacing turns off the cache in which Chromium would keep the boxes that it shaped before the emoji had loaded.
const PAGE_CSS = `
body.markdown-body { box-sizing: border-box; max-width: 920px; margin: 0 auto; padding: 40px }
.markdown-body { font-family: var(--fontStack-sansSerif), teasr-emoji; word-spacing: .0001px }
.markdown-body :is(code, pre, kbd) { font-family: var(--fontStack-monospace), teasr-emoji }
.markdown-body li:has(> input[type=checkbox], > p > input[type=checkbox]) { list-style: none }
.markdown-body li input[type=checkbox] { margin: 0 .2em .25em -1.4em; vertical-align: middle }
.markdown-body .octicon { margin-right: 8px; fill: currentColor }
.markdown-body [data-footnote-backref] { font-family: sans-serif }
.markdown-body .sr-only { display: none }`;

// A picture cannot be scrolled. A slide's code shrinks before it wraps.
const WRAPPED_CODE = "\n.markdown-body pre, .markdown-body pre code { white-space: pre-wrap; overflow-wrap: anywhere }";

/** A whole page for the scene's Markdown or notebook, and what is left to draw in it. */
export async function markdownPage(
  source: string,
  scene: FileScene,
  context: Pick<SceneContext, "warn" | "note" | "allow" | "owner">,
): Promise<{ html: string; complete: Site["complete"] }> {
  const { flavor, colorScheme, path, isNotebook } = scene;
  const complain = (raw: string, problem: string): void => {
    const at = scene.markdown === undefined && !isNotebook ? source.indexOf(raw.trim()) : -1;
    const start = raw.trim().replace(/\s+/g, " ").slice(0, 40);
    const place = at >= 0 ? `:${lineAt(source, at)}` : start && `, at "${start}"`;
    context.warn(`${basename(path)}${place}: ${problem}`);
  };
  const theme = findTheme(`github-${colorScheme}-default`) as TerminalTheme;
  const [maths, diagrams] = [new Maths(isNotebook, complain), new Diagrams(scene, context, complain)];
  const marked = new Marked({ async: true, gfm: flavor !== "commonmark" }, highlighting(theme));
  if (flavor !== "commonmark")
    marked.use(gfmHeadingId(), markedFootnote(), markedAlert(), EMOJI, maths.extension, diagrams.extension);
  if (flavor === "github") marked.use({ renderer: { html: ({ text }) => text.replace(FILTERED_TAGS, "&lt;") } });

  async function markdown(text: string): Promise<string> {
    const deep = TOO_DEEP.exec(text);
    const tooDeep = `nests deeper than the limit of ${LIMITS.markdownDepth} levels. Flatten its quotes and lists.`;
    if (deep) throw new Error(`${path}:${lineAt(text, deep.index)} ${tooDeep}`);
    return Promise.resolve(marked.parse(isNotebook ? text : withoutFrontMatter(text))).catch((error: unknown) => {
      throw error instanceof RangeError ? new Error(`${path} ${tooDeep}`) : error;
    });
  }
  const warn = (problem: string): void => complain("", problem);
  const content = await (isNotebook ? notebookHtml(source, path, { markdown, theme, warn }) : markdown(source));
  const css = [maths.css, scene.markdown === undefined && WRAPPED_CODE, isNotebook && NOTEBOOK_CSS];
  const html = await pageAround(content, css.filter(Boolean).join(""), scene);
  return { html, complete: await diagrams.prepare() };
}

function lineAt(text: string, index: number): number {
  return text.slice(0, index).split("\n").length;
}

async function pageAround(content: string, ownCss: string, scene: FileScene): Promise<string> {
  const { flavor, template, colorScheme, path } = scene;
  const other = colorScheme === "dark" ? "light" : "dark";
  const unwanted = `\n:is(img[src$="#gh-${other}-mode-only"], a[href$="#gh-${other}-mode-only"]) { display: none }`;
  const css = [
    readFileSync(assetPath("markdown.css"), "utf8"),
    emojiFontCss(FONTS_PATH, "teasr-emoji"),
    PAGE_CSS,
    unwanted,
    ownCss,
  ].join("");
  if (!template) {
    const head = `<meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>${escapeXml(basename(path))}</title>`;
    const noScripts =
      flavor !== "github" ? "" : `<meta http-equiv="content-security-policy" content="script-src 'unsafe-eval'">`;
    return `<!doctype html>${head}${noScripts}<style>${css}</style><body class="markdown-body">${content}</body>`;
  }
  const html = "html" in template ? template.html : decodeText(await readInput(template.file));
  if (!html.includes("{{content}}"))
    throw new Error('the "template" has no {{content}}, which marks where the Markdown goes');
  // In a layer, the built-in rules give way to any of the template's own.
  return `${html.split("{{content}}").join(content)}<style>@layer teasr {${css}}</style>`;
}

function highlighting(theme: TerminalTheme): MarkedExtension {
  const blocks = new WeakMap<object, string>();
  return {
    async: true,
    async walkTokens(token) {
      if (token.type !== "code") return;
      const language = (await findLanguage(/^[\w#+-]*/.exec(token.lang ?? "")?.[0] ?? "")) ?? "text";
      if (language === "text") return;
      const lines = (await tokenize(token.text, language, theme)).map((line) =>
        line.map(({ content, color }) => `<span style="color:${color}">${escapeLines(content)}</span>`).join(""),
      );
      blocks.set(token, `<pre><code>${lines.join("\n")}</code></pre>`);
    },
    renderer: { code: (token) => blocks.get(token) ?? false },
  };
}

const EMOJI: MarkedExtension = {
  extensions: [
    {
      name: "emoji",
      level: "inline",
      start: (source) => /:[\w+-]+:/.exec(source)?.index,
      tokenizer(source) {
        const [raw = "", name = ""] = /^:([\w+-]+):/.exec(source) ?? [];
        return Object.hasOwn(nameToEmoji, name) ? { type: "emoji", raw, text: nameToEmoji[name] } : undefined;
      },
      renderer: ({ text }) => text,
    },
  ],
};
