import { computeAccessibleName, getRole } from "dom-accessibility-api";
import { allMatching, ancestorsOf, isShown, ownTexts, squeezed, wholeText } from "./elements.ts";

/**
 * A selector, with a test of what Playwright would match. The test runs in the page, since a click may remove its
 * target before teasr could ask.
 */
export interface SelectorCandidate {
  selector: string;
  matches(element: Element): boolean;
  /** The part of the element that it finds, if not the element itself. */
  part?: Element;
}

const LONGEST = 60;
const FIELDS = "input, select, textarea, [contenteditable]";
const NAMED_ROLES =
  /^(button|link|textbox|searchbox|spinbutton|combobox|listbox|checkbox|radio|switch|slider|tab|menuitem\w*|option|treeitem|heading|img|dialog|alertdialog|navigation|group|tabpanel|menu|columnheader)$/;
const LANDMARKS = "dialog, nav, header, footer, aside, main, form, table";
/** Ids and classes that a build or a render makes up, and classes that tell a state or a style. */
const MADE_UP = /\d{2}|\d[a-z]|[^\w-]|^[\d_-]|^(css|sc|svelte|ng)-/i;
const MADE_UP_ID = /^(radix|headlessui|react-aria|reka|mui|rc|el|v)[-_]/i;
const PASSING = /\d|hover|focus|active|open|show|select|current|check|collaps|valid|dirty|touched|^(is|has)-/i;

/** What a person would call it: its role and name, its text, or its label. */
export function visibleNames(element: Element): SelectorCandidate[] {
  const labels = ["aria-label", "placeholder", "title", "alt"].flatMap((name) => byAttribute(element, name));
  const all = [...byRoleAndName(element), ...byText(element), ...labels];
  // A number is likely to be another in the next run.
  return all.toSorted((a, b) => Number(/\d/.test(a.selector)) - Number(/\d/.test(b.selector)));
}

/** What its markup calls it: a test id, an id, a name or a link's address. */
export function markupNames(element: Element): SelectorCandidate[] {
  const { id } = element;
  const isChoice = element.matches("input[type=radio][name][value], input[type=checkbox][name][value]");
  return [
    ...["data-testid", "data-test", "data-cy"].flatMap((name) => byAttribute(element, name)),
    ...(id && !MADE_UP.test(id) && !MADE_UP_ID.test(id) ? [byCss(`#${id}`)] : []),
    ...(isChoice ? [byCss(["name", "value"].map((name) => attribute(element, name)).join(""))] : []),
    ...(element.matches(`${FIELDS}, button`) ? byAttribute(element, "name") : []),
    ...(element.matches('a:not([href="#"], [href^="javascript:"])') ? byAttribute(element, "href") : []),
  ];
}

/** What it has in common with others. The last is its tag alone. */
export function genericNames(element: Element): SelectorCandidate[] {
  const [role, tag] = [roleOf(element), CSS.escape(element.localName)];
  const classes = [...element.classList].filter((name) => !MADE_UP.test(name) && !PASSING.test(name));
  return [
    ...(NAMED_ROLES.test(role) && !isMute(element)
      ? [{ selector: `role=${role}`, matches: (other: Element) => roleOf(other) === role && !isMute(other) }]
      : []),
    ...classes.slice(0, 6).map((name) => byCss(`${tag}.${name}`)),
    byCss(tag),
  ];
}

/** Ways to name an ancestor as the place to look in. */
export function scopeNames(ancestor: Element): SelectorCandidate[] {
  const isDialog = /dialog$/.test(ancestor.getAttribute("role") ?? "");
  return [
    ...(isDialog ? byAttribute(ancestor, "role") : []),
    ...(ancestor.matches(LANDMARKS) ? [byCss(ancestor.localName)] : []),
    ...byAttribute(ancestor, "aria-label"),
    ...markupNames(ancestor),
  ];
}

/** An ancestor as the row or card that holds some text of its own. */
export function rowNames(ancestor: Element): SelectorCandidate[] {
  const texts = [ancestor, ...allMatching("*", ancestor).slice(0, 60)]
    .filter((one) => isShown(one) && !one.closest(FIELDS))
    .flatMap(ownTexts)
    .filter((text) => text.length <= LONGEST && /\p{L}{2}/u.test(text))
    .toSorted((a, b) => Number(/\d/.test(a)) - Number(/\d/.test(b)));
  const isRow = ancestor.matches("li, tr, label, article, section, fieldset, details");
  const kinds = isRow
    ? [byCss(ancestor.localName)]
    : genericNames(ancestor).filter(({ selector }) => selector.includes("."));
  return [...new Set(texts)].slice(0, 2).flatMap((text) =>
    kinds.slice(0, 2).map((kind) => ({
      selector: `${kind.selector}:has-text(${JSON.stringify(text)})`,
      matches: (other: Element) =>
        kind.matches(other) && squeezed(wholeText(other)).toLowerCase().includes(text.toLowerCase()),
    })),
  );
}

function byRoleAndName(element: Element): SelectorCandidate[] {
  const role = roleOf(element);
  const name = NAMED_ROLES.test(role) && !isMute(element) && isPlain(element) ? nameOf(element) : "";
  if (!name || name.length > LONGEST) return [];
  const [word = ""] = name.split(" ");
  // Working out a name is slow, and a page may have thousands of links.
  const mayMatch = (other: Element): boolean =>
    role !== "link" || other.hasAttribute("aria-labelledby") || other.outerHTML.includes(word) || /\W/.test(word);
  const matches = (other: Element): boolean =>
    roleOf(other) === role && mayMatch(other) && !isMute(other) && nameOf(other) === name;
  return [{ selector: `role=${role}[name=${JSON.stringify(name)}]`, matches }];
}

function byText(element: Element): SelectorCandidate[] {
  if (element.matches(FIELDS)) return [];
  const parts = [element, ...(element.matches("a, button, label, summary, [role]") ? allMatching("*", element) : [])];
  const found = parts
    .filter(isShown)
    .flatMap((part) => ownTexts(part).map((text) => ({ part, text })))
    .filter(({ text }) => text.length <= LONGEST && /[\p{L}\p{N}]/u.test(text))
    .sort((a, b) => lettersIn(b.text) - lettersIn(a.text))[0];
  if (!found) return [];
  const { part, text } = found;
  const matches = (other: Element): boolean =>
    ownTexts(other).includes(text) ||
    (other.matches("input[type=submit], input[type=button]") && (other as HTMLInputElement).value === text);
  return [{ selector: `text=${JSON.stringify(text)}`, matches, part }];
}

function lettersIn(text: string): number {
  return text.replace(/\P{L}/gu, "").length;
}

function byAttribute(element: Element, name: string): SelectorCandidate[] {
  const value = element.getAttribute(name) ?? "";
  return value.trim() && value.length <= LONGEST && !/\p{Cc}/u.test(value) ? [byCss(attribute(element, name))] : [];
}

function attribute(element: Element, name: string): string {
  return `[${name}=${JSON.stringify(element.getAttribute(name))}]`;
}

function byCss(selector: string): SelectorCandidate {
  return { selector, matches: (element) => element.matches(selector) };
}

function roleOf(element: Element): string {
  return element.matches("input[type=password]:not([role])") ? "textbox" : (getRole(element) ?? "");
}

function nameOf(element: Element): string {
  return squeezed(computeAccessibleName(element)) || squeezed(element.getAttribute("placeholder") ?? "");
}

function isMute(element: Element): boolean {
  return [element, ...ancestorsOf(element)].some((one) => one.getAttribute("aria-hidden") === "true");
}

/** Whether its name is so simple that any two programs agree on it. They disagree on icon fonts and nested elements. */
function isPlain(element: Element): boolean {
  if (element.hasAttribute("aria-labelledby")) return element.matches("[role$=dialog], dialog");
  if (element.getAttribute("aria-label")?.trim()) return true;
  const sources = element.matches(FIELDS) ? [...((element as HTMLInputElement).labels ?? [])] : [element];
  const parts = sources.flatMap((source) => [source, ...allMatching("*", source)]).filter((part) => !isMute(part));
  const hasContent = (part: Element): boolean =>
    ["::before", "::after"].some((pseudo) => !/^(none|normal|"")$/.test(getComputedStyle(part, pseudo).content));
  const speaking = parts.filter(
    (part) => !part.closest("select") && (ownTexts(part).length > 0 || part.matches("[alt], [aria-label], [title]")),
  );
  if (sources.length === 0) return !element.matches("[title], select, [role]");
  return speaking.length === 1 && !parts.some((part) => hasContent(part) || part.shadowRoot || part.matches("slot"));
}
