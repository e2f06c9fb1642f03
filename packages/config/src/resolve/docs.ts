import type { KeyPath } from "../diagnostics/mistake.ts";
import type { WrittenSettings } from "../schema/file.ts";
import type { Resolver } from "./context.ts";

export type Markup = NonNullable<NonNullable<WrittenSettings["output"]>["markup"]>;

/** One entry of `output.docs`. */
export interface DocsRule {
  pattern: string;
  /** What the pattern starts from, and what `baseUrl` stands for. */
  folder: string;
  markup: Markup;
  /** It ends with a slash. */
  baseUrl?: string;
  source: KeyPath;
}

export function resolveDocs({ output: { docs = [], markup } = {} }: WrittenSettings, resolver: Resolver): DocsRule[] {
  if (markup && docs.length === 0)
    resolver.warnings.push({
      path: ["output", "markup"],
      onKey: true,
      message: '"markup" does nothing: it is for the pages in "docs"',
    });
  return docs.map((entry, index) => {
    const own = typeof entry === "string" ? { path: entry } : entry;
    const source = ["output", "docs", index];
    return {
      pattern: own.path.replaceAll("\\", "/"),
      folder: resolver.origins.folderOf(["output", "docs"]),
      markup: own.markup ?? markup ?? "github",
      baseUrl: own.base_url && new URL(own.base_url).href.replace(/\/?$/, "/"),
      source,
    };
  });
}
