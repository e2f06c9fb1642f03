export type FontKind = "sans" | "serif" | "mono";

/** The generic families, and those that systems bring with them, by the bundled font that stands in. */
export const FAMILIES: Record<FontKind, string[]> = {
  sans: list(`sans-serif, sans, system-ui, ui-sans-serif, ui-rounded, -apple-system, BlinkMacSystemFont, SF Pro,
    SF Pro Text, SF Pro Display, Helvetica, Helvetica Neue, Lucida Grande, Avenir, Avenir Next, Segoe UI,
    Segoe UI Variable, Segoe UI Variable Text, Arial, Verdana, Tahoma, Trebuchet MS, Calibri, Roboto, Inter, Ubuntu,
    Cantarell, Oxygen, Oxygen-Sans, Noto Sans, Droid Sans, Liberation Sans, DejaVu Sans`),
  serif: list(`serif, ui-serif, Times, Times New Roman, Georgia, Cambria, Palatino, Palatino Linotype, New York,
    Noto Serif, Liberation Serif, DejaVu Serif`),
  mono: list(`monospace, ui-monospace, SF Mono, SFMono-Regular, Menlo, Monaco, Consolas, Cascadia Code, Cascadia Mono,
    Courier, Courier New, Lucida Console, Andale Mono, Roboto Mono, Ubuntu Mono, Noto Sans Mono, Liberation Mono,
    DejaVu Sans Mono`),
};

export function bundledName(kind: FontKind | "emoji"): string {
  return `teasr ${kind}`;
}

/** Where a page asks for the files, on any origin. */
export const FONTS_PATH = "/.teasr-fonts/";

function list(names: string): string[] {
  return names.split(/,\s+/);
}
