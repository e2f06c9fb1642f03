import { type Entry, plainText } from "./entries.ts";
import type { Piece } from "./player-data.ts";

export interface GuideParts {
  title?: string;
  /** The picture of an entry, or with none that of the end. Its address is percent-encoded. */
  pictureOf(entry?: Entry): { address: string; alt?: string } | undefined;
  outputOf(entry: Extract<Entry, { kind: "action" }>): string | undefined;
  /** Describes the picture of an end. */
  result: string;
}

/** Plain Markdown, which also reads the same as MDX and in a Vue page. */
export function guideText(entries: Entry[], { title, pictureOf, outputOf, result }: GuideParts): string {
  const image = (entry: Entry | undefined, alt: string): string[] => {
    const picture = pictureOf(entry);
    return picture ? [`![${escaped(picture.alt ?? alt)}](${picture.address})`] : [];
  };
  let count = 0;
  const blocks = entries.flatMap((entry): string[] => {
    if (entry.kind === "chapter") return [`## ${escaped(entry.title)}`];
    if (entry.kind === "text") return [lineOf([{ kind: "text", text: entry.text }])];
    if (entry.kind === "ending") return image(entry, result);
    const { verb, text = "" } = entry.action;
    const output = verb === "run" ? outputOf(entry) : undefined;
    const inner =
      verb === "run"
        ? [fenced(text, "sh"), ...(output ? [fenced(output, "text")] : [])]
        : [...(entry.detail ? [lineOf(entry.detail)] : []), ...image(entry, plainText(entry.words))];
    // Python-Markdown wants four spaces under an item.
    const mark = `${++count}. `.padEnd(4);
    return [mark + lineOf(entry.words), ...inner.map((block) => block.replace(/^(?=.)/gm, " ".repeat(mark.length)))];
  });
  return `${[...(title ? [`# ${escaped(title)}`] : []), ...blocks, ...image(undefined, result)].join("\n\n")}\n`;
}

/** Some characters begin a block only at the start of a line. */
function lineOf(words: Piece[]): string {
  return words
    .map(markupOf)
    .join("")
    .replace(/^[-+=:!]|(?<=^\d+)[.)]/, entity);
}

function markupOf({ kind, text }: Piece): string {
  if (kind === "text") return escaped(text);
  if (kind === "key") return `<kbd>${escaped(text)}</kbd>`;
  // Stars do not open before a punctuation mark that follows a letter, nor close in the like place.
  if (kind === "name")
    return /^[\p{L}\p{N}](.*[\p{L}\p{N}])?$/u.test(text) ? `**${escaped(text)}**` : `<b>${escaped(text)}</b>`;
  // Vue reads double braces in inline code too.
  if (text.includes("{{") || text !== text.trim()) return `<code>${escaped(text)}</code>`;
  const ticks = fenceFor(text, 1);
  return text.includes("`") ? `${ticks} ${text} ${ticks}` : `${ticks}${text}${ticks}`;
}

function escaped(text: string): string {
  return text
    .replace(/\s/g, " ")
    .replace(/[&<>{}[\]*_`~|\\$#@]|:(?=\/\/|\w+:)|(?<=www)\./g, entity)
    .replace(/&#123;(?=&#123;)/g, "$&\u2060");
}

function entity(character: string): string {
  return `&#${character.codePointAt(0)};`;
}

function fenced(text: string, language: string): string {
  const fence = fenceFor(text, 3);
  return `${fence}${language}\n${text}\n${fence}`;
}

function fenceFor(text: string, least: number): string {
  return "`".repeat(Math.max(least, ...(text.match(/`+/g) ?? []).map(({ length }) => length + 1)));
}
