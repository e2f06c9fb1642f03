import { readFileSync } from "node:fs";
import { dirname, relative } from "node:path";
import type { Config } from "@teasr/config";
import { mentions } from "@teasr/freshness";
import type { OutputChange } from "../output/update.ts";
import { type DocPage, filesIn, findPages } from "./pages.ts";

const MOST_LINES = 10;
/** Addresses, markers and other comments, which no reader sees. */
const UNREAD = /<!--.*?-->|\{\/\*.*?\*\/\}|\]\([^)]*\)|\b(src|srcset|href|class|style)="[^"]*"|\w+:\/\/\S+/g;

/** Finds the lines of the docs that still use words which their pictures have lost. One serves a whole run. */
export class StaleWords {
  private pages: Promise<{ page: DocPage; lines: string[]; files: Set<string> }[]> | undefined;

  constructor(private readonly config: Config) {}

  async of(changes: OutputChange[]): Promise<string[]> {
    const found = new Map<string, string>();
    for (const { output, status, verdict } of changes) {
      // The whole name comes before a word of it.
      const lost = (status === "changed" && verdict?.diff?.lost.toSorted((a, b) => b.was.length - a.was.length)) || [];
      if (lost.length === 0) continue;
      this.pages ??= this.read();
      for (const { page, lines, files } of await this.pages)
        for (const [index, line] of files.has(output.path) ? lines.entries() : []) {
          const place = `${relative(".", page.path)}:${index + 1}`;
          const said = lost.filter(({ was }) => mentions(line, was));
          const own = said.filter(({ was }) => !said.some((other) => other.was !== was && other.was.includes(was)));
          const words = own.map(({ was, now }) => `"${was}", which ${now ? `is now "${now}"` : "no longer shows"}`);
          if (own.length > 0) found.set(place, `${place} still says ${words.join(", and ")}`);
        }
    }
    const all = [...found.values()];
    return all.length > MOST_LINES
      ? [...all.slice(0, MOST_LINES), `${all.length - MOST_LINES} more lines of the docs do too`]
      : all;
  }

  /** With no `output.docs`, any Markdown file of the project may show a picture. */
  private async read(): Promise<{ page: DocPage; lines: string[]; files: Set<string> }[]> {
    const { docs, path } = this.config;
    const all = { pattern: "**/*.{md,mdx}", folder: dirname(path), markup: "github" as const, source: [] };
    return (await findPages(docs.length > 0 ? docs : [all])).pages.map((page) => {
      const text = readFileSync(page.path, "utf8");
      return { page, lines: text.replace(UNREAD, " ").split(/\r\n?|\n/), files: new Set(filesIn(page, text)) };
    });
  }
}
