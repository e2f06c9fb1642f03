import { escapeXml, Flag, inkOf, screenOfText, type TerminalTheme } from "@teasr/cells";
import { LIMITS } from "@teasr/config";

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

const IMAGES = ["image/svg+xml", "image/png", "image/jpeg", "image/gif"];

export const NOTEBOOK_CSS = `
.cell { display: grid; grid-template-columns: 60px minmax(0, 1fr); column-gap: 12px; margin-bottom: 14px }
.cell > :first-child { padding-top: 12px; text-align: right; font: 12px/1.6 var(--fontStack-monospace); color: var(--fgColor-muted) }
.markdown-body .cell > div > :last-child { margin-bottom: 0 }
.markdown-body .cell > div > :first-child { margin-top: 0 }
.markdown-body .cell pre { padding: 12px 14px; white-space: pre-wrap; overflow-wrap: anywhere }
.markdown-body .cell pre code { white-space: inherit }
.cell.output { margin-top: -6px } .cell.output > :first-child { padding-top: 3px }
.markdown-body .output pre { padding: 3px 14px; background: none }
.markdown-body .output pre.error { padding-block: 10px; background: var(--bgColor-danger-muted) }
.markdown-body .output img { background: #fff }
.markdown-body .output table { border: 0; font-size: 14px }
.markdown-body .output :is(th, td) { padding: 4px 10px; text-align: right }`;

/** A notebook's cells with their stored outputs, as HTML. Nothing in it is run. */
export async function notebookHtml(text: string, path: string, options: NotebookOptions): Promise<string> {
  const { cells, metadata } = parse(text, path);
  const language = /^[\w#+-]*/.exec(metadata?.language_info?.name ?? metadata?.kernelspec?.language ?? "python")?.[0];
  const row = (prompt: string, html: string, kind = ""): string =>
    `<div class="cell ${kind}"><div>${escapeXml(prompt)}</div><div>${html}</div></div>`;
  const rows: string[] = [];
  for (const [index, cell] of cells.entries()) {
    const source = joined(cell.source);
    if (cell.cell_type === "markdown") rows.push(row("", await options.markdown(withAttachments(source, cell))));
    if (cell.cell_type !== "code" || !(source.trim() || cell.outputs?.length)) continue;
    const fence = "`".repeat(Math.max(2, ...(source.match(/`+/g) ?? []).map(({ length }) => length)) + 1);
    rows.push(
      row(`[${cell.execution_count ?? " "}]:`, await options.markdown(`${fence}${language}\n${source}\n${fence}`)),
    );
    for (const output of withStreamsJoined(cell.outputs ?? [])) {
      const prompt = output.output_type === "execute_result" ? `[${output.execution_count ?? " "}]:` : "";
      const html = await outputHtml(output, options, index + 1);
      if (html) rows.push(row(prompt, html, "output"));
    }
  }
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

async function outputHtml(
  output: NotebookOutput,
  { markdown, theme, warn }: NotebookOptions,
  number: number,
): Promise<string> {
  const { data = {}, metadata, traceback, text } = output;
  if (traceback) return ansiHtml(traceback.join("\n"), theme, "error");
  if (text !== undefined) return ansiHtml(joined(text), theme, output.name === "stderr" ? "error" : "");
  const image = IMAGES.find((type) => data[type]);
  if (image) {
    const width = Number(metadata?.[image]?.width);
    return `<img src="${dataUrl(image, data[image])}"${width ? ` width="${width}"` : ""}>`;
  }
  const stored = joined(data["text/html"]);
  const html = stored.replace(/<(script|style)\b.*?<\/\1\s*>/gis, "");
  if (/<(img|svg)\b/i.test(html) || html.replace(/<[^>]*>/g, "").trim()) return html;
  if (data["text/markdown"]) return markdown(joined(data["text/markdown"]));
  if (data["text/latex"]) return markdown(joined(data["text/latex"]));
  if (/<script/i.test(stored) || Object.keys(data).some((type) => type.startsWith("application/")))
    warn(`an output of cell ${number} needs scripts or a kernel, and is not drawn. Store it as an image.`);
  return data["text/plain"] ? ansiHtml(joined(data["text/plain"]), theme, "") : "";
}

/** Output goes through a terminal emulator, so that a progress bar leaves only its last state. */
async function ansiHtml(text: string, theme: TerminalTheme, kind: string): Promise<string> {
  const { lines } = await screenOfText(text, { cols: LIMITS.cells, rows: 1, theme });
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
