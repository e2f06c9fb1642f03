import { escapeXml, Flag, inkOf, SCROLLBACK, screenOfText, type TerminalTheme } from "@teasr/cells";
import { LIMITS } from "@teasr/config";
import { escapeLines } from "./html.ts";
import { type CellMetadata, headingLevel, visibilityOf } from "./notebook-hiding.ts";
import { containedHtml } from "./notebook-html.ts";

type MultilineText = string | string[];
type MimeBundle = Record<string, unknown>;

interface NotebookOutput {
  output_type: string;
  execution_count?: number | null;
  name?: string;
  text?: MultilineText;
  traceback?: string[];
  data?: MimeBundle;
  metadata?: Record<string, { width?: number; height?: number } | undefined>;
}

interface NotebookCell {
  cell_type: string;
  source?: MultilineText;
  execution_count?: number | null;
  metadata?: CellMetadata;
  outputs?: NotebookOutput[];
  attachments?: Record<string, MimeBundle>;
}

interface Notebook {
  cells?: NotebookCell[];
  metadata?: { language_info?: { name?: string }; kernelspec?: { language?: string } };
}

export interface NotebookOptions {
  markdown(source: string): Promise<string>;
  theme: TerminalTheme;
  warn(message: string): void;
}

const IMAGES = ["image/svg+xml", "image/png", "image/jpeg", "image/gif", "image/webp", "image/bmp"];
const DRAWN = [...IMAGES, "text/html", "text/markdown", "text/latex", "text/plain"];
const COLLAPSED = '<div class="collapsed">•••</div>';
const LACKS = {
  scripts: "needs scripts or a kernel, and what they draw is missing. Store it as an image.",
  files: "embeds another page or file, which is left out. Store it as an image.",
  styles: "has styles that are left out, since they are broken or meant for other outputs.",
  lines: `is cut to its last ${SCROLLBACK} lines.`,
};

export const NOTEBOOK_CSS = `
.cell { display: grid; grid-template-columns: 60px minmax(0, 1fr); column-gap: 12px; margin-bottom: 14px }
.cell > :first-child { padding-top: 12px; text-align: right; font: 12px/1.6 var(--fontStack-monospace); color: var(--fgColor-muted) }
.markdown-body .cell > div > :nth-last-child(1 of :not(style)) { margin-bottom: 0 }
.markdown-body .cell > div > :first-child { margin-top: 0 }
.markdown-body .cell pre { padding: 12px 14px }
.cell.output { margin-top: -6px } .cell.output > :first-child { padding-top: 3px }
.markdown-body .output pre { padding: 3px 14px; background: none }
.markdown-body .output pre.error { padding-block: 10px; background: var(--bgColor-danger-muted) }
.cell .collapsed { padding: 3px 14px; border-left: 3px solid var(--borderColor-default); color: var(--fgColor-muted) }
.cell:has(.collapsed) > :first-child { padding-top: 6px }
.markdown-body .output img { background: #fff }
.markdown-body .output table { border: 0; font-size: 14px }
.markdown-body .output :is(th, td) { padding: 4px 10px; text-align: right }`;

/** A notebook's cells with their stored outputs, as HTML. Nothing in it is run. */
export async function notebookHtml(text: string, path: string, options: NotebookOptions): Promise<string> {
  const { cells, metadata } = parse(text, path);
  const language = /^[\w#+-]*/.exec(metadata?.language_info?.name ?? metadata?.kernelspec?.language ?? "python")?.[0];
  const rows: string[] = [];
  /** The level of the collapsed heading that the cells stand under, or 0. */
  let foldedLevel = 0;
  for (const [index, cell] of cells.entries()) {
    const level = cell.cell_type === "markdown" ? headingLevel(joined(cell.source)) : Number.POSITIVE_INFINITY;
    if (foldedLevel && level > foldedLevel) continue;
    foldedLevel = cell.metadata?.["jp-MarkdownHeadingCollapsed"] && Number.isFinite(level) ? level : 0;
    rows.push(await inputRow(cell, language, options), await outputRows(cell, index + 1, options));
    if (foldedLevel) rows.push(row("", COLLAPSED));
  }
  return rows.join("");
}

function row(prompt: string, html: string, kind = "", id = ""): string {
  return `<div class="cell ${kind}"><div>${escapeXml(prompt)}</div><div${id && ` id="${id}"`}>${html}</div></div>`;
}

async function inputRow(
  cell: NotebookCell,
  language: string | undefined,
  { markdown }: NotebookOptions,
): Promise<string> {
  const [source, visibility] = [joined(cell.source), visibilityOf("input", cell.metadata)];
  const isEmpty = cell.cell_type !== "markdown" && !source.trim() && !cell.outputs?.length;
  if (isEmpty || visibility === "removed") return "";
  const prompt = cell.cell_type === "code" ? `[${cell.execution_count ?? " "}]:` : "";
  if (visibility === "collapsed") return row(prompt, COLLAPSED);
  if (cell.cell_type === "markdown") return row("", await markdown(withAttachments(source, cell)));
  if (cell.cell_type !== "code") return row("", `<pre>${escapeLines(source)}</pre>`);
  return row(prompt, await markdown(fenced(language, source)));
}

function fenced(language: string | undefined, source: string): string {
  const fence = "`".repeat(Math.max(2, ...(source.match(/`+/g) ?? []).map(({ length }) => length)) + 1);
  return `${fence}${language}\n${source}\n${fence}`;
}

async function outputRows(cell: NotebookCell, number: number, options: NotebookOptions): Promise<string> {
  const visibility = visibilityOf("output", cell.metadata);
  if (!cell.outputs?.length || visibility === "removed") return "";
  if (visibility === "collapsed") return row("", COLLAPSED, "output");
  const [rows, problems] = [[] as string[], new Set<string>()];
  for (const [index, output] of withStreamsJoined(cell.outputs).entries()) {
    const prompt = output.output_type === "execute_result" ? `[${output.execution_count ?? " "}]:` : "";
    const id = `output-${number}-${index + 1}`;
    const html = await outputHtml(output, id, { ...options, warn: (problem) => problems.add(problem) });
    if (html) rows.push(row(prompt, html, "output", id));
  }
  for (const problem of problems) options.warn(`an output of cell ${number} ${problem}`);
  return rows.join("");
}

function parse(text: string, path: string): Notebook & { cells: NotebookCell[] } {
  let notebook: Notebook | null;
  try {
    notebook = JSON.parse(text) as Notebook | null;
  } catch (error) {
    throw new Error(`${path} is not a notebook: ${(error as Error).message}. Save it again from Jupyter.`);
  }
  if (Array.isArray(notebook?.cells) && notebook.cells.every((cell) => cell?.cell_type))
    return { ...notebook, cells: notebook.cells };
  throw new Error(`${path} is not a notebook of format 4. Convert it with: jupyter nbconvert --to notebook`);
}

async function outputHtml(output: NotebookOutput, id: string, options: NotebookOptions): Promise<string> {
  const { data = {}, metadata, traceback, text } = output;
  const { markdown, warn } = options;
  if (traceback) return ansiHtml(traceback.join("\n"), options, "error");
  if (text !== undefined) return ansiHtml(joined(text), options, output.name === "stderr" ? "error" : "");
  const image = IMAGES.find((type) => data[type]);
  if (image) {
    const width = Number(metadata?.[image]?.width);
    return `<img src="${dataUrl(image, data[image])}"${width ? ` width="${width}"` : ""}>`;
  }
  const { html, lacks } = await containedHtml(joined(data["text/html"]), id);
  const other = html ? undefined : data["text/markdown"] || data["text/latex"];
  if (other) return markdown(joined(other));
  const isOnlyJson =
    Object.keys(data)
      .filter((type) => type !== "text/plain")
      .join() === "application/json";
  if (isOnlyJson) return markdown(fenced("json", JSON.stringify(data["application/json"], null, 2)));
  // Beside HTML, a type that teasr does not know holds the same data again, unless it is a widget's.
  const unknown = Object.keys(data).find((type) => (html ? type.includes("widget") : !DRAWN.includes(type)));
  if (unknown && /json|javascript/.test(unknown)) lacks.add("scripts");
  else if (unknown) warn(`is of the type ${unknown}, which is not drawn. Store it as a PNG or an SVG.`);
  for (const lack of lacks) warn(LACKS[lack]);
  // The text beside HTML that shows nothing is only the name of an object.
  const isBlank = data["text/html"] !== undefined && !lacks.has("scripts") && !lacks.has("files");
  return html || (data["text/plain"] && !isBlank ? ansiHtml(joined(data["text/plain"]), options, "") : "");
}

/** Output goes through a terminal emulator, so that a progress bar leaves only its last state. */
async function ansiHtml(text: string, { theme, warn }: NotebookOptions, kind: string): Promise<string> {
  const { lines } = await screenOfText(text, { cols: LIMITS.cells, rows: 1, theme });
  if (lines.length > SCROLLBACK) warn(LACKS.lines);
  const rows = lines.map(({ spans }) =>
    spans.map((span) => {
      const { fg, bg } = inkOf(span, theme);
      const style = [
        fg !== theme.foreground && `color:${fg}`,
        bg !== theme.background && `background:${bg}`,
        span.flags & Flag.bold && "font-weight:600",
      ];
      return `<span style="${style.filter(Boolean).join(";")}">${escapeXml(span.cells.join(""))}</span>`;
    }),
  );
  return `<pre class="${kind}">${rows.map((row) => row.join("")).join("\n")}</pre>`;
}

function withStreamsJoined(outputs: NotebookOutput[]): NotebookOutput[] {
  const all: NotebookOutput[] = [];
  for (const output of outputs) {
    const last = all.at(-1);
    if (output.name && last?.name === output.name) last.text = joined(last.text) + joined(output.text);
    else all.push({ ...output });
  }
  return all;
}

function withAttachments(source: string, { attachments = {} }: NotebookCell): string {
  return source.replace(/attachment:([^)"'\s]+)/g, (whole, name: string) => {
    const bundle = Object.entries(attachments).find(([key]) => key === name || encodeURI(key) === name)?.[1] ?? {};
    const type = IMAGES.find((one) => bundle[one]);
    return type ? dataUrl(type, bundle[type]) : whole;
  });
}

function dataUrl(type: string, content: unknown): string {
  const isText = type.endsWith("xml") && joined(content).includes("<");
  return `data:${type};base64,${Buffer.from(joined(content), isText ? "utf8" : "base64").toString("base64")}`;
}

function joined(text: unknown): string {
  return [text ?? ""].flat().join("");
}
