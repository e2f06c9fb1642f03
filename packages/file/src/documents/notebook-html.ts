const SCRIPT = /<script\b.*?<\/script\s*>/gis;
const STYLE = /<style\b[^>]*>(.*?)<\/style\s*>/gis;
// A tag's attributes, whose quoted values may hold markup.
const ATTRIBUTES = `(?:"[^"]*"|'[^']*'|[^'">])*`;
const EMBEDS = new RegExp(
  `<(iframe|object)\\b${ATTRIBUTES}>(?:.*?</\\1\\s*>)?|<(?:embed|link)\\b${ATTRIBUTES}>`,
  "gis",
);
const OWN_PAGE = /\bsrcdoc\s*=\s*["']/i;
// teasr's own script in a frame needs `eval`.
const NO_SCRIPTS = `<meta http-equiv=content-security-policy content=&quot;script-src &#39;unsafe-eval&#39;&quot;>`;
const PAGE_ROOT = /^(?:(?:html|body|:root)(?![\w-])((?:[.#][\w-]+|\[[^\]]*\])*)[\s>]*)+/i;

export interface OutputMarkup {
  html: string;
  /** What had to be left out. */
  lacks: Set<"scripts" | "files" | "styles">;
}

/** An output's stored HTML with no scripts, and with its styles kept to the element named `id`. */
export async function containedHtml(stored: string, id: string): Promise<OutputMarkup> {
  const [lacks, sheets, frames]: [OutputMarkup["lacks"], string[], string[]] = [new Set(), [], []];
  const leaveOut = (what: "scripts" | "files"): string => {
    lacks.add(what);
    return "";
  };
  const html = stored
    .replace(EMBEDS, (element) => {
      if (!OWN_PAGE.test(element)) return leaveOut("files");
      if (/(<|&lt;)script\b/i.test(element)) lacks.add("scripts");
      // A frame's styles are its own, so it is set aside until the others have been taken out.
      return `<iframe ${frames.push(element.replace(OWN_PAGE, `$&${NO_SCRIPTS}`)) - 1}>`;
    })
    .replace(SCRIPT, () => leaveOut("scripts"))
    .replace(STYLE, (_, css: string) => {
      sheets.push(css);
      return "";
    })
    .replace(/<iframe (\d+)>/g, (_, index: string) => frames[Number(index)] ?? "");

  const hasContent = /<(img|svg|iframe)\b/i.test(html) || html.replace(/<[^>]*>/g, "").trim() !== "";
  // Empty boxes may be a swatch or a bar, unless something that was left out was to fill them.
  const isShown = hasContent || (lacks.size === 0 && /<[a-z]/i.test(html));
  if (!isShown && sheets.length > 0 && lacks.size === 0) lacks.add("styles");
  if (!isShown || sheets.length === 0) return { html: isShown ? html : "", lacks };
  const css = await Promise.all(sheets.map((sheet) => scoped(sheet, id, lacks)));
  return { html: `${html}<style>${css.join("\n")}</style>`, lacks };
}

/** The id also lets each rule outweigh the page's own. */
async function scoped(css: string, id: string, lacks: OutputMarkup["lacks"]): Promise<string> {
  const { parse } = await import("postcss");
  try {
    const sheet = parse(css.replace(/<!--|-->|<!\[CDATA\[|\]\]>/g, ""), { map: { prev: false } });
    sheet.walkAtRules(/^import$/i, (rule) => {
      lacks.add("files");
      rule.remove();
    });
    sheet.walkRules((rule) => {
      const { parent } = rule;
      if (parent?.type === "rule" || (parent?.type === "atrule" && /keyframes$/i.test(parent.name))) return;
      // Of a rule for the whole page, only its variables are of use to the output.
      if (rule.selectors.every((selector) => !selector.replace(PAGE_ROOT, "")))
        rule.walkDecls(/^(?!--)/, (declaration) => void declaration.remove());
      rule.selectors = rule.selectors.map((selector) => {
        const [root = "", condition] = PAGE_ROOT.exec(selector) ?? [];
        return `${condition ? `${root} ` : ""}#${id} ${selector.slice(root.length)}`;
      });
    });
    return sheet.toString();
  } catch {
    lacks.add("styles");
    return "";
  }
}
