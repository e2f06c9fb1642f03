import { relative } from "node:path";
import type { Config } from "@teasr/config";
import { mentions } from "@teasr/freshness";
import type { OutputChange } from "../output/update.ts";
import { type ReadPage, readPages } from "./pages.ts";

const MOST_LINES = 10;
/** Addresses, markers and other comments, which no reader sees. */
const UNREAD = /<!--.*?-->|\{\/\*.*?\*\/\}|\]\([^)]*\)|\b(src|srcset|href|class|style)="[^"]*"|\w+:\/\/\S+/g;

/** Finds the lines of the docs that still use words which their pictures have lost. One serves a whole run. */
export class StaleWords {
  private pages: Promise<ReadPage[]> | undefined;

  constructor(private readonly config: Config) {}

  async of(changes: OutputChange[]): Promise<string[]> {
    const found = new Map<string, string>();
    const own = new Set(changes.map(({ output }) => output.path));
    for (const { output, status, verdict } of changes) {
      // The whole name comes before a word of it.
      const lost = (status === "changed" && verdict?.diff?.lost.toSorted((a, b) => b.was.length - a.was.length)) || [];
      if (lost.length === 0) continue;
      this.pages ??= readPages(this.config);
      // A guide is written anew with its pictures.
      for (const { page, text } of (await this.pages).filter(
        ({ page, files }) => files.has(output.path) && !own.has(page.path),
      ))
        for (const [index, line] of text
          .replace(UNREAD, " ")
          .split(/\r\n?|\n/)
          .entries()) {
          const place = `${relative(".", page.path)}:${index + 1}`;
          const said = lost.filter(({ was }) => mentions(line, was));
          const whole = said.filter(({ was }) => !said.some((other) => other.was !== was && other.was.includes(was)));
          const words = whole.map(({ was, now }) => `"${was}", which ${now ? `is now "${now}"` : "no longer shows"}`);
          if (whole.length > 0) found.set(place, `${place} still says ${words.join(", and ")}`);
        }
    }
    const all = [...found.values()];
    return all.length > MOST_LINES
      ? [...all.slice(0, MOST_LINES), `${all.length - MOST_LINES} more lines of the docs do too`]
      : all;
  }
}
