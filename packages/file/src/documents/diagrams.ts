import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import type { FileScene } from "@teasr/config";
import { cachePath, fetchPackage, messageOf } from "@teasr/system";
import type { SceneContext } from "@teasr/take";
import type { MarkedExtension, Tokens } from "marked";
import type { Page } from "playwright-core";
import { escapeLines } from "./html.ts";

const SPEC = "mermaid@13.0.0";
const SHA256 = "bf855332d909c8a5ec994c173e012110dea009ff1fc5d562cd736a76d4971bc5";
/** Older releases of Mermaid have another API. */
const LEAST_MAJOR = 10;

interface Mermaid {
  initialize(settings: object): void;
  render(id: string, text: string): Promise<{ svg: string }>;
}

/** `mermaid` blocks. Each stands as code until it has been drawn in the page, with the page's fonts. */
export class Diagrams {
  private readonly blocks: Tokens.Code[] = [];

  constructor(
    private readonly scene: FileScene,
    private readonly context: Pick<SceneContext, "note" | "allow" | "owner">,
    private readonly complain: (raw: string, problem: string) => void,
  ) {}

  get extension(): MarkedExtension {
    const code = (token: Tokens.Code): string | false =>
      /^mermaid\b/.test(token.lang ?? "") &&
      `<pre data-diagram="${this.blocks.push(token) - 1}"><code>${escapeLines(token.text)}</code></pre>`;
    return { renderer: { code } };
  }

  /** Returns a function that draws the diagrams in a page, if there are any and Mermaid is available. */
  async prepare(): Promise<((page: Page) => Promise<void>) | undefined> {
    const { blocks, scene, context } = this;
    const [first] = blocks;
    if (!first) return undefined;
    const start = performance.now();
    const source = await findMermaid(scene, context).catch((error: unknown) => {
      this.complain(
        first.raw,
        `diagrams are shown as code. Install mermaid in the project, since teasr ${messageOf(error)}`,
      );
    });
    context.allow(performance.now() - start);
    if (!source) return undefined;
    return async (page) => {
      await page.evaluate(`(0, eval)(${JSON.stringify(source.replace('"use strict";', ""))}), 0`);
      const problems = await page.evaluate(drawAll, {
        texts: blocks.map(({ text }) => text),
        theme: scene.colorScheme === "dark" ? "dark" : "default",
        isSlide: scene.markdown !== undefined,
      });
      for (const [index, problem] of problems.entries())
        if (problem) this.complain(blocks[index]?.raw ?? "", `this diagram is shown as code: ${problem}`);
    };
  }
}

/** Runs in the page. Returns what was wrong with each. */
async function drawAll({
  texts,
  theme,
  isSlide,
}: {
  texts: string[];
  theme: string;
  isSlide: boolean;
}): Promise<string[]> {
  const mermaid = Reflect.get(globalThis, "mermaid") as Mermaid;
  const { fontFamily } = getComputedStyle(document.body);
  mermaid.initialize({
    startOnLoad: false,
    suppressErrorRendering: true,
    theme,
    fontFamily,
    // A slide's diagram is scaled to its room, so larger labels and less air make it easier to read.
    themeVariables: { fontFamily, ...(isSlide && { fontSize: "22px" }) },
    ...(isSlide && { flowchart: { rankSpacing: 36, nodeSpacing: 30, padding: 10 } }),
  });
  const problems = texts.map(() => "");
  for (const block of document.querySelectorAll<HTMLElement>("pre[data-diagram]")) {
    const index = Number(block.dataset.diagram);
    try {
      // Labels are measured as they are drawn, so their fonts must be there first.
      await document.fonts.load(`16px ${fontFamily}`, texts[index]);
      const { svg } = await mermaid.render(`diagram-${index}`, texts[index] ?? "");
      block.outerHTML = `<div class="diagram" style="margin:0 0 16px;text-align:center">${svg}</div>`;
    } catch (error) {
      problems[index] = String((error as Error).message ?? error).slice(0, 400);
    }
  }
  return problems;
}

/** The project's own copy, or else one that is fetched once. */
async function findMermaid(
  { folder }: FileScene,
  { owner, note }: Pick<SceneContext, "owner" | "note">,
): Promise<string> {
  for (let [at, last] = [folder, ""]; at !== last; [at, last] = [dirname(at), at]) {
    const [manifest, script] = ["package.json", "dist/mermaid.min.js"].map((path) =>
      join(at, "node_modules/mermaid", path),
    ) as [string, string];
    const { version = "" } = existsSync(script)
      ? (JSON.parse(await readFile(manifest, "utf8")) as { version?: string })
      : {};
    if (Number.parseInt(version, 10) >= LEAST_MAJOR) return readFile(script, "utf8");
  }
  const target = cachePath(`${SPEC}.js`);
  const prepare = async (unpacked: string): Promise<string> => {
    const path = join(unpacked, "dist/mermaid.min.js");
    if (
      createHash("sha256")
        .update(await readFile(path))
        .digest("hex") === SHA256
    )
      return path;
    throw new Error(`got another file than it expects in ${SPEC}`);
  };
  if (!existsSync(target)) {
    note(`fetching ${SPEC}`);
    await fetchPackage({ spec: SPEC, target, prepare }, owner);
  }
  return readFile(target, "utf8");
}
