import type { Locator, Page } from "playwright-core";

const MOST_LENGTH = 30_000;
const LONGEST_TEXT = 300;
const STATES = ["checked", "disabled", "expanded", "pressed", "selected", "invalid", "required"];

interface Node extends Record<string, unknown> {
  role: string;
  name?: string;
  text?: string;
  ref?: string;
  children?: (Node | string)[];
}

/** The accessibility tree, a line to a node. Texts are masked one by one, before quoting can change them. */
export async function treeOf(part: Page | Locator, mask: (text: string) => string): Promise<string> {
  const quoted = (text: string): string => {
    const masked = mask(text);
    return JSON.stringify(masked.length > LONGEST_TEXT ? `${masked.slice(0, LONGEST_TEXT)}…` : masked);
  };

  function linesOf(node: Node | string, indent: string): string[] {
    if (typeof node === "string") return [`${indent}${quoted(node)}`];
    const { role, name, text, ref, children = [], cursor, url, placeholder, level, active } = node;
    // Most boxes are only there for the layout.
    if ((role === "generic" || (role === "paragraph" && !ref)) && !name && !text && !cursor)
      return children.flatMap((child) => linesOf(child, indent));
    const words = [
      role === "generic" ? (cursor ? "clickable" : "text") : role,
      name && quoted(name),
      ref && `[ref=${ref}]`,
      level && `level=${level}`,
      ...STATES.map((state) => node[state] && (node[state] === true ? state : `${state}=${node[state]}`)),
      active && "focused",
      typeof url === "string" && `url=${quoted(url)}`,
      typeof placeholder === "string" && `placeholder=${quoted(placeholder)}`,
    ];
    const line = indent + words.filter(Boolean).join(" ") + (text ? `: ${quoted(text)}` : "");
    return [line, ...children.flatMap((child) => linesOf(child, `${indent}  `))];
  }

  const lines = ((await part.ariaSnapshotJSON({ mode: "ai" })) as Node[]).flatMap((node) => linesOf(node, ""));
  let room = MOST_LENGTH;
  const kept = lines.filter(({ length }) => {
    room -= length + 1;
    return room >= 0;
  });
  const cut = lines.length - kept.length;
  return [...kept, ...(cut ? [`… and ${cut} more lines. Read a part, by its "selector" or "ref".`] : [])].join("\n");
}
