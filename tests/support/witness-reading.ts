/** The layers that teasr draws in place of the browser's own, and the badge of Next.js that it hides. */
const NOT_THE_APP = ["teasr-popup", "teasr-image", "nextjs-portal"];

/** An expression that reads a page, and leaves out what `selectors` match. It changes nothing, and does not wait. */
export const readingScript = (selectors) => `(${readPage})(${JSON.stringify([...NOT_THE_APP, ...selectors].join())})`;

/** Runs in the page. Gives the lines of text that show, and a `[name, value]` for each field that shows. */
function readPage(skipped) {
  const fields = [];
  const counts = new Map();

  function noteField(field) {
    const name = field.name || field.getAttribute("aria-label") || field.placeholder || field.type;
    counts.set(name, (counts.get(name) ?? 0) + 1);
    const isTicked = ["checkbox", "radio"].includes(field.type);
    const chosen = field.selectedOptions && [...field.selectedOptions].map(({ value }) => value).join();
    fields.push([`${name} ${counts.get(name)}`, isTicked ? String(field.checked) : (chosen ?? field.value)]);
  }

  function textOf(element) {
    if (!element || element.matches(skipped)) return "";
    const { display, visibility } = getComputedStyle(element);
    if (display !== "contents" && !element.checkVisibility()) return "";
    const shows = visibility === "visible";
    if (element.matches("input, textarea, select")) {
      if (shows) noteField(element);
      return "";
    }
    if (element.matches("iframe")) return `\n${textOf(element.contentDocument?.body)}\n`;
    const assigned = element.assignedNodes?.() ?? [];
    let text = "";
    for (const node of assigned.length > 0 ? assigned : (element.shadowRoot ?? element).childNodes) {
      if (node.nodeType === Node.ELEMENT_NODE) text += textOf(node);
      else if (node.nodeType === Node.TEXT_NODE && shows) text += node.data.replace(/\s+/g, " ");
    }
    return /^(inline|contents)$/.test(display) && !element.matches("br") ? text : `\n${text}\n`;
  }

  const lines = textOf(document.body)
    .split("\n")
    .map((line) => line.replace(/[\s\u200b]+/g, " ").trim());
  return { lines: lines.filter(Boolean), fields };
}
