import type { Agent, FigureNode } from "../protocol.ts";
import { FIGURE_ATTRIBUTES, FIGURE_TAGS, INHERITED_STYLES, OWN_STYLES } from "./figure-parts.ts";

const TEXT_FIELDS = /^(text|search|email|url|tel|password|number|textarea|submit|button|reset|select-one)$/;

export const figureOf: Agent["figureOf"] = (root) => {
  const wanted = new Set<Element>();
  function copy(element: Element): FigureNode[] {
    const [own, tag] = [getComputedStyle(element), element.localName === "a" ? "g" : element.localName];
    const outer = element === root ? undefined : getComputedStyle(element.parentElement ?? element);
    if (!FIGURE_TAGS.includes(tag) || (own.display === "none" && !["defs", "symbol"].includes(tag))) return [];
    const attributes: Record<string, string> = {};
    for (const { localName, value } of element.attributes)
      if (FIGURE_ATTRIBUTES.includes(localName)) attributes[localName] = value;
    for (const name of INHERITED_STYLES) {
      const value = own.getPropertyValue(name);
      // In a symbol, it takes its colour from where that is used.
      if (element.getAttribute(name)?.toLowerCase() === "currentcolor") attributes[name] = "currentColor";
      else if (value !== (outer?.getPropertyValue(name) ?? "none") || (!outer && name === "fill"))
        attributes[name] = value;
    }
    for (const [name, usual] of Object.entries(OWN_STYLES)) {
      const isNeeded = name === "overflow" ? ["svg", "symbol", "marker"].includes(tag) : element !== root;
      if (isNeeded && own.getPropertyValue(name) !== usual) attributes[name] = own.getPropertyValue(name);
    }
    if (element === root) delete attributes.transform;
    for (const value of Object.values(attributes)) {
      const target = (root.getRootNode() as Document).getElementById(/#([^"')]+)/.exec(value)?.[1] ?? "");
      if (target && !root.contains(target) && !target.contains(root)) wanted.add(target);
    }
    return [{ tag, attributes, children: [...element.children].flatMap(copy) }];
  }
  const [figure] = copy(root);
  const borrowed: FigureNode[] = [];
  for (const element of wanted) borrowed.push(...copy(element));
  if (borrowed.length > 0) figure?.children.push({ tag: "defs", attributes: {}, children: borrowed });
  return figure;
};

export const fieldOf: Agent["fieldOf"] = (element) => {
  const field = element as HTMLInputElement;
  if (!TEXT_FIELDS.test(field.type) || field.value.includes("\n") || field.scrollTop > 0) return undefined;
  const own = getComputedStyle(field);
  const isList = element instanceof HTMLSelectElement;
  const typed = field.type === "password" ? "•".repeat([...field.value].length) : field.value;
  const value = isList ? (element.selectedOptions[0]?.label ?? "") : typed;
  const { selectionStart: start, selectionEnd: end } = field;
  const hasCaret = field.matches(":focus:read-write") && start === end;
  return {
    text: value || (field.placeholder ?? ""),
    color: (value ? own : getComputedStyle(field, "::placeholder")).webkitTextFillColor,
    indent: Number.parseFloat(own.textIndent) - field.scrollLeft + (isList && own.appearance !== "none" ? 4 : 0),
    lineHeight: Number.parseFloat(own.lineHeight) || undefined,
    caret: hasCaret ? { after: value.slice(0, start ?? undefined), color: own.caretColor } : undefined,
  };
};
