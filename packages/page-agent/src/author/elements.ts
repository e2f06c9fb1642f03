const UNREAD = "script, style, noscript, template, head";

/** In the document and its open shadow roots, as Playwright looks. */
export function allMatching<Found extends Element>(selector: string, root: ParentNode = document): Found[] {
  const inner = [...root.querySelectorAll("*")].flatMap(({ shadowRoot }) =>
    shadowRoot ? allMatching<Found>(selector, shadowRoot) : [],
  );
  return [...root.querySelectorAll<Found>(selector), ...inner];
}

/** Nearest first, through shadow roots. */
export function ancestorsOf(element: Element): Element[] {
  const parent = element.parentElement ?? (element.parentNode as ShadowRoot | null)?.host;
  return parent ? [parent, ...ancestorsOf(parent)] : [];
}

export function isShown(element: Element): boolean {
  if (!element.checkVisibility({ visibilityProperty: true })) return false;
  const { width, height } = element.getBoundingClientRect();
  return width > 0 && height > 0;
}

export function squeezed(text: string): string {
  return text
    .replace(/[\u200b\u00ad]/g, "")
    .replace(/\s+/g, " ")
    .trim();
}

/** Each run of text directly in it. React splits a run with comment nodes. */
export function ownTexts(element: Element): string[] {
  const runs = [""];
  for (const node of element.matches(UNREAD) ? [] : element.childNodes) {
    if (node instanceof Text) runs[runs.length - 1] += node.data;
    else if (!(node instanceof Comment)) runs.push("");
  }
  return runs.map(squeezed).filter(Boolean);
}

/** Its text, shown or not, which is what `:has-text()` looks in. */
export function wholeText(node: Node): string {
  if (node instanceof Text) return node.data;
  if (!(node instanceof Element) || node.matches(UNREAD)) return "";
  return [...node.childNodes, ...(node.shadowRoot?.childNodes ?? [])].map(wholeText).join("");
}

export function targetOf(event: Event): Element {
  return event.composedPath().find((one) => one instanceof Element) ?? document.documentElement;
}

/** Whether its value is all its text. A code editor's field is tiny or unseen, and holds only scraps. */
export function isTextField(element: Element): element is HTMLInputElement | HTMLTextAreaElement {
  if (element instanceof HTMLInputElement)
    return !/^(checkbox|radio|range|color|file|submit|button|image|reset)$/.test(element.type);
  if (!element.matches("textarea") || !element.checkVisibility({ opacityProperty: true })) return false;
  const { clientWidth, parentElement: parent } = element;
  const isCutOff = parent && parent.clientHeight < 4 && getComputedStyle(parent).overflow !== "visible";
  return clientWidth > 30 && !isCutOff && element.ariaRoleDescription !== "editor";
}
