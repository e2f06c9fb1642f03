import { type AST, parseTOML } from "toml-eslint-parser";
import type { KeyPath, SourceSpan } from "./mistake.ts";

/** Maps key paths to source positions. A path that is not in the file maps to its nearest parent. */
export function locateInToml(source: string): (path: KeyPath, onKey?: boolean) => SourceSpan {
  const spans = new Map<string, { key: SourceSpan; value: SourceSpan }>();
  const id = (path: KeyPath): string => path.join("\0");

  function visitValue(node: AST.TOMLContentNode, path: KeyPath): void {
    if (node.type === "TOMLInlineTable") for (const pair of node.body) visitPair(pair, path);
    if (node.type !== "TOMLArray") return;
    node.elements.forEach((element, index) => {
      spans.set(id([...path, index]), { key: spanOf(element), value: spanOf(element) });
      visitValue(element, [...path, index]);
    });
  }

  function visitPair(pair: AST.TOMLKeyValue, parent: KeyPath): void {
    const path = [...parent, ...pair.key.keys.map((key) => (key.type === "TOMLBare" ? key.name : key.value))];
    noteParents(path, spanOf(pair.key));
    spans.set(id(path), { key: spanOf(pair.key), value: spanOf(pair.value) });
    visitValue(pair.value, path);
  }

  function noteParents(path: KeyPath, span: SourceSpan): void {
    for (let length = 1; length <= path.length; length++) {
      const key = id(path.slice(0, length));
      if (!spans.has(key)) spans.set(key, { key: span, value: span });
    }
  }

  try {
    for (const node of parseTOML(source, { tomlVersion: "1.1" }).body[0].body) {
      if (node.type === "TOMLKeyValue") visitPair(node, []);
      else {
        noteParents(node.resolvedKey, spanOf(node.key));
        for (const pair of node.body) visitPair(pair, node.resolvedKey);
      }
    }
  } catch {
    // Only the first parser accepted this file. Its mistakes still have their messages.
  }

  return (path, onKey) => {
    for (let length = path.length; length > 0; length--) {
      const found = spans.get(id(path.slice(0, length)));
      if (found) return onKey || length < path.length ? found.key : found.value;
    }
    return { line: 1, column: 1, length: 1 };
  };
}

function spanOf({ loc: { start, end } }: AST.TOMLNode): SourceSpan {
  return {
    line: start.line,
    column: start.column + 1,
    length: end.line === start.line ? end.column - start.column : 1,
  };
}
