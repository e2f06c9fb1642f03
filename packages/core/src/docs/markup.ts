import type { Markup } from "@teasr/config";

/** A picture as a page shows it. Its addresses are percent-encoded. */
export interface Embed {
  light: string;
  dark?: string;
  alt: string;
  /** How wide to show a picture that has more pixels than that. */
  width?: number;
}

const hiding = (isDark: string, isLight: string): string =>
  `${isDark} .teasr-light,${isLight} .teasr-dark{display:none}`;

/**
 * The lines that show a picture. A light and a dark one follow the site's own switch, with nothing to set up. `isMdxBlock`
 * is for markers on lines of their own in MDX, which makes no paragraph of a line that has only tags.
 */
export function markupFor(kind: Markup, embed: Embed, isMdxBlock = false): string[] {
  const lines = bareMarkupFor(kind, embed);
  return isMdxBlock && /^<(span|video)/.test(lines[0] ?? "") ? [`<p>${lines.join("")}</p>`] : lines;
}

function bareMarkupFor(kind: Markup, embed: Embed): string[] {
  const { light, dark, alt, width } = embed;
  const pair = <Result>(one: (address: string, scheme?: "light" | "dark") => Result): Result[] =>
    dark ? [one(light, "light"), one(dark, "dark")] : [one(light)];
  const sized = width ? ` width="${width}"` : "";
  const image = (address: string, scheme?: string): string =>
    `<img${scheme ? ` class="teasr-${scheme}"` : ""} alt="${escaped(alt)}" src="${address}"${sized}>`;
  // These sites find a file only through Markdown's own syntax, which has no width.
  const inBox = (address: string): string => {
    const style =
      kind === "docusaurus"
        ? `{{ display: "inline-block", maxWidth: ${width} }}`
        : `"display:inline-block;max-width:${width}px"`;
    const own = `![${escaped(alt, /[[\]*_~!$]/g)}](${address})`;
    return width ? `<span style=${style}>${own}</span>` : own;
  };
  const docusaurusStyle = dark ? `<style>{"${hiding("[data-theme=dark]", "[data-theme=light]")}"}</style>` : "";
  // Vue drops a <style> that stands in a page's text.
  const vueStyle = dark ? [`<component is="style">${hiding(".dark", "html:not(.dark)")}</component>`] : [];
  const indented = (lines: string[]): string[] => lines.map((line) => `  ${line}`);

  if (isVideo(light)) {
    const style = kind === "docusaurus" ? '{{ maxWidth: "100%" }}' : '"max-width:100%"';
    const video = (source: string, scheme: string): string =>
      `<video${scheme} src=${source} aria-label="${escaped(alt)}" controls loop muted${sized} style=${style}></video>`;
    if (kind === "vitepress")
      return [
        "<p>",
        ...indented([
          ...pair((address, scheme) => video(`"${address}"`, scheme ? ` class="teasr-${scheme}"` : "")),
          ...vueStyle,
        ]),
        "</p>",
      ];
    if (kind !== "docusaurus") return [`[${escaped(alt, /[[\]*_~!$]/g)}](${light})`];
    const sourceOf = (address: string): string =>
      URL.canParse(address) ? `"${address}"` : `{require(${JSON.stringify(decodeURIComponent(address))}).default}`;
    return [
      pair((address, scheme) => video(sourceOf(address), scheme ? ` className="teasr-${scheme}"` : "")).join("") +
        docusaurusStyle,
    ];
  }
  switch (kind) {
    case "github":
      return dark
        ? [
            "<picture>",
            ...indented([`<source media="(prefers-color-scheme: dark)" srcset="${dark}">`, image(light)]),
            "</picture>",
          ]
        : [image(light)];
    case "vitepress":
      return ["<p>", ...indented([...pair(image), ...vueStyle]), "</p>"];
    case "docusaurus":
      return [
        pair((address, scheme) =>
          scheme ? `<span className="teasr-${scheme}">${inBox(address)}</span>` : inBox(address),
        ).join("") + docusaurusStyle,
      ];
    case "starlight":
      return [
        pair((address, scheme) =>
          scheme
            ? `<span class="${scheme === "light" ? "dark" : "light"}:sl-hidden">${inBox(address)}</span>`
            : inBox(address),
        ).join(""),
      ];
    case "mkdocs":
      return [pair((address, scheme) => inBox(scheme ? `${address}#only-${scheme}` : address)).join("")];
  }
}

export function isVideo(path: string): boolean {
  return /\.(mp4|webm)$/.test(path);
}

/** Text that stays text in HTML, in a table's cell, in MDX and in a template. */
function escaped(text: string, more = /$^/g): string {
  const entity = (character: string): string => `&#${character.charCodeAt(0)};`;
  return text.replace(/[&<>"{}|`\\]/g, entity).replace(more, entity);
}
