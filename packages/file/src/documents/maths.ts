import { readFileSync } from "node:fs";
import { escapeXml } from "@teasr/cells";
import { assetPath } from "@teasr/system";
import { FONTS_PATH } from "@teasr/web";
import type { MarkedExtension, Token, Tokens } from "marked";

// As on GitHub, a dollar that is followed by a space or touches a word is only a dollar.
const INLINE = /^\$`([^\n]+?)`\$|^\$\$([^$]+?)\$\$|^\$(?![\s$])((?:\\.|[^\\$\n`])+?)(?<!\s)\$(?![\p{L}\p{N}])/u;
const OPENING = /(?<![\p{L}\p{N}\\$])\$/u;
const BLOCK = /^ {0,3}\$\$((?:(?!\$\$|\n\n)[\s\S])+)\$\$[ \t]*(?:\n|$)/;
/** Jupyter also takes a bare environment. */
const ENVIRONMENT = /^ {0,3}(\\begin\{([a-z]+\*?)\}[\s\S]+?\\end\{\2\})[ \t]*(?:\n|$)/;

/** Formulas between dollars, and in `math` blocks. */
export class Maths {
  private readonly drawn = new WeakMap<object, string>();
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
    const renderer = (token: Tokens.Generic): string => this.drawn.get(token) ?? escapeXml(token.raw);
    const block = (source: string): Tokens.Generic | undefined => {
      const [raw, text] = BLOCK.exec(source) ?? ((this.isNotebook && ENVIRONMENT.exec(source)) || []);
      return raw ? { type: "mathsBlock", raw, text, isDisplay: true } : undefined;
    };
    const inline = (source: string, before: Token[]): Tokens.Generic | undefined => {
      const [raw, quoted, display, plain] = INLINE.exec(source) ?? [];
      if (!raw || /[\p{L}\p{N}]$/u.test(before.at(-1)?.raw ?? "")) return undefined;
      return { type: "maths", raw, text: quoted ?? display ?? plain, isDisplay: display !== undefined };
    };
    return {
      async: true,
      extensions: [
        { name: "mathsBlock", level: "block", tokenizer: block, renderer: (token) => `<p>${renderer(token)}</p>` },
        { name: "maths", level: "inline", start: (source) => OPENING.exec(source)?.index, tokenizer: inline, renderer },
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
      const options = { displayMode: isFenced || token.isDisplay, output: "html", strict: "ignore" } as const;
      this.drawn.set(token, katex.renderToString(token.text, options));
      this.isUsed = true;
    } catch (error) {
      const { rawMessage = String(error) } = error as { rawMessage?: string };
      this.complain(token.raw, `this formula is shown as it was written: ${rawMessage}`);
    }
  }
}
