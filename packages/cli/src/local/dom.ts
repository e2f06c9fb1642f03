type DomChild = Node | string | false | undefined | DomChild[];
type Attributes = Record<string, string | number | boolean | undefined | ((event: never) => unknown)>;

/** An element. Strings become text, never markup, and an attribute that starts with `on` is a listener. */
export function h<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: DomChild[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name.slice(2), value as EventListener);
    else if (value !== undefined && value !== false)
      element.setAttribute(name, value === true && !name.startsWith("aria-") ? "" : String(value));
  }
  element.append(...flat(children));
  return element;
}

/**
 * Replaces an element's children. One with the same `data-key` as the one that had the focus gets that,
 * or if it cannot, the first button.
 */
export function fill(parent: Element, ...children: DomChild[]): void {
  const { activeElement } = document;
  const key = parent.contains(activeElement) ? activeElement?.getAttribute("data-key") : undefined;
  parent.replaceChildren(...flat(children));
  if (!key) return;
  const same = parent.querySelector<HTMLElement>(`[data-key="${CSS.escape(key)}"]:not(:disabled)`);
  (same ?? parent.closest("main, nav")?.querySelector<HTMLElement>("[aria-current], button:enabled"))?.focus({
    preventScroll: true,
  });
}

function flat(children: DomChild[]): (Node | string)[] {
  return children.flatMap((child) => (Array.isArray(child) ? flat(child) : child || []));
}
