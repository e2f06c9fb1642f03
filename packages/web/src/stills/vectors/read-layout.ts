import type { Point } from "@teasr/compositor";
import { type Rect, scaleRect } from "@teasr/encoder/frame";
import { angleOf, lengthOf } from "@teasr/page-svg/css";
import { type LayoutNode, type Matrix, PROPERTIES } from "@teasr/page-svg/layout";
import type { CDPSession } from "playwright-core";
import { documentAt, rare, type Snapshot } from "../snapshot.ts";

const PLACES = new Map(PROPERTIES.map((name, index) => [name, index]));

/** All that is laid out in the page and its frames, in the order of the document. `origin` is the picture's corner in the viewport. */
export async function readLayout(cdp: CDPSession, origin: Point): Promise<LayoutNode[]> {
  const [snapshot, { cssContentSize, cssVisualViewport: view }] = await Promise.all([
    cdp.send("DOMSnapshot.captureSnapshot", {
      computedStyles: PROPERTIES,
      includePaintOrder: true,
      includeDOMRects: true,
    }),
    cdp.send("Page.getLayoutMetrics"),
  ]);
  const ratio = cssContentSize.width / (snapshot.documents[0]?.contentWidth || cssContentSize.width);
  // The two widths differ by rounding alone, unless the browser counts in the screen's own pixels.
  const factor = view.scale * (Math.abs(ratio - 1) < 0.01 ? 1 : ratio);
  const corner = { x: -origin.x - view.offsetX * view.scale, y: -origin.y - view.offsetY * view.scale };
  return documentOf(snapshot, 0, { corner, factor, matrix: [view.scale, 0, 0, view.scale] });
}

interface Placing {
  corner: Point;
  factor: number;
  matrix: Matrix;
  owner?: LayoutNode;
}

function documentOf(snapshot: Snapshot, index: number, { corner, factor, matrix, owner }: Placing): LayoutNode[] {
  const { nodes, layout, textBoxes, scrollOffsetX = 0, scrollOffsetY = 0, stringAt } = documentAt(snapshot, index);
  const [frames, sources] = [rare(nodes.contentDocumentIndex), rare(nodes.currentSourceURL)];
  const placed = ([x = 0, y = 0, width = 0, height = 0]: number[] = []): Rect => {
    const own = scaleRect({ x: x - scrollOffsetX, y: y - scrollOffsetY, width, height }, factor);
    return { ...own, x: own.x + corner.x, y: own.y + corner.y };
  };
  const fragments = new Map<number, NonNullable<LayoutNode["fragments"]>>();
  textBoxes.layoutIndex.forEach((at, box) => {
    const start = textBoxes.start[box] ?? 0;
    const text = stringAt(layout.text[at]).slice(start, start + (textBoxes.length[box] ?? 0));
    (fragments.get(at) ?? fragments.set(at, []).get(at))?.push({ text, bounds: placed(textBoxes.bounds[box]) });
  });

  const byNode = new Map<number, LayoutNode>();
  const nearest = (node: number): LayoutNode | undefined =>
    node < 0 ? owner : (byNode.get(node) ?? nearest(nodes.parentIndex?.[node] ?? -1));
  return layout.nodeIndex.flatMap((node, at) => {
    const [parent, isText] = [nearest(node), (layout.text[at] ?? -1) >= 0];
    const style = (name: string): string => stringAt(layout.styles[at]?.[PLACES.get(name) ?? -1]);
    const [left = 0, top = 0, wide = 0, high = 0] = layout.scrollRects?.[at] ?? [];
    const [, , clientWidth = 0, clientHeight = 0] = layout.clientRects?.[at] ?? [];
    const outer = node === 0 ? matrix : (parent?.matrix ?? matrix);
    const laid: LayoutNode = {
      tag: stringAt(nodes.nodeName?.[node]).toLowerCase(),
      nodeId: nodes.backendNodeId?.[node] ?? 0,
      parent,
      bounds: node === 0 ? { ...placed(layout.bounds[at]), ...corner } : placed(layout.bounds[at]),
      matrix: isText || node === 0 ? outer : transformed(outer, style),
      height: layout.offsetRects?.[at]?.[3] ?? 0,
      layer: layout.paintOrders?.[at] ?? 0,
      fragments: isText ? (fragments.get(at) ?? []) : undefined,
      source: stringAt(sources.get(node)) || undefined,
      scroll:
        node === 0
          ? { x: scrollOffsetX * factor, y: scrollOffsetY * factor }
          : (wide > clientWidth || high > clientHeight) &&
              parent?.tag !== "#document" &&
              style("overflow-y") !== "visible"
            ? { x: left, y: top }
            : undefined,
      style,
      attribute(name) {
        const all = nodes.attributes?.[node] ?? [];
        const place = all.findIndex((one, own) => own % 2 === 0 && stringAt(one) === name);
        return place < 0 ? undefined : stringAt(all[place + 1]);
      },
    };
    if (!byNode.has(node)) byNode.set(node, laid);
    const frame = frames.get(node);
    if (frame === undefined) return [laid];
    const edge = (side: string): number => lengthOf(style(`border-${side}-width`)) + lengthOf(style(`padding-${side}`));
    const inside = {
      x: laid.bounds.x + edge("left") * laid.matrix[0],
      y: laid.bounds.y + edge("top") * laid.matrix[3],
    };
    return [
      laid,
      ...documentOf(snapshot, frame, { corner: inside, factor: laid.matrix[0], matrix: laid.matrix, owner: laid }),
    ];
  });
}

function transformed(outer: Matrix, style: LayoutNode["style"]): Matrix {
  const [rotate, scale, transform, zoom] = ["rotate", "scale", "transform", "zoom"].map(style) as [
    string,
    string,
    string,
    string,
  ];
  if (rotate + scale + transform + zoom === "nonenonenone1") return outer;
  const [angle, numbers] = [angleOf(rotate), (/\((.*)\)/.exec(transform)?.[1] ?? "1,0,0,1").split(",").map(Number)];
  const [wide = 1, high = wide] = scale === "none" ? [] : scale.split(" ").map(Number);
  const steps: Matrix[] = [
    [Math.cos(angle), Math.sin(angle), -Math.sin(angle), Math.cos(angle)],
    [wide * (Number(zoom) || 1), 0, 0, high * (Number(zoom) || 1)],
    (numbers.length === 16 ? [0, 1, 4, 5] : [0, 1, 2, 3]).map((at) => numbers[at]) as Matrix,
  ];
  return steps.reduce(
    ([a, b, c, d], [e, f, g, h]) => [a * e + c * f, b * e + d * f, a * g + c * h, b * g + d * h],
    outer,
  );
}
