import { escapeXml, idFor, short } from "@teasr/cells";
import type { Rect } from "@teasr/encoder/frame";
import type { FigureNode } from "@teasr/page-agent";
import { FIGURE_ATTRIBUTES, FIGURE_STYLES, FIGURE_TAGS } from "@teasr/page-agent";
import type { LayoutNode } from "../layout.ts";
import type { DrawContext } from "./context.ts";
import { colorOf } from "./css.ts";

const COLORS = ["fill", "stroke", "color", "stop-color"];
const ALLOWED = new Set([...FIGURE_ATTRIBUTES, ...FIGURE_STYLES]);

/** An inline `<svg>`, without its text. The page may have sent anything, so only what is known to be inert is written. */
export async function drawFigure(
  node: LayoutNode,
  { x, y, width, height }: Rect,
  context: DrawContext,
): Promise<string> {
  const root = await context.figureOf(node.nodeId);
  if (!root) return "";
  const numbers = new Map<string, number>();
  const plain = JSON.stringify(root, (key, value) => (key === "id" ? undefined : value)).replace(
    /#[^"')\\]*/g,
    (name) => String(numberOf(name.slice(1))),
  );
  function numberOf(name: string): number {
    return numbers.get(name) ?? numbers.set(name, numbers.size).size - 1;
  }
  // Ids are replaced by digests, since frameworks generate new ones in each run and two figures may use the same.
  const idOf = (name: string): string => idFor(`${numberOf(name)} ${width} ${height} ${plain}`);

  function safeValue(name: string, value: string): string | undefined {
    const target = (name === "href" ? /^#(.+)$/ : /^url\(["']?#([^"')]+)["']?\)/).exec(value)?.[1];
    if (name === "id") return numbers.has(value) ? idOf(value) : undefined;
    if (target) return name === "href" ? `#${idOf(target)}` : `url(#${idOf(target)})`;
    if (name === "href" || /url|\\/i.test(value)) return undefined;
    if (!COLORS.includes(name) || /^(none|currentcolor)$/i.test(value)) return value.replace(/(?<=\d)px\b/g, "");
    const { hex, alpha } = colorOf(value);
    return alpha < 1
      ? `rgba(${[1, 3, 5].map((at) => Number.parseInt(hex.slice(at, at + 2), 16))},${short(alpha, 3)})`
      : hex;
  }
  const attributesOf = ({ attributes }: FigureNode): string =>
    Object.entries(attributes)
      .map(([name, value]) => [
        name,
        ALLOWED.has(name) ? safeValue(name, String(value).replace(/\s+/g, " ")) : undefined,
      ])
      .map(([name, value]) => (value === undefined ? "" : ` ${name}="${escapeXml(value)}"`))
      .join("");
  const childrenOf = ({ children }: FigureNode): string => children.map(markupOf).join("");
  function markupOf(node: FigureNode): string {
    if (!FIGURE_TAGS.includes(node.tag)) return "";
    const inside = childrenOf(node);
    return `<${node.tag}${attributesOf(node)}${inside ? `>${inside}</${node.tag}>` : "/>"}`;
  }
  const { x: _x, y: _y, width: _width, height: _height, id: _id, ...attributes } = root.attributes;
  const own = `<svg width="${short(width)}" height="${short(height)}"${attributesOf({ ...root, attributes })}>${childrenOf(root)}</svg>`;
  return `<use href="#${context.defs.define("g", `>${own}</g>`)}" x="${short(x)}" y="${short(y)}"/>`;
}
