import type { Changes } from "../changes.ts";
import { isSelector } from "../queries.ts";
import { type Rule, rulesOf, type SheetRules } from "./rules.ts";
import { familyOf } from "./varying-styles.ts";

/** The properties that paint nothing by themselves. Some hold names that a build makes up. */
const UNPAINTED =
  /^(--|-webkit-(tap|user|font-smoothing|text-size|print|app)|animation|transition|view-t|scroll-|overscroll|caret|contain(er|-intrinsic)|anchor-|position-anchor|timeline|overflow-anchor|print-|text-size-adjust|(cursor|pointer-events|user-select|touch-action|will-change|speak|app-region|interactivity|font-family)$)/;
/** `styles.ts` reads these of every element. */
const ALWAYS_READ =
  /^(margin|padding)-|^(min-|max-)?(width|height)$|^(display|position|color|background-color|font-(size|weight)|opacity)$|^border-(?!image).*(width|style|color|radius)$|^outline-/;
/** The browser's own style sheet sets these, so no rule of the page need name them. */
const BY_DEFAULT = { "vertical-align": "baseline", "text-wrap-mode": "wrap" };
const CONTROLS = "input, textarea, select, option, button, details, summary, progress, meter, video, audio";
const DECLARATION = /(?:"(?:\\.|[^"\\])*"|\([^()]*\)|[^;])+/g;

const namesKnown = new WeakMap<CSSStyleDeclaration, string[]>();

/**
 * All of a page's styles, whichever properties the browser knows. To read each of several hundred for every element would
 * take seconds, so an element is asked only for those that some rule of its own names.
 */
export class DeclaredStyles {
  readonly closedSheets: string[] = [];
  readonly fontFaces: SheetRules["fontFaces"] = [];
  private readonly names = new Map<Element, string[][]>();
  private readonly pseudos = new Map<Element, Rule[]>();
  private readonly restyled = new Set<Element>();
  private readonly counterStyles = new Map<string, string>();

  constructor(changes: Changes) {
    const [roots, classes] = [changes.roots(), new Set<string>()];
    for (const { classList } of changes.all("[class]")) for (const name of classList) classes.add(name);
    for (const root of roots) {
      const sheets = [...root.styleSheets, ...root.adoptedStyleSheets].filter((sheet) => !changes.isOwn(sheet));
      const { rules, counterStyles, fontFaces, closed } = rulesOf(sheets);
      this.fontFaces.push(...fontFaces);
      this.closedSheets.push(...closed);
      for (const [name, text] of counterStyles) this.counterStyles.set(name, text);
      for (const gauge of root.querySelectorAll<HTMLElement>("meter, progress"))
        if (isRestyled(gauge, rules)) this.restyled.add(gauge);
      for (const rule of rules) if (!rule.needs || classes.has(rule.needs)) this.note(rule, root, roots);
    }
  }

  /** `left` has the families of properties to leave out. `above` are ancestors that are not read themselves. */
  of(element: Element, left: ReadonlySet<string>, above: Element[] = []): string {
    const own = [element, ...above].flatMap((one) => [...(this.names.get(one) ?? []), inlineNamesOf(one)]).flat();
    const values = element.computedStyleMap();
    let text = this.restyled.has(element) ? "restyled;" : "";
    for (const name of [...new Set([...own, ...Object.keys(BY_DEFAULT)])].sort()) {
      const value = left.has(familyOf(name)) ? "" : values.getAll(name).join();
      // Where a script has measured text, any length may follow from that.
      const isMeasured = left.has("inset") && left.has("width") && value.includes("px");
      if (value && value !== Reflect.get(BY_DEFAULT, name) && !isMeasured)
        text += `${name}:${this.counterStyles.get(value) ?? value};`;
    }
    return text + this.ofPseudos(element, left);
  }

  private note(rule: Rule, root: Document | ShadowRoot, roots: (Document | ShadowRoot)[]): void {
    const names = rule.pseudo ? undefined : namesOf(rule.style);
    if (names ? names.length === 0 : !rule.conditions.every(holds)) return;
    for (const element of matchesOf(rule.selector, root, roots))
      if (names) (this.names.get(element) ?? this.names.set(element, []).get(element))?.push(names);
      else (this.pseudos.get(element) ?? this.pseudos.set(element, []).get(element))?.push(rule);
  }

  /** As they are declared: the browser gives a pseudo-element's lengths only as laid out, and of some kinds nothing. */
  private ofPseudos(element: Element, left: ReadonlySet<string>): string {
    const shown = new Map<string, CSSStyleDeclaration | undefined>();
    let text = "";
    for (const { pseudo = "", style, base } of this.pseudos.get(element) ?? []) {
      if (!shown.has(pseudo)) shown.set(pseudo, styleIfShown(element, pseudo));
      const computed = shown.get(pseudo);
      for (const declaration of computed ? (style.cssText.match(DECLARATION) ?? []) : []) {
        const name = declaration.slice(0, declaration.indexOf(":")).trim();
        if (!name || UNPAINTED.test(name) || left.has(familyOf(name))) continue;
        const filled = declaration
          .replace(/url\("([^"]*)"\)/g, (whole, url: string) =>
            URL.canParse(url, base) ? `url("${new URL(url, base)}")` : whole,
          )
          .replace(/var\((--[^\s,)]+)/g, (_, variable: string) => `(${computed?.getPropertyValue(variable)}`);
        text += `${pseudo}${filled.replace(/[\w-]+/g, (word) => this.counterStyles.get(word) ?? word)};`;
      }
    }
    return text;
  }
}

function namesOf(style: CSSStyleDeclaration): string[] {
  // A shorthand names all its parts, and sets those that it leaves out to "initial".
  const isSet = (name: string): boolean => style.getPropertyValue(name) !== "initial";
  if (!namesKnown.has(style))
    namesKnown.set(
      style,
      [...style].filter((name) => counts(name) && isSet(name)),
    );
  return namesKnown.get(style) as string[];
}

function inlineNamesOf(element: Element): string[] {
  const inline = element.hasAttribute("style") ? [...((element as HTMLElement).style ?? [])] : [];
  return inline.filter(counts);
}

function counts(name: string): boolean {
  return !UNPAINTED.test(name) && !ALWAYS_READ.test(name);
}

/** Any border or background takes the system's look from a gauge, even one that changes no computed value. */
function isRestyled(gauge: HTMLElement, rules: Rule[]): boolean {
  const restyles = (style: CSSStyleDeclaration): boolean => /(^|; )(border|background)/.test(style.cssText);
  const matches = ({ selector, pseudo }: Rule): boolean => !pseudo && isSelector(selector) && gauge.matches(selector);
  return restyles(gauge.style) || rules.some((rule) => matches(rule) && restyles(rule.style));
}

function holds(rule: CSSConditionRule): boolean {
  return rule instanceof CSSMediaRule ? matchMedia(rule.conditionText).matches : CSS.supports(rule.conditionText);
}

function matchesOf(selector: string, root: Document | ShadowRoot, roots: (Document | ShadowRoot)[]): Element[] {
  try {
    if (selector.startsWith("[part~=")) return roots.flatMap((one) => [...one.querySelectorAll(selector)]);
    if (!(root instanceof ShadowRoot)) return [...root.querySelectorAll(selector)];
    if (/^:host(\(.*\))?$/.test(selector)) return [root.host];
    return [...root.querySelectorAll(selector), ...[...root.host.children].filter((one) => one.matches(selector))];
  } catch {
    return [];
  }
}

function styleIfShown(element: Element, pseudo: string): CSSStyleDeclaration | undefined {
  const [name = ""] = /^::[\w-]+/.exec(pseudo) ?? [];
  const computed = getComputedStyle(element, name);
  const shows = (): boolean => {
    if (/^::(before|after)$/.test(name))
      return computed.content !== "none" && computed.display !== "none" && computed.opacity !== "0";
    if (name === "::marker") return getComputedStyle(element).display.includes("list-item");
    if (name.startsWith("::first-")) return true;
    if (name.endsWith("placeholder")) return element.matches(":placeholder-shown");
    if (name === "::backdrop") return element.matches(":modal, :popover-open");
    if (name === "::selection")
      return getSelection()?.type === "Range" && Boolean(getSelection()?.containsNode(element, true));
    return !/scrollbar|view-transition/.test(name) && element.matches(CONTROLS);
  };
  return shows() ? computed : undefined;
}
