import type { SceneReport } from "../api.ts";
import { formatBytes } from "../output/max-size.ts";
import type { FileEntry } from "./entry.ts";

/** GitHub cuts a job's summary off at a megabyte. */
const MOST_ROWS = 1000;
/** A comment is read at a glance. */
const [MOST_PICTURES, MOST_ITEMS, MOST_ERROR_LINES] = [6, 10, 12];

export const COMMENT_MARK = "<!-- teasr report -->";
export const COMMENT_PICTURES = "comment-pictures";

/** All that a report is made from. */
export interface RunAccount {
  headline: string;
  /** What has failed the whole run. */
  error?: string;
  scenes: (SceneReport & { entries: FileEntry[]; errorPicture?: string })[];
  remarks: string[];
  snippet: string;
}

export function summaryOf({ headline, error, scenes, remarks, snippet }: RunAccount): string {
  const rows = scenes.flatMap(({ name, entries }) =>
    entries.map(({ path, status, bytes }) => `| ${plain(name)} | ${plain(path)} | ${status} | ${formatBytes(bytes)} |`),
  );
  const more = rows.length > MOST_ROWS ? [`\nThe HTML page has ${rows.length - MOST_ROWS} more.`] : [];
  return paragraphs([
    `## teasr: ${headline}`,
    error && fenced(error),
    ...scenes.map(({ name, error }) => error && `### ${plain(name)} failed\n\n${fenced(error)}`),
    ...scenes.flatMap(({ name, warnings, notes }) => [
      ...warnings.map((warning) => `Warning in ${plain(name)}: ${plain(warning)}`),
      ...notes.map((note) => `Note on ${plain(name)}: ${plain(note)}`),
    ]),
    ...remarks.map((remark) => `Note: ${plain(remark)}`),
    rows.length > 0 &&
      ["| Scene | File | Status | Size |", "|---|---|---|---|", ...rows.slice(0, MOST_ROWS), ...more].join("\n"),
    snippet && rows.length <= MOST_ROWS && `For a README:\n\n${fenced(snippet, "html")}`,
  ]);
}

/** For a pull request: only what has changed or failed. Its pictures are files beside it, by name. */
export function commentOf({ headline, error, scenes }: RunAccount): {
  text: string;
  pictures: Map<string, Uint8Array>;
} {
  const changed = scenes.flatMap(({ entries }) => entries.filter(({ isChanged }) => isChanged));
  // A picture's formats show the same change, and so do its light and its dark form.
  const shown = changed
    .filter(({ closeUp }) => closeUp)
    .filter(({ path }, index, all) => all.findIndex((one) => stemOf(one.path) === stemOf(path)) === index)
    .slice(0, MOST_PICTURES);
  const pictures = new Map<string, Uint8Array>();
  const tables = shown.map(({ path, status, closeUp }, index) => {
    const cells = (["before", "after"] as const).map((when) => {
      const name = `${index + 1}-${when}.png`;
      pictures.set(name, closeUp?.[when] as Uint8Array);
      return `<img src="${COMMENT_PICTURES}/${name}" alt="${when}" width="${closeUp?.width}">`;
    });
    return `**${plain(path)}** is ${status}\n\n| Before | After |\n|---|---|\n| ${cells.join(" | ")} |`;
  });
  const rest = changed
    .filter((entry) => !shown.includes(entry))
    .map(({ path, status }) => `- ${plain(path)} is ${status}`);
  const warnings = scenes.flatMap(({ name, warnings }) =>
    warnings.map((warning) => `- ${plain(name)}: ${plain(warning.slice(0, 300))}`),
  );
  const failures = scenes.flatMap(({ name, error }) =>
    error ? [`<details><summary>${plain(name)} failed</summary>\n\n${fenced(shortened(error))}\n\n</details>`] : [],
  );
  const first = (all: string[], between: string): string =>
    [
      ...all.slice(0, MOST_ITEMS),
      ...(all.length > MOST_ITEMS ? [`\nThe report has ${all.length - MOST_ITEMS} more.`] : []),
    ].join(between);
  const text = paragraphs([
    `${COMMENT_MARK}\n### teasr: ${headline}`,
    error && fenced(shortened(error)),
    !error && changed.length + failures.length === 0 && "No picture has changed.",
    ...tables,
    first(rest, "\n"),
    warnings.length > 0 && `Warnings:\n\n${first(warnings, "\n")}`,
    first(failures, "\n\n"),
  ]);
  return { text, pictures };
}

function stemOf(path: string): string {
  return path.replace(/(-light|-dark)?\.\w+$/, "");
}

function shortened(text: string): string {
  const lines = text.split("\n").map((line) => line.slice(0, 300));
  return [...lines.slice(0, MOST_ERROR_LINES), ...(lines.length > MOST_ERROR_LINES ? ["…"] : [])].join("\n");
}

function paragraphs(all: (string | false | null | undefined)[]): string {
  return `${all.filter(Boolean).join("\n\n")}\n`;
}

function plain(text: string): string {
  return text.replace(/[^\p{L}\p{N} ./-]/gu, (character) => `&#${character.codePointAt(0)};`);
}

function fenced(text: string, language = ""): string {
  const fence = "`".repeat(Math.max(2, ...(text.match(/`+/g) ?? []).map(({ length }) => length)) + 1);
  return `${fence}${language}\n${text}\n${fence}`;
}
