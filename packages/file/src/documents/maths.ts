import { readFileSync } from "node:fs";
import { assetPath } from "@teasr/system";
import { FONTS_PATH } from "@teasr/web";
import type { MarkedExtension, Token, Tokens } from "marked";
import { escapeLines } from "./html.ts";

const QUOTED = /^\$`([^\n]+?)`\$/;
// As on GitHub, dollars with a space on their inner side, or a word on their outer one, are only dollars.
const DISPLAY = /^\$\$(?![ $])([^$`]+?)(?<! )\$\$(?![\p{L}\p{N}$])/u;
const INLINE = /^\$(?![\s$])((?:\\.|[^\\$\n`])+?)(?<!\s)\$(?![\p{L}\p{N}$])/u;
/** Jupyter takes any pair, and so does GitHub where `$$` begins a line. */
const [ANY_DISPLAY, ANY_INLINE] = [/^\$\$([^$]+?)\$\$/, /^\$((?:\\.|[^\\$`])+?)\$/];
const BLOCK = /^ {0,3}\$\$((?:(?!\$\$|\n\n)[\s\S])+)\$\$[ \t]*(?:\n|$)/;
/** Jupyter also takes a bare environment. */
const ENVIRONMENT = /^ {0,3}(\\begin\{([a-z]+\*?)\}[\s\S]+?\\end\{\2\})[ \t]*(?:\n|$)/;

/** Formulas between dollars, and in `math` blocks. */
export class Maths {
  private readonly drawn = new WeakMap<object, string>();
  /** What one formula defines, the later ones can use. */
  private readonly macros = {};
  private isUsed = false;

  constructor(
    private readonly isNotebook: boolean,
    private readonly complain: (raw: string, problem: string) => void,
  ) {}

  get css(): string {
    if (!this.isUsed) return "";
    const css = readFileSync(assetPath("maths.css"), "utf8").replaceAll("url(fonts/", `url(${FONTS_PATH}`);
    return `${css}.markdown-body .katex { font-size: 1.13em }`;
  }

  get extension(): MarkedExtension {
    const renderer = (token: Tokens.Generic): string => this.drawn.get(token) ?? escapeLines(token.raw);
    const block = (source: string): Tokens.Generic | undefined => {
      const [raw, text] = BLOCK.exec(source) ?? ((this.isNotebook && ENVIRONMENT.exec(source)) || []);
      return raw ? { type: "mathsBlock", raw, text, isDisplay: true } : undefined;
    };
    const inline = (source: string, before: Token[]): Tokens.Generic | undefined => {
      const last = before.at(-1)?.raw ?? "\n";
      if (!this.isNotebook && /[\p{L}\p{N}$]$/u.test(last)) return undefined;
      const display = (this.isNotebook || last.endsWith("\n") ? ANY_DISPLAY : DISPLAY).exec(source);
      const [raw, text] = display ?? QUOTED.exec(source) ?? (this.isNotebook ? ANY_INLINE : INLINE).exec(source) ?? [];
      return raw ? { type: "maths", raw, text, isDisplay: display !== null } : undefined;
    };
    return {
      async: true,
      extensions: [
        { name: "mathsBlock", level: "block", tokenizer: block, renderer: (token) => `<p>${renderer(token)}</p>` },
        { name: "maths", level: "inline", start: (source) => source.indexOf("$"), tokenizer: inline, renderer },
      ],
      walkTokens: (token) => this.draw(token),
      renderer: { code: (token) => this.drawn.get(token) ?? false },
    };
  }

  private async draw(token: Tokens.Generic): Promise<void> {
    const isFenced = token.type === "code" && token.lang === "math";
    if (!isFenced && !token.type.startsWith("maths")) return;
    const { default: katex } = await import("katex");
    try {
      const html = katex.renderToString(forKatex(token.text), {
        displayMode: isFenced || token.isDisplay,
        output: "html",
        strict: "ignore",
        macros: this.macros,
        globalGroup: true,
      });
      this.drawn.set(token, html);
      this.isUsed = true;
    } catch (error) {
      const { rawMessage = String(error) } = error as { rawMessage?: string };
      this.complain(token.raw, `this formula is shown as it was written: ${rawMessage}`);
    }
  }
}

/** Unlike Jupyter's and GitHub's MathJax, KaTeX lacks `eqnarray`, and minds whether a command is defined already. */
function forKatex(text: string): string {
  return text
    .replace(/\\(?:re)?newcommand\s*(\{\s*\\\w+\s*\}|\\[a-z]+)/gi, "\\providecommand$1{}\\renewcommand$1")
    .replace(/\\begin\{eqnarray\*?\}/g, "\\begin{darray}{rcl}")
    .replace(/\\end\{eqnarray\*?\}/g, "\\end{darray}");
}
