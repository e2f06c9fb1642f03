import { type Rect, scaleRect } from "@teasr/encoder/frame";
import { type Secrets, secretsIn } from "@teasr/take";
import type { CDPSession } from "playwright-core";
import { documentAt, rare, type Snapshot } from "../snapshot.ts";

/** Text that is laid out together. `isOutOfReach` if no script of the page can read it. */
interface Painted {
  text: string;
  boxes: { box: Rect; from: number; to: number }[];
  isOutOfReach: boolean;
  isInShadow: boolean;
}

/**
 * The boxes of secrets that only the browser's own layout knows of: in CSS `content`, in list markers, in closed
 * shadow roots, and across a slot. They are in the viewport's CSS pixels.
 */
export async function paintedSecrets(cdp: CDPSession, secrets: Secrets): Promise<Rect[]> {
  const [snapshot, { cssContentSize, cssVisualViewport: view }] = await Promise.all([
    cdp.send("DOMSnapshot.captureSnapshot", { computedStyles: ["visibility", "opacity"] }),
    cdp.send("Page.getLayoutMetrics"),
  ]);
  const ratio = cssContentSize.width / (snapshot.documents[0]?.contentWidth || cssContentSize.width);
  const all = paintedIn(snapshot, 0, { x: 0, y: 0 });
  if (!all.some(({ isOutOfReach, isInShadow }) => isOutOfReach || isInShadow)) return [];
  let text = "";
  const starts = all.map((one) => {
    text += `${one.text}\n`;
    return text.length - one.text.length - 1;
  });
  return secretsIn(text, secrets).flatMap(([from, to]) => {
    const touched = all.flatMap((one, index) => {
      const start = starts[index] as number;
      return start < to && start + one.text.length > from ? [{ ...one, start }] : [];
    });
    const crossesSlot = new Set(touched.map(({ isInShadow }) => isInShadow)).size > 1;
    if (!crossesSlot && !touched.some(({ isOutOfReach }) => isOutOfReach)) return [];
    for (const { start, text: own } of touched) secrets.pieces.add(own.slice(Math.max(0, from - start), to - start));
    return touched
      .flatMap(({ boxes, start }) => boxes.filter((one) => start + one.from < to && start + one.to > from))
      .map(({ box }) => scaleRect(box, ratio))
      .map((box) => scaleRect({ ...box, x: box.x - view.offsetX, y: box.y - view.offsetY }, view.scale));
  });
}

function paintedIn(snapshot: Snapshot, index: number, corner: { x: number; y: number }): Painted[] {
  const { nodes, layout, textBoxes, scrollOffsetX = 0, scrollOffsetY = 0, stringAt } = documentAt(snapshot, index);
  const [pseudos, shadows, frames] = [
    rare(nodes.pseudoType),
    rare(nodes.shadowRootType),
    rare(nodes.contentDocumentIndex),
  ];
  const values = new Map([...rare(nodes.inputValue), ...rare(nodes.textValue)]);
  const placed = ([x = 0, y = 0, width = 0, height = 0]: number[] = []): Rect => ({
    x: x + corner.x - scrollOffsetX,
    y: y + corner.y - scrollOffsetY,
    width,
    height,
  });
  const fragments = new Map<number, Painted["boxes"]>();
  textBoxes.layoutIndex.forEach((owner, at) => {
    const [from = 0, length = 0] = [textBoxes.start[at], textBoxes.length[at]];
    if (!fragments.has(owner)) fragments.set(owner, []);
    fragments.get(owner)?.push({ box: placed(textBoxes.bounds[at]), from, to: from + length });
  });
  const faded = new Set(layout.nodeIndex.filter((_, at) => stringAt(layout.styles[at]?.[1]) === "0"));
  const isFaded = (node: number): boolean => node >= 0 && (faded.has(node) || isFaded(nodes.parentIndex?.[node] ?? -1));

  return layout.nodeIndex.flatMap((node, at): Painted[] => {
    const box = placed(layout.bounds[at]);
    if (frames.has(node)) {
      // A frame's border and padding are what its box has beyond its document's.
      const [, , width = box.width, height = box.height] =
        snapshot.documents[frames.get(node) as number]?.layout.bounds[0] ?? [];
      return paintedIn(snapshot, frames.get(node) as number, {
        x: box.x + (box.width - width) / 2,
        y: box.y + (box.height - height) / 2,
      });
    }
    const isClosed = stringAt(shadows.get(node)) === "closed";
    const attributes = isClosed ? (nodes.attributes?.[node] ?? []).map(stringAt) : [];
    const named = attributes.filter((_, place) => place % 2 && /^(alt|placeholder)$/.test(attributes[place - 1] ?? ""));
    const text =
      stringAt(layout.text[at]) || (isClosed ? [stringAt(values.get(node)), ...named].join("\n").trim() : "");
    if (!text || stringAt(layout.styles[at]?.[0]) === "hidden" || isFaded(node)) return [];
    return [
      {
        text,
        boxes: fragments.get(at) ?? [{ box, from: 0, to: text.length }],
        isOutOfReach: isClosed || pseudos.has(node),
        isInShadow: stringAt(shadows.get(node)) === "open",
      },
    ];
  });
}
