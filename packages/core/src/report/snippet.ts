import { basename, extname, relative, sep } from "node:path";
import { escapeHtml } from "./previews.ts";

export interface SnippetDetails {
  /** How wide to show a picture that has more pixels than that. */
  width?: number;
  alt?: string;
}

/** What to paste into a README that stands in `folder`. A light and a dark picture become one that follows the reader. */
export function readmeSnippet(files: string[], folder: string, details: Map<string, SnippetDetails>): string {
  const pictures = files.filter((file) => /\.(png|jpg|gif|webp|avif|svg)$/.test(file));
  const link = (file: string): string =>
    escapeHtml(relative(folder, file).split(sep).map(encodeURIComponent).join("/"));
  const twinOf = (file: string, from: string, to: string): string | undefined =>
    pictures.find((other) => other !== file && other === file.replace(new RegExp(`-${from}(?=[^\\\\/]*$)`), `-${to}`));
  return pictures
    .flatMap((file) => {
      if (twinOf(file, "dark", "light")) return [];
      const dark = twinOf(file, "light", "dark");
      const name = basename(file, extname(file));
      const { width, alt = dark ? name.replace("-light", "") : name } = details.get(file) ?? {};
      const image = `<img alt="${escapeHtml(alt)}" src="${link(file)}"${width ? ` width="${width}"` : ""}>`;
      return dark
        ? `<picture>\n  <source media="(prefers-color-scheme: dark)" srcset="${link(dark)}">\n  ${image}\n</picture>`
        : image;
    })
    .join("\n");
}
