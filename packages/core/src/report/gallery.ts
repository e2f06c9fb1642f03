import { existsSync, readFileSync, statSync } from "node:fs";
import { mkdir, writeFile } from "node:fs/promises";
import { dirname, join, relative } from "node:path";
import type { Config } from "@teasr/config";
import type { Report, SceneReport } from "../api.ts";
import { sizeOf } from "../output/drafts.ts";
import type { Job } from "../output/job.ts";
import { formatBytes } from "../output/max-size.ts";
import type { OutputChange } from "../output/update.ts";
import type { RunObserver } from "../run/context.ts";
import type { Services } from "../run/services.ts";
import { compareFiles, type PictureComparison } from "./comparison.ts";
import { escapeHtml, pictureTag, previewOf, widthOf } from "./previews.ts";
import { readmeSnippet, type SnippetDetails } from "./snippet.ts";

const STYLE = `
:root { color-scheme: light dark; font: 15px/1.5 system-ui, sans-serif }
body { max-width: 1400px; margin: 0 auto; padding: 24px }
section { border-top: 1px solid #8884; padding: 8px 0 20px }
section:not(:has(.changed, .failed, #snippet)) { display: inline-block; margin-right: 16px; vertical-align: top }
h2 { margin: 8px 0; font-size: 18px } h3 { margin: 8px 0; font-size: 14px; font-weight: 500 }
.files { display: flex; flex-wrap: wrap; gap: 0 16px } article { flex: 0 1 440px; min-width: 0 } article.changed { flex-basis: 100% }
.row { display: flex; gap: 16px; margin-bottom: 8px } figure { flex: 1; min-width: 0; margin: 0 } figcaption, small { color: #888 }
img, video { max-width: 100%; max-height: 600px; outline: 1px solid #8883 }
pre { overflow: auto; padding: 12px; border-radius: 8px; background: #8882; font: 13px/1.4 ui-monospace, monospace }
b { padding: 1px 8px; border-radius: 9px; font-size: 12px; background: #8883 }
b.changed, b.new { background: #f59e0b55 } b.failed { background: #ef444455 }`;

const WITHHELD = 'The old file is left out, since it may show what "redact" now hides.';
/** The report's files, each with what tells it from another of its name. */
const OWN_FILES = { "index.html": "<title>teasr report</title>", "summary.md": "## teasr: " };

// GitHub cuts a job's summary off at a megabyte.
const MOST_ROWS = 1000;

/** The HTML page and the Markdown summary of a run. */
export class Gallery implements RunObserver {
  private readonly files = new Map<string, { path: string; status: string; bytes: number; markup: string }[]>();
  private readonly details = new Map<string, SnippetDetails>();
  private readonly errorPictures = new Map<string, string>();

  constructor(
    private readonly folder: string,
    private readonly config: Config,
    private readonly isCheck = false,
  ) {
    for (const [name, mark] of Object.entries(OWN_FILES)) {
      const path = join(folder, name);
      if (existsSync(path) && !readFileSync(path).subarray(0, 300).includes(mark) && statSync(path).size > 0)
        throw new Error(
          `${path} is not a report of teasr's, and would be replaced. Give --report a folder of its own.`,
        );
    }
  }

  async addFiles({ renderer: { scene, take } }: Job, changes: OutputChange[], services: Services): Promise<void> {
    const { name, scale, timing, alt } = scene;
    const entries = [];
    for (const { output, status, draft = output.path, verdict } of changes) {
      const { moment, isFromElsewhere } = verdict ?? {};
      // Under `check`, the scene's error already holds the reason and the diff.
      const { reason, diff } = (status === "changed" && !this.isCheck && verdict) || {};
      const film = { moment, fps: timing.fps, duration: take.duration };
      const showsOld = status === "changed" && !verdict?.isExposed;
      const comparison = showsOld ? await compareFiles(output, [output.path, draft], film, services) : undefined;
      const rows = [
        comparison && (await comparisonRow(comparison)),
        comparison &&
          isFromElsewhere &&
          "<p>The two were drawn on different machines, so text and what it moves are marked too.</p>",
        status === "changed" && !showsOld && `<p>${WITHHELD}</p>`,
        !showsOld && rowOf([["", await previewOf(output, draft)]]),
        showsOld &&
          (output.film || !comparison) &&
          rowOf([
            ["Before", await previewOf(output, output.path)],
            ["After", await previewOf(output, draft)],
          ]),
      ].filter(Boolean);
      const width = scale > 1 && !output.width ? await widthOf(draft) : undefined;
      this.details.set(output.path, { width: width && Math.round(width / scale), alt });
      const [path, bytes] = [relative(this.config.outputDir, output.path), sizeOf(draft)];
      const word = this.isCheck ? { new: "missing", changed: "stale", unchanged: "current" }[status] : status;
      const heading = `<h3>${escapeHtml(path)} <b class="${status}">${word}</b> <small>${formatBytes(bytes)}</small></h3>`;
      const markup = `<article class="${status}">${heading}${reason ? `<p>${escapeHtml(reason)}</p>` : ""}${diff ? `<pre>${escapeHtml(diff)}</pre>` : ""}${rows.join("")}</article>`;
      entries.push({ path, status: word, bytes, markup });
    }
    this.files.set(name, entries);
  }

  async addScene({ name }: SceneReport, picture: Uint8Array | undefined): Promise<void> {
    if (picture) this.errorPictures.set(name, await pictureTag(picture));
  }

  async write(report: Report): Promise<void> {
    const snippet = readmeSnippet(
      report.scenes.flatMap(({ files }) => files),
      dirname(this.config.path),
      this.details,
    );
    const headline = `${report.captured} of ${report.scenes.length} scenes ${this.isCheck ? "are current" : "captured"}`;
    await mkdir(this.folder, { recursive: true });
    await writeFile(join(this.folder, "index.html"), this.page(report, headline, snippet));
    await writeFile(join(this.folder, "summary.md"), this.summary(report, headline, snippet));
  }

  private page({ scenes }: Report, headline: string, snippet: string): string[] {
    const sections = scenes
      .toSorted((a, b) => Number(!a.error) - Number(!b.error))
      .map(({ name, error, warnings, notes }) =>
        [
          `<section><h2>${escapeHtml(name)}${error ? ' <b class="failed">failed</b>' : ""}</h2>`,
          error ? `<pre>${escapeHtml(error)}</pre>${this.errorPictures.get(name) ?? ""}` : "",
          ...warnings.map((warning) => `<p>Warning: ${escapeHtml(warning)}</p>`),
          ...notes.map((note) => `<p>Note: ${escapeHtml(note)}</p>`),
          `<div class="files">${(this.files.get(name) ?? []).map(({ markup }) => markup).join("")}</div></section>\n`,
        ].join(""),
      );
    const head = `<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>teasr report</title><style>${STYLE}</style>`;
    return [
      `${head}<h1>${headline}</h1>\n`,
      ...sections,
      snippet && `<section><h2>For a README</h2><pre id="snippet">${escapeHtml(snippet)}</pre></section>\n`,
    ];
  }

  private summary({ scenes }: Report, headline: string, snippet: string): string {
    const cell = (text: string): string =>
      text.replace(/[^\p{L}\p{N} ./-]/gu, (character) => `&#${character.codePointAt(0)};`);
    const fenced = (text: string, language = ""): string => {
      const fence = "`".repeat(Math.max(2, ...(text.match(/`+/g) ?? []).map(({ length }) => length)) + 1);
      return `${fence}${language}\n${text}\n${fence}`;
    };
    const rows = scenes.flatMap(({ name }) =>
      (this.files.get(name) ?? []).map(
        ({ path, status, bytes }) => `| ${cell(name)} | ${cell(path)} | ${status} | ${formatBytes(bytes)} |`,
      ),
    );
    const more = rows.length > MOST_ROWS ? [`\nThe HTML page has ${rows.length - MOST_ROWS} more.`] : [];
    return `${[
      `## teasr: ${headline}`,
      ...scenes.flatMap(({ name, error }) => (error ? [`### ${cell(name)} failed\n\n${fenced(error)}`] : [])),
      ...scenes.flatMap(({ name, warnings, notes }) => [
        ...warnings.map((warning) => `Warning in ${cell(name)}: ${cell(warning)}`),
        ...notes.map((note) => `Note on ${cell(name)}: ${cell(note)}`),
      ]),
      ...(rows.length > 0
        ? [["| Scene | File | Status | Size |", "|---|---|---|---|", ...rows.slice(0, MOST_ROWS), ...more].join("\n")]
        : []),
      ...(snippet && rows.length <= MOST_ROWS ? [`For a README:\n\n${fenced(snippet, "html")}`] : []),
    ].join("\n\n")}\n`;
  }
}

async function comparisonRow({ before, after, difference, at }: PictureComparison): Promise<string> {
  const time = at === undefined ? "" : `, at ${(at / 1000).toFixed(1)} s`;
  return rowOf([
    [`Before${time}`, await pictureTag(before)],
    [`After${time}`, await pictureTag(after)],
    ["Difference", await pictureTag(difference)],
  ]);
}

function rowOf(views: [caption: string, markup: string][]): string {
  const figures = views.map(([caption, view]) => `<figure><figcaption>${caption}</figcaption>${view}</figure>`);
  return `<div class="row">${figures.join("")}</div>`;
}
