import { basename } from "node:path";
import type { ConfigError } from "../diagnostics/diagnostic.ts";
import { commandsOf } from "../read/shell-script.ts";
import { readToml } from "../read/toml.ts";
import type { ColorScheme } from "../scene.ts";
import type { WrittenSceneOf } from "../schema/scenes.ts";
import type { Table } from "../schema/values.ts";
import { isTable } from "../schema/values.ts";
import { plainMarkdownOf } from "./dialects.ts";
import { splitSlides } from "./slides.ts";
import { pageFor } from "./web-run.ts";

export interface DeckPart {
  /** From 1. */
  slide: number;
  data: Table;
  /** In place of the file's own text. */
  markdown?: string;
  /** Whether the user wrote it as a scene, which may then use presets, shared steps and variables. */
  isWritten?: boolean;
}

const GROUNDS = { light: "#ffffff", dark: "#0d1117" };
// Sizes follow the slide's, so that a deck looks the same in any viewport.
const SLIDE_CSS = `
body.markdown-body { max-width: none; min-height: 100vh; padding: 6vh 9vw; display: flex; flex-direction: column; justify-content: center; font-size: min(4.6vh, 2.7vw) }
.markdown-body h1, .markdown-body h2 { border: 0; padding: 0; margin: 0 0 .5em; letter-spacing: -.02em }
.markdown-body h1 { font-size: 2.4em } .markdown-body h2 { font-size: 1.8em }
.markdown-body p, .markdown-body ul, .markdown-body ol, .markdown-body pre { margin-bottom: .6em }
.markdown-body pre { font-size: .8em; padding: 1em; border-radius: .5em } .markdown-body img { max-height: 55vh }`;

/** The scenes of a deck's slides, as data for the schema. */
export async function deckParts(
  deck: WrittenSceneOf<"file">,
  size: { width: number; height: number },
  scheme: ColorScheme,
  text: string,
  isPresented = false,
): Promise<{ parts: DeckPart[]; warnings: string[] }> {
  const { path, stylesheet, template, flavor, slide_duration: duration = 4000, style = "" } = deck;
  const [parts, slidesWith] = [[] as DeckPart[], new Map<string, number[]>()];
  const definitions = [...text.matchAll(/^(\[[^\]\n]+\]): +\S.*/gm)];
  for (const [index, one] of splitSlides(text).entries()) {
    const [slide, { blocks }] = [index + 1, one];
    const linked = { ...one, markdown: withDefinitions(one.markdown, definitions) };
    const { markdown, unknown } = plainMarkdownOf(linked, (flavor ?? "github") !== "github");
    for (const what of unknown) slidesWith.set(what, [...(slidesWith.get(what) ?? []), slide]);
    const heading = /^#+\s+(.*)/m.exec(markdown)?.[1]?.trim();
    // A heading with nothing but a block under it becomes that block's title.
    if (isPresented || blocks.length === 0 || markdown.replace(/^#+\s+.*/m, "").trim()) {
      const page = { type: "file", path, stylesheet, template, flavor: flavor ?? "github", style: SLIDE_CSS + style };
      parts.push({
        slide,
        markdown,
        data: { ...page, viewport: size, color_scheme: scheme, outro_hold_ms: duration, look: { frame: "none" } },
      });
    }
    for (const { kind, body } of blocks) {
      const own =
        kind === "run" ? terminalFor(body) : kind === "web" ? pageFor(body, slide) : await sceneIn(body, slide);
      const look = {
        background: GROUNDS[scheme],
        margin: Math.round(size.height / 14),
        ...(own.type === "web" && { frame: "browser" }),
        ...(isTable(own.look) && own.look),
      };
      const fitted =
        own.type === "terminal"
          ? { ...size, font: { size: Math.round(size.height / 32) } }
          : { viewport: { width: Math.round(size.width * 0.8), height: Math.round(size.height * 0.75) } };
      parts.push({
        slide,
        isWritten: kind === "teasr",
        data: {
          title: own.type === "terminal" && !isPresented ? heading : undefined,
          color_scheme: scheme,
          outro_hold_ms: duration,
          ...fitted,
          ...own,
          look,
          formats: [],
        },
      });
    }
  }
  const left = [...slidesWith].map(([what, all]) => `${what} (slide${all.length > 1 ? "s" : ""} ${all.join(", ")})`);
  const warning = `${basename(path)} has what teasr does not understand, and leaves out: ${left.join("; ")}`;
  return { parts, warnings: left.length > 0 ? [warning] : [] };
}

/** A link's or a footnote's definition holds for the whole deck, and each slide is a page of its own. */
function withDefinitions(markdown: string, definitions: RegExpExecArray[]): string {
  const own = markdown.toLowerCase();
  const needed = definitions.filter(
    ([, label = ""]) => own.includes(label.toLowerCase()) && !own.includes(`${label.toLowerCase()}:`),
  );
  return markdown + needed.map(([line]) => `\n${line}\n`).join("");
}

function terminalFor(script: string): Table {
  const all = commandsOf(script).map(({ command }) => command);
  // The text is in the fingerprint, so a block that is one loop keeps its line end.
  const commands = all.length === 1 && all[0]?.includes("\n") ? [script] : all;
  return {
    type: "terminal",
    shell: "bash",
    interactions: commands.flatMap((command) => [
      { type: "wait", duration: 500 },
      { type: "run", command },
    ]),
  };
}

async function sceneIn(toml: string, slide: number): Promise<Table> {
  const { data } = await readToml(
    "slide",
    /^\s*\[\[scenes\]\]/m.test(toml) ? toml : `[[scenes]]\n${toml.replace(/^(\s*\[+)(?=[a-z])/gm, "$1scenes.")}`,
  ).catch((error: ConfigError) => {
    throw new Error(
      `in the teasr block of slide ${slide}, ${error.diagnostics[0]?.message}: ${error.diagnostics[0]?.sourceLine}`,
    );
  });
  const [scene, ...more] = Array.isArray(data.scenes) ? (data.scenes as unknown[]) : [];
  if (!isTable(scene) || more.length > 0 || scene.slides || scene.crawl)
    throw new Error(`the teasr block of slide ${slide} must hold one scene, and no deck or crawl`);
  if (scene.hooks || scene.variants)
    throw new Error(`the teasr block of slide ${slide} takes neither "hooks" nor "variants". Set them on the deck`);
  return scene;
}
