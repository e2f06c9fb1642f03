import { fromMarkdown } from "mdast-util-from-markdown";

/** A pair of markers. Places are offsets in the page. */
export interface MarkerPair {
  name: string;
  line: number;
  /** Of the text between the two. */
  from: number;
  to: number;
  /** What each line in it begins with, as in a list or a quote. Undefined if the pair stands within a line. */
  indent: string | undefined;
  /** Whether Markdown follows on the very next line. */
  isCrowded: boolean;
}

export interface PageSyntax {
  /** MDX has no indented code. */
  isMdx: boolean;
  /** MkDocs indents what is in a note or a tab, and that is no code. */
  hasAdmonitions: boolean;
}

const MARKER =
  /<!--[ \t]*(?:teasr:(.*?)|\/teasr[ \t]*)-->|\{[ \t]*\/\*[ \t]*(?:teasr:(.*?)|\/teasr[ \t]*)\*\/[ \t]*\}/g;
const LINE_START = /^(?:[ \t>]|[-+*][ \t]|\d+[.)][ \t])*$/;
/** A byte order mark, as Latin-1 reads it. */
const BOM = /^\xef\xbb\xbf/;

/** The pairs of markers outside code, and a mistake for each marker that has no partner. */
export function findMarkers(
  page: string,
  syntax: PageSyntax,
): { pairs: MarkerPair[]; mistakes: { line: number; message: string }[] } {
  const found: ReturnType<typeof findMarkers> = { pairs: [], mistakes: [] };
  const all = [...page.matchAll(MARKER)];
  const code = all.length > 0 ? codeIn(page, syntax) : [];
  const markers = all.filter(({ index }) => !code.some(([from, to]) => index >= from && index < to));
  const nameOf = (marker: RegExpExecArray | undefined): string | undefined =>
    (marker?.[1] ?? marker?.[2])?.replace(/^[ \t]+|[ \t]+$/g, "");
  for (const [place, marker] of markers.entries()) {
    const [name, next] = [nameOf(marker), markers[place + 1]];
    const lines = page
      .slice(0, marker.index)
      .replace(BOM, "")
      .split(/\r\n?|\n/);
    const [line, start] = [lines.length, lines.at(-1) as string];
    if (name === undefined) {
      if (nameOf(markers[place - 1]) === undefined)
        found.mistakes.push({
          line,
          message: "this marker ends nothing. Remove it, or put a marker with a scene's name before it.",
        });
    } else if (!next || nameOf(next) !== undefined) {
      const end = marker[0].startsWith("<") ? "<!-- /teasr -->" : "{/* /teasr */}";
      found.mistakes.push({ line, message: `this marker has no end. Put ${end} after it.` });
    } else
      found.pairs.push({
        name,
        line,
        from: marker.index + marker[0].length,
        to: next.index,
        indent: LINE_START.test(start) ? start.replace(/[^\t>]/g, " ") : undefined,
        isCrowded: /^[ \t]*(\r\n?|\n)[ \t>]*[^\s<>]/.test(page.slice(next.index + next[0].length)),
      });
  }
  return found;
}

/** What goes between a pair of markers for `lines` of markup, with the line ends that the page has there. */
export function fillingFor(page: string, { from, indent, isCrowded }: MarkerPair, lines: string[]): string {
  if (indent === undefined) return lines.map((line) => line.trim()).join("");
  const end = (/\r\n?|\n/.exec(page.slice(from)) ?? /\r\n?|\n/.exec(page))?.[0] ?? "\n";
  // A line that begins with a tag is HTML up to the next blank one, and would take the Markdown after it along.
  const gap = isCrowded && /^<(img|picture|p|video)\b/.test(lines[0] ?? "") ? [indent.trimEnd()] : [];
  return ["", ...lines.map((line) => indent + line), ...gap, indent].join(end);
}

function codeIn(page: string, { isMdx, hasAdmonitions }: PageSyntax): [from: number, to: number][] {
  const blank = (text: string): string => text.replace(/[^\r\n]/g, " ");
  let text = page.replace(BOM, "\n\n\n").replace(/^\n*(---|\+\+\+)\r?\n[\s\S]*?\n\1\r?\n/, blank);
  if (hasAdmonitions)
    text = text.replace(
      /^([ \t]*)((?:!!!|\?\?\?|===)[+!]? .+)/gm,
      (_, indent: string, { length }: string) => `${indent}-   ${"x".repeat(length - 4)}`,
    );
  // A fence right under a tag is meant as code, though CommonMark reads it as HTML.
  const root = fromMarkdown(text, {
    extensions: [{ disable: { null: ["htmlFlow", ...(isMdx ? ["codeIndented"] : [])] } }],
  });
  const ranges: [number, number][] = [];
  const nodes: (typeof root | (typeof root)["children"][number])[] = [root];
  for (const node of nodes) {
    if ("children" in node) nodes.push(...node.children);
    if (node.type === "code" || node.type === "inlineCode")
      ranges.push([node.position?.start.offset ?? 0, node.position?.end.offset ?? 0]);
  }
  const outside = ranges.reduce(
    (all, [from, to]) => all.slice(0, from) + blank(all.slice(from, to)) + all.slice(to),
    text,
  );
  for (const { index, 0: whole } of outside.matchAll(/<(pre|code|textarea)\b[\s\S]*?<\/\1>/gi))
    ranges.push([index, index + whole.length]);
  return ranges;
}
