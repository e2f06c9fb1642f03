import type { Changes } from "../changes.ts";

const FONT_UNIT = /\d(r?(ch|ex|cap|ic|lh))\b/;
const GEOMETRY = ["width", "height", "inset", "transform", "translate", "margin", "padding", "flex", "grid"];

/** The computed values of an element that would differ in another run, and what stands for them. */
export interface VaryingStyles {
  families: Set<string>;
  standIn: string;
}

interface Declaration {
  selector: string;
  name: string;
  value: string;
}

const scanned = new WeakMap<CSSStyleSheet, { count: number; found: Declaration[] }>();

/** One word for the properties that set one another, such as `margin` and `margin-top`. */
export function familyOf(property: string): string {
  const name = property.replace(/^(min-|max-|-webkit-)/, "");
  if (/^(top|right|bottom|left)$/.test(name)) return "inset";
  if (/^(color|text-fill)/.test(name)) return "color";
  if (name.endsWith("gap")) return "gap";
  return { "inline-size": "width", "block-size": "height" }[name] ?? (name.split("-")[0] as string);
}

/** Finds the lengths that follow from a font's shapes, and the properties that an endless animation turns. */
export function findUnsteady(changes: Changes): Map<Element, VaryingStyles> {
  const all = new Map<Element, VaryingStyles>();
  const add = (element: Element, names: string[], standIn: string): void => {
    const own = all.get(element) ?? { families: new Set(), standIn: "" };
    for (const name of names) own.families.add(familyOf(name));
    all.set(element, { ...own, standIn: own.standIn + standIn });
  };
  for (const root of changes.roots()) {
    for (const { selector, name, value } of inFontUnits([...root.styleSheets, ...root.adoptedStyleSheets]))
      for (const element of select(root, selector)) add(element, [name], `${name}:${value};`);
    for (const { effect } of root.getAnimations()) {
      if (!(effect instanceof KeyframeEffect && effect.target)) continue;
      const { iterations, duration, easing } = effect.getTiming();
      if (iterations !== Number.POSITIVE_INFINITY) continue;
      const frames = effect
        .getKeyframes()
        .map(({ offset: _, composite: __, ...frame }) => Object.entries(frame).sort());
      const names = frames.flat().map(([name]) => name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`));
      add(effect.target, names, `${duration} ${easing} ${frames.join(" ")};`);
    }
    for (const element of root.querySelectorAll<HTMLElement>("[style]")) {
      const { style } = element;
      for (const name of style ?? []) {
        const value = style.getPropertyValue(name);
        if (FONT_UNIT.test(value)) add(element, [name], `${name}:${value};`);
        else if (name.startsWith("--") && value.includes("px"))
          for (const one of [element, ...element.children]) add(one, GEOMETRY, "");
        else if (/px|matrix/.test(value) && mayBeMeasured(element, familyOf(name))) add(element, [name], "");
      }
    }
  }
  return all;
}

/** Scripts measure text to place a menu or an underline, and to size a box around it. A bar of a chart has none. */
function mayBeMeasured(element: HTMLElement, family: string): boolean {
  if (["inset", "transform", "translate"].includes(family)) return true;
  if (family !== "width" && family !== "height") return false;
  return (
    element.matches("textarea, canvas") ||
    /absolute|fixed/.test(getComputedStyle(element).position) ||
    Boolean(element.textContent?.trim())
  );
}

function inFontUnits(sheets: CSSStyleSheet[]): Declaration[] {
  const all = sheets.flatMap(declarationsOf);
  const variables = new Set(
    all.flatMap(({ name, value }) => (name.startsWith("--") && FONT_UNIT.test(value) ? [name] : [])),
  );
  const usesOne = (value: string): boolean =>
    variables.size > 0 && (value.match(/--[\w-]+/g) ?? []).some((name) => variables.has(name));
  return all.filter(({ value }) => FONT_UNIT.test(value) || usesOne(value));
}

/** Those that hold a font's unit or a variable. A sheet of another origin cannot be read. */
function declarationsOf(sheet: CSSStyleSheet): Declaration[] {
  try {
    const count = sheet.cssRules.length;
    if (scanned.get(sheet)?.count !== count) scanned.set(sheet, { count, found: declarationsIn(sheet.cssRules, "") });
    return scanned.get(sheet)?.found ?? [];
  } catch {
    return [];
  }
}

function declarationsIn(rules: CSSRuleList, outer: string): Declaration[] {
  return [...rules].flatMap((rule) => {
    if (rule instanceof CSSImportRule) return rule.styleSheet ? declarationsOf(rule.styleSheet) : [];
    const { style, selectorText, cssRules } = rule as Partial<CSSStyleRule>;
    const selector = selectorText?.replace(/(?<!\\)&/g, () => `:is(${outer})`) ?? outer;
    const own = (selector ? (style?.cssText ?? "") : "").split(";").flatMap((text): Declaration[] => {
      if (!text.includes("var(") && !FONT_UNIT.test(text)) return [];
      const colon = text.indexOf(":");
      return [{ selector, name: text.slice(0, colon).trim(), value: text.slice(colon + 1).trim() }];
    });
    return cssRules ? [...own, ...declarationsIn(cssRules, selector)] : own;
  });
}

function select(root: ParentNode, selector: string): Iterable<Element> {
  try {
    return root.querySelectorAll(selector);
  } catch {
    return [];
  }
}
