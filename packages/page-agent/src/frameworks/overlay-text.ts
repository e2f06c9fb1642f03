/** The overlay may be hidden, and then has no `innerText`. Its blocks are parted as they would be on the screen. */
export function textOf(root: Node): string {
  const read = (node: Node): string => {
    if (node instanceof Text) return node.data;
    if (node instanceof Element && node.matches("style, script, svg, button, nav")) return "";
    const text = [...node.childNodes].map(read).join("");
    if (!(node instanceof Element)) return text;
    return getComputedStyle(node).display === "inline" ? text : `\n${text}\n`;
  };
  return read(root)
    .replace(/\s*\n\s*\n/g, "\n")
    .trim()
    .slice(0, 600);
}
