import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { emojiFontCss, escapeXml, findTheme, type Theme } from "@teasr/cells";
import { decodeText, type FileScene, LIMITS, withoutFrontMatter } from "@teasr/config";
import { assetPath, readInput } from "@teasr/system";
import { nameToEmoji } from "gemoji";
import { Marked, type MarkedExtension } from "marked";
import markedAlert from "marked-alert";
import markedFootnote from "marked-footnote";
import { gfmHeadingId } from "marked-gfm-heading-id";
import { findLanguage, tokenize } from "./highlight.ts";
import { FONTS_PATH } from "./site.ts";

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

/** A whole page for the scene's Markdown. */
export async function markdownPage(source: string, scene: FileScene): Promise<string> {
  const { flavor, template, colorScheme, path } = scene;
  const marked = new Marked(
    { async: true, gfm: flavor !== "commonmark" },
    highlighting(findTheme(`github-${colorScheme}-default`) as Theme),
  );
  if (flavor !== "commonmark") marked.use(gfmHeadingId(), markedFootnote(), markedAlert(), EMOJI);
  if (flavor === "github") marked.use({ renderer: { html: ({ text }) => text.replace(FILTERED_TAGS, "&lt;") } });
  const deep = TOO_DEEP.exec(source);
  const tooDeep = `nests deeper than the limit of ${LIMITS.markdownDepth} levels. Flatten its quotes and lists.`;
  if (deep) throw new Error(`${path}:${source.slice(0, deep.index).split("\n").length} ${tooDeep}`);
  const content = await Promise.resolve(marked.parse(withoutFrontMatter(source))).catch((error: unknown) => {
    throw error instanceof RangeError ? new Error(`${path} ${tooDeep}`) : error;
  });
  const other = colorScheme === "dark" ? "light" : "dark";
  const unwanted = `\n:is(img[src$="#gh-${other}-mode-only"], a[href$="#gh-${other}-mode-only"]) { display: none }`;
  const css = readFileSync(assetPath("markdown.css"), "utf8") + emojiFontCss(FONTS_PATH) + PAGE_CSS + unwanted;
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

function highlighting(theme: Theme): MarkedExtension {
  const blocks = new WeakMap<object, string>();
  return {
    async: true,
    async walkTokens(token) {
      if (token.type !== "code") return;
      const language = (await findLanguage(/^[\w#+-]*/.exec(token.lang ?? "")?.[0] ?? "")) ?? "text";
      if (language === "text") return;
      const lines = (await tokenize(token.text, language, theme)).map((line) =>
        line
          .map(
            ({ content, color }) =>
              `<span style="color:${color}">${content.split("\t").map(escapeXml).join("\t")}</span>`,
          )
          .join(""),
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
