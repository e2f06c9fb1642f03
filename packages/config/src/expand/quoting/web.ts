import tokensOf from "js-tokens";
import { asPattern, fillEach, type Quoter, type Slot, splice } from "./quoter.ts";

/** A string literal, or a part of the literal that it stands in. */
export const forScript = fillEach(({ start, value }, script) => {
  let end = 0;
  for (const { type, value: token } of tokensOf(script)) {
    end += token.length;
    if (end <= start) continue;
    if (type === "RegularExpressionLiteral") return asPattern(value);
    if (/Comment/.test(type)) return "";
    if (/String|Template/.test(type)) return inJson(value).replace(/['`${]/g, "\\$&");
    break;
  }
  return JSON.stringify(value);
});

/** In a query a value is encoded. In a path it keeps its slashes, and at the start it may be a whole address. */
export const forUrl = fillEach(({ start, value }, url) => {
  if (url.slice(0, start).includes("?")) return encodeURIComponent(Buffer.from(value).toString());
  return start === 0 ? value : value.replace(/[?#\\]|%(?![\da-f]{2})/gi, encodeURIComponent);
});

export const forJson = fillEach(({ start, value }, json) =>
  openQuote(json.slice(0, start)) ? inJson(value) : JSON.stringify(value),
);

export const forHtml = fillEach(({ value }) => value.replace(/[&<>"']/g, (letter) => `&#${letter.charCodeAt(0)};`));

/** Outside quotes a value may be a colour or a length, so only what could end its declaration is escaped. */
export const forCss = fillEach(({ start, value }, css) => {
  const quote = openQuote(css.slice(0, start).replace(/\/\*.*?\*\//gs, ""));
  return quote ? inCssString(value, quote) : value.replace(/[;{}"'\\]|\/(?=\*)/g, "\\$&");
});

/** A value that stands alone is itself the selector, so that shared steps can be given one. */
export const forSelector: Quoter = (text, slots) => {
  const [first] = slots as [Slot];
  if (first.start === 0 && first.end === text.length) return first.value;
  const parts = splice(text, slots, ({ start, end }) => "x".repeat(end - start)).matchAll(SELECTOR_PART);
  const filled = Array.from(parts, ({ 0: part, index }): Slot => {
    const end = index + part.length;
    const own = slots
      .filter((slot) => slot.start >= index && slot.end <= end)
      .map((slot) => ({ ...slot, start: slot.start - index, end: slot.end - index }));
    return { start: index, end, value: forSelectorPart(text.slice(index, end), own) };
  });
  return splice(text, filled, ({ value }) => value);
};

// Playwright joins the parts of a selector with ">>". In unquoted text, an apostrophe opens no string.
const SELECTOR_PART = /(?:\s*text\s*=\s*[^\s"'](?:(?!>>).)*|(?:"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|(?!>>).)+)(?:>>)?/gs;

function forSelectorPart(part: string, slots: Slot[]): string {
  const [, head, body = "", tail] = /^(\s*text\s*=\s*)([^\s"'/].*?)(\s*(?:>>)?)$/s.exec(part) ?? [];
  if (head !== undefined && slots.length > 0) {
    const whole = splice(part, slots, ({ value }) => value);
    const text = whole.slice(head.length, whole.length - (part.length - head.length - body.length));
    // Unquoted text has no escapes, and a pattern matches just as it does.
    if (!/^\s*["'/]|>/.test(text)) return whole;
    const pattern = asPattern(text.trim()).replace(/["'`>]/g, (letter) => `\\x${letter.charCodeAt(0).toString(16)}`);
    return `${head}/${pattern}/i${tail}`;
  }
  return (/^\s*(xpath\s*=|\(*\/\/|\.\.)/.test(part) ? forXPath : inCssSelector)(part, slots);
}

const inCssSelector = fillEach(({ start, end, value }, selector) => {
  const before = selector.slice(0, start);
  if (/=\s*\/(\\.|[^/\\])*$/.test(before.replace(/"[^"]*("|$)|'[^']*('|$)/g, "")))
    return asPattern(value).replace(/["'`>]/g, (letter) => `\\x${letter.charCodeAt(0).toString(16)}`);
  const quote = openQuote(before);
  if (quote) return inCssString(value, quote);
  if (/(=|text(-is)?\()\s*$/.test(before) && /^\s*([is]\s*)?[\])]/.test(selector.slice(end)))
    return `"${inCssString(value, '"')}"`;
  if (/[(=]\s*$/.test(before) && /^\d+$/.test(value)) return value;
  const name = value.replace(/[^\w\u0080-\uffff-]/g, (letter) => `\\${letter.charCodeAt(0).toString(16)} `);
  return /[\w-]$/.test(before) ? name : name.replace(/^\d/, "\\3$& ");
});

/** XPath's strings have no escapes, so one that holds its own quote is joined from pieces. */
const forXPath: Quoter = (text, slots) => {
  const literal = (value: string): string =>
    value.includes('"') ? `concat("${value.replaceAll('"', `", '"', "`)}", "")` : `"${value}"`;
  const blanked = splice(text, slots, ({ start, end }) => "x".repeat(end - start));
  const strings = Array.from(blanked.matchAll(/"[^"]*"|'[^']*'/g), ({ 0: found, index }): Slot => {
    const end = index + found.length;
    const own = slots.filter((slot) => slot.start > index && slot.end < end);
    const whole = splice(text.slice(0, end - 1), own, ({ value }) => value);
    return { start: index, end, value: literal(whole.slice(index + 1)) };
  });
  const bare = slots
    .filter(({ start }) => !strings.some((one) => start > one.start && start < one.end))
    .map((slot) => ({ ...slot, value: /^\d+$/.test(slot.value) ? slot.value : literal(slot.value) }));
  return splice(
    text,
    [...strings, ...bare].sort((a, b) => a.start - b.start),
    ({ value }) => value,
  );
};

function inJson(value: string): string {
  return JSON.stringify(value).slice(1, -1);
}

/** Playwright takes a line break in text for a space, and CSS allows none in a string. */
function inCssString(value: string, quote: string): string {
  return value
    .replaceAll("\\", "\\\\")
    .replaceAll(quote, `\\${quote}`)
    .replace(/[\n\r\f]/g, " ");
}

function openQuote(text: string): string | undefined {
  return /["']/.exec(text.replace(/\\.|"(\\.|[^"\\])*"|'(\\.|[^'\\])*'/gs, ""))?.[0];
}
