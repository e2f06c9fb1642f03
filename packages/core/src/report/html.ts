import { readFileSync } from "node:fs";
import { assetPath } from "@teasr/system";
import type { RunAccount } from "./markdown.ts";
import { escapeHtml } from "./previews.ts";

export const TITLE = "<title>teasr report</title>";

/** In pieces, since together they may be more than one string holds. */
export function pageOf({ headline, error, scenes, remarks, snippet }: RunAccount): string[] {
  const asset = (name: string): string => readFileSync(assetPath(name), "utf8");
  const sections = scenes
    .toSorted((a, b) => Number(!a.error) - Number(!b.error))
    .map(({ name, error, errorPicture = "", warnings, notes, entries }) =>
      [
        `<section><h2>${escapeHtml(name)}${error ? ' <b class="failed">failed</b>' : ""}</h2>`,
        error ? `<pre>${escapeHtml(error)}</pre>${errorPicture}` : "",
        ...warnings.map((warning) => `<p>Warning: ${escapeHtml(warning)}</p>`),
        ...notes.map((note) => `<p>Note: ${escapeHtml(note)}</p>`),
        `<div class="files">${entries.map(({ html }) => html).join("")}</div></section>\n`,
      ].join(""),
    );
  const head = `<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">${TITLE}`;
  return [
    `${head}<style>${asset("report.css")}</style><h1>${headline}</h1>\n`,
    error ? `<pre>${escapeHtml(error)}</pre>\n` : "",
    ...remarks.map((remark) => `<p>Note: ${escapeHtml(remark)}</p>\n`),
    ...sections,
    snippet && `<section><h2>For a README</h2><pre id="snippet">${escapeHtml(snippet)}</pre></section>\n`,
    sections.some((section) => section.includes(" data-length=")) ? `<script>${asset("report.js")}</script>\n` : "",
  ];
}
