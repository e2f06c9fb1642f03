import { glanceAt } from "@teasr/core";
import type { LivePage, Pages } from "@teasr/live";
import * as z from "zod";
import { type Tool, type ToolResult, toolFor } from "../live/tool.ts";
import { confinedConfig, type Limits } from "./limits.ts";

const MOST_TEXT = 50_000;

export interface PageContext {
  pages: Pages;
  limits: Limits;
  signal: AbortSignal;
}

const tool = toolFor<PageContext>();
const id = z.string().describe("The page's name.");
const table = z.record(z.string(), z.unknown());
const part = {
  ref: z.string().optional().describe("Only the element with this reference in the last tree."),
  selector: z.string().optional().describe("Only the first visible match of this Playwright selector."),
};

async function answerWith(
  page: LivePage,
  text: string,
  signal: AbortSignal,
  values: unknown[] = [],
): Promise<ToolResult> {
  const cut = (long: string): string =>
    `${long.slice(0, MOST_TEXT)}\n… and ${long.length - MOST_TEXT} more characters. Ask for a part.`;
  const bounded = values.map((value) =>
    JSON.stringify(value).length > MOST_TEXT ? cut(JSON.stringify(value)) : value,
  );
  const data = { ...(await page.status(signal)), ...(values.length > 0 && { values: bounded }), text };
  return { text: text.length > MOST_TEXT ? cut(text) : text, data };
}

export const PAGE_TOOLS: Record<string, Tool<PageContext>> = {
  page_open: tool(
    "Opens a page in the browser that captures use. Returns its name, console errors and accessibility tree. Its clock stands still between calls.",
    {
      url: z.string().optional().describe("A URL, or a path on the server of the settings."),
      path: z.string().optional().describe("Or a local HTML, Markdown or SVG file."),
      name: z.string().optional().describe("Also that of its scene. Defaults to p1, p2 and so on."),
      scene: table
        .optional()
        .describe("More keys of the scene, such as viewport, color_scheme, look, hide, mock, auth and redact."),
      settings: table
        .optional()
        .describe(
          'Top-level keys of teasr.toml. {"server":{"command":"npm run dev","url":"http://localhost:5173"}} runs a dev server until the page closes, if terminals are allowed.',
        ),
    },
    async ({ scene, settings = {}, ...own }, { pages, limits, signal }) => {
      const written = { ...own, ...scene };
      const page = await pages.open(
        {
          scene: { type: written.path ? "file" : "web", ...written },
          settings,
          load: (data) => confinedConfig(data, limits),
        },
        signal,
      );
      return answerWith(page, await page.read("tree", {}, signal), signal);
    },
  ),
  page_send: tool(
    "Takes steps, lets the page come to rest, and returns its new tree, with the value of each eval. A step that fails is left out of the scene.",
    {
      id,
      steps: z
        .array(table)
        .optional()
        .describe(
          'Steps as in teasr.toml, where "ref" may stand for "selector": {"type":"click","ref":"e7"}; {"type":"type","ref":"e9","text":"hi","replace":true}; {"type":"key","key":"enter"}; {"type":"select","ref":"e4","value":"Large"}; {"type":"hover","text":"Menu"}; {"type":"scroll","y":400}; {"type":"drag","from":{"ref":"e2"},"to":{"ref":"e3"}}; {"type":"goto","url":"/about"}; {"type":"wait-for","text":"Saved"}; {"type":"wait","duration":"1s"}; {"type":"eval","script":"document.title"}.',
        ),
      secret: z
        .string()
        .optional()
        .describe(
          "Text to type after the steps, into the field with the focus. It is masked everywhere. End it with a line break to press Enter.",
        ),
      keep: z
        .boolean()
        .default(true)
        .describe("False keeps these steps out of the scene, as for an eval that only looks."),
      view: z.enum(["tree", "text", "none"]).default("tree").describe("What to return of the page."),
    },
    async ({ id, steps = [], secret, keep, view }, { pages, signal }) => {
      const page = pages.get(id);
      const values = await page.send(steps, signal, keep);
      if (secret) await page.typeSecret(secret, signal);
      return answerWith(page, view === "none" ? "" : await page.read(view, {}, signal), signal, values);
    },
  ),
  page_read: tool(
    "Reads a page, with its address and the console's errors since the last call.",
    {
      id,
      view: z
        .enum(["tree", "text"])
        .default("tree")
        .describe("tree: the accessibility tree, with references that steps accept. text: all visible text."),
      ...part,
    },
    async ({ id, view, ...target }, { pages, signal }) =>
      answerWith(pages.get(id), await pages.get(id).read(view, target, signal), signal),
    true,
  ),
  page_screenshot: tool(
    "Shows the page as a PNG, as a still of its scene would.",
    { id, full: z.boolean().optional().describe("The whole page, and not only the window."), ...part },
    async ({ id, ...target }, { pages, signal }) => ({
      text: "",
      images: [{ bytes: await glanceAt(await pages.get(id).screenshot(target, signal)), type: "image/png" }],
    }),
    true,
  ),
  page_export: tool(
    "Returns the scene that replays what was sent, with a lasting selector for each reference: as JSON for `capture`, and as a [[scenes]] block for teasr.toml.",
    { id },
    async ({ id }, { pages, signal }) => {
      const { scene, toml } = await pages.get(id).toScene(signal);
      return { text: toml, data: { scenes: [scene], text: toml } };
    },
    true,
  ),
  page_close: tool("Closes a page, and the dev server that it started.", { id }, async ({ id }, { pages }) => {
    await pages.close(id);
    return { text: "", data: { name: id, closed: true } };
  }),
};
