import type { Changes } from "../changes.ts";
import type { Candidate } from "../protocol.ts";
import { isSelector } from "../queries.ts";

const CONTROLS =
  "a[href], button, input, select, textarea, summary, [role=button], [role=tab], [role=menuitem], [role=link]";
const NAMING = ["data-testid", "name", "aria-label", "placeholder"];
const MOST = 3000;

/** What a step could aim at, leaving out the text of elements that `redacted` selects. */
export function findCandidates(changes: Changes, redacted: string[]): Candidate[] {
  const secret = matching(changes, redacted);
  const visible = changes
    .all<HTMLElement>("body *, :host *")
    .filter((element) => element.checkVisibility({ visibilityProperty: true }));
  return visible.slice(0, MOST).flatMap((element) => {
    if (secret.some((one) => one.contains(element))) return [];
    const isControl = element.matches(CONTROLS);
    const hasText = isControl || [...element.childNodes].some((node) => node instanceof Text && node.data.trim());
    const isSafe = !secret.some((one) => element.contains(one)) && !element.matches("select, textarea");
    // biome-ignore lint/performance/useDomNodeTextContent: only the text that shows is wanted
    const text = hasText && isSafe ? (element.innerText ?? "").replace(/\s+/g, " ").trim() : "";
    const selectors = [
      ...(element.id ? [`#${CSS.escape(element.id)}`] : []),
      ...NAMING.flatMap((name) =>
        element.getAttribute(name) ? [`[${name}=${JSON.stringify(element.getAttribute(name))}]`] : [],
      ),
      ...[...element.classList].slice(0, 5).map((name) => `.${CSS.escape(name)}`),
    ];
    const { top, left, bottom, right } = element.getBoundingClientRect();
    const isInWindow = bottom > 0 && right > 0 && top < innerHeight && left < innerWidth;
    return [{ text, selectors, isControl, isInWindow }];
  });
}

/** Each run of text in the elements that `selectors` name, and what fields hold that are meant for passwords. */
export function findHiddenText(changes: Pick<Changes, "all">, selectors: string[]): string[] {
  const textsOf = (node: Node): string[] => {
    if (node instanceof HTMLInputElement || node instanceof HTMLTextAreaElement) return [node.value];
    return node instanceof Text ? [node.data.trim()] : [...node.childNodes].flatMap(textsOf);
  };
  return matching(changes, [...selectors, "input[type=password]"]).flatMap(textsOf);
}

export function matching(changes: Pick<Changes, "all">, selectors: string[]): Element[] {
  return selectors.filter((one) => isSelector(one)).flatMap((one) => changes.all(one));
}
