/** One selector of a style rule. */
export interface Rule {
  /** Of the element, with no pseudo-element. */
  selector: string;
  pseudo: string | undefined;
  /** A class that some element must have for it to match. */
  needs: string | undefined;
  style: CSSStyleDeclaration;
  /** What its addresses start from. */
  base: string;
  /** The `@media` and `@supports` rules around it. */
  conditions: CSSConditionRule[];
}

export interface SheetRules {
  rules: Rule[];
  /** The text of each `@counter-style`, by its name. */
  counterStyles: Map<string, string>;
  fontFaces: { style: CSSFontFaceRule["style"]; base: string }[];
  closed: string[];
}

const scanned = new WeakMap<CSSStyleSheet, { count: number; found: SheetRules }>();
/** Copies of the sheets that the page may not read. */
const copies = new Map<string, CSSStyleSheet>();

export function learnSheet(href: string, text: string): void {
  const copy = new CSSStyleSheet();
  copy.replaceSync(text);
  copies.set(href, copy);
}

/** The style rules of some sheets, and of those that they import. */
export function rulesOf(sheets: CSSStyleSheet[]): SheetRules {
  const all = sheets.filter(({ disabled }) => !disabled).map(scan);
  return {
    rules: all.flatMap(({ rules }) => rules),
    counterStyles: new Map(all.flatMap(({ counterStyles }) => [...counterStyles])),
    fontFaces: all.flatMap(({ fontFaces }) => fontFaces),
    closed: all.flatMap(({ closed }) => closed),
  };
}

function scan(sheet: CSSStyleSheet): SheetRules {
  const found: SheetRules = { rules: [], counterStyles: new Map(), fontFaces: [], closed: [] };
  let list: CSSRuleList | undefined;
  try {
    list = sheet.cssRules;
  } catch {
    list = copies.get(sheet.href ?? "")?.cssRules;
  }
  if (!list) return { ...found, closed: sheet.href ? [sheet.href] : [] };
  const known = scanned.get(sheet);
  if (known?.count === list.length && known.found.closed.length === 0) return known.found;
  collect(list, { outer: undefined, base: sheet.href ?? document.baseURI, conditions: [] }, found);
  scanned.set(sheet, { count: list.length, found });
  return found;
}

function collect(
  list: CSSRuleList,
  around: Pick<Rule, "base" | "conditions"> & { outer: string | undefined },
  found: SheetRules,
): void {
  for (const rule of list) {
    if (rule instanceof CSSImportRule && rule.styleSheet) {
      const inner = scan(rule.styleSheet);
      for (const one of inner.rules) found.rules.push(one);
      found.fontFaces.push(...inner.fontFaces);
      found.closed.push(...inner.closed);
    }
    if (rule instanceof CSSCounterStyleRule) found.counterStyles.set(rule.name, rule.cssText.replace(rule.name, ""));
    if (rule instanceof CSSFontFaceRule) found.fontFaces.push({ style: rule.style, base: around.base });
    if (rule instanceof CSSKeyframesRule || rule instanceof CSSPageRule) continue;
    const { style, selectorText, cssRules } = rule as Partial<CSSStyleRule>;
    const { outer, base } = around;
    const parent = outer && (partsOf(outer).length > 1 ? `:is(${outer})` : outer);
    const whole = selectorText?.replace(/(?<!\\)&|:scope\b/g, () => parent ?? "*") ?? outer;
    const isCondition = rule instanceof CSSMediaRule || rule instanceof CSSSupportsRule;
    const conditions = isCondition ? [...around.conditions, rule] : around.conditions;
    for (const part of whole && style?.length ? partsOf(whole) : [])
      found.rules.push({ ...split(part), style: style as CSSStyleDeclaration, base, conditions });
    if (cssRules?.length) collect(cssRules, { outer: whole, base, conditions }, found);
  }
}

/** The text with blanks for all that stands in brackets or quotes, and letters for escapes. */
function outermost(selector: string): string {
  let flat = selector.replace(/\\./g, "\0\0").replace(/"[^"]*"/g, (text) => " ".repeat(text.length));
  for (let before = ""; before !== flat; ) {
    before = flat;
    flat = flat.replace(/\([^()]*\)|\[[^[\]]*\]/g, (text) => "\x01".repeat(text.length));
  }
  return flat;
}

function partsOf(list: string): string[] {
  if (!list.includes(",")) return [list];
  return Array.from(outermost(list).matchAll(/[^,]+/g), ({ 0: part, index }) =>
    list.slice(index, index + part.length).trim(),
  );
}

function split(whole: string): Pick<Rule, "selector" | "pseudo" | "needs"> {
  // These two reach into another tree, where their own part is all that can be matched.
  const text = whole.replace(/^.*::part\(([^)\s]+)[^)]*\)/, '[part~="$1"]').replace(/^.*::slotted\((.*)\)/, ":is($1)");
  const flat = outermost(text);
  const at = flat.indexOf("::");
  const own = at < 0 ? text : text.slice(0, at);
  const { 0: name, index = 0 } = /\.[\w\0\u0080-\uffff-]+/.exec(flat) ?? {};
  const needs = name && text.slice(index + 1, index + name.length);
  return {
    selector: /(^|[\s>+~])$/.test(own) ? `${own}*` : own,
    pseudo: at < 0 ? undefined : text.slice(at),
    needs: needs && !/\\[\da-f]/i.test(needs) ? needs.replace(/\\(.)/g, "$1") : undefined,
  };
}
