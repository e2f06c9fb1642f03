export interface CellMetadata {
  tags?: unknown;
  collapsed?: boolean;
  hide_input?: boolean;
  jupyter?: { source_hidden?: boolean; outputs_hidden?: boolean };
  "jp-MarkdownHeadingCollapsed"?: boolean;
}

export type Visibility = "shown" | "collapsed" | "removed";

/** How a cell's author left a part of it: in Jupyter, or with the tags of Jupyter Book and nbconvert. */
export function visibilityOf(part: "input" | "output", metadata: CellMetadata | undefined): Visibility {
  const { tags, collapsed, hide_input, jupyter } = metadata ?? {};
  const isTagged = (verb: string): boolean =>
    Array.isArray(tags) && tags.some((tag) => new RegExp(`^${verb}[-_](cell|${part})$`).test(String(tag)));
  if (isTagged("remove")) return "removed";
  const isHidden = part === "input" ? (jupyter?.source_hidden ?? hide_input) : (jupyter?.outputs_hidden ?? collapsed);
  return isHidden || isTagged("hide") ? "collapsed" : "shown";
}

/** The level of a Markdown cell's highest heading, or infinity. A collapsed one hides all up to the next as high. */
export function headingLevel(source: string): number {
  const marks = source.replace(/^(```|~~~).*?^\1/gms, "").match(/^#{1,6}(?=\s)/gm) ?? [];
  return Math.min(...marks.map(({ length }) => length));
}
