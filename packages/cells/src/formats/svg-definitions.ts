import { createHash } from "node:crypto";

const REFERENCE = /(?<=href="#|url\(#| id=")x[\da-f]{12}/g;

/** What an SVG's elements share. Each is named by its content, so those of several pictures can be pooled. */
export class SvgDefinitions {
  readonly all = new Map<string, string>();
  private readonly ids = new Map<string, string>();

  /** `rest` is all that follows the tag's name. Returns its id. */
  define(tag: string, rest: string): string {
    const key = tag + rest;
    const id = this.ids.get(key) ?? idFor(key);
    this.ids.set(key, id);
    this.all.set(id, `<${tag} id="${id}"${rest.startsWith(">") ? "" : " "}${rest}`);
    return id;
  }

  /** `body` after a `<defs>` with only what it needs, all under short names. */
  before(body: string): string {
    const names = new Map<string, string>();
    const shortened = (markup: string): string =>
      markup.replace(REFERENCE, (id) => {
        if (!names.has(id)) names.set(id, `d${names.size.toString(36)}`);
        return names.get(id) as string;
      });
    const [own, needed] = [shortened(body), [] as string[]];
    for (const id of names.keys()) needed.push(shortened(this.all.get(id) ?? ""));
    return `<defs>${needed.join("\n")}</defs>\n${own}`;
  }
}

export function idFor(content: string): string {
  return `x${createHash("sha1").update(content).digest("hex").slice(0, 12)}`;
}

/** A number with no more digits than can be seen. */
export function short(value: number, digits = 2): number {
  return Number(value.toFixed(digits)) + 0;
}
