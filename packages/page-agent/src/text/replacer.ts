import type { Changes } from "../changes.ts";
import type { AgentOptions } from "../protocol.ts";

/** Changes the page's text as `replace` says, and again whenever the page writes more. */
export class TextReplacer {
  private readonly rules: { all: RegExp; one: RegExp; template: string }[];
  /** What the page wrote into each node that teasr has changed, so that no rule meets its own result. */
  private readonly originals = new WeakMap<Text, { page: string; shown: string }>();
  private readonly fields = new WeakMap<HTMLInputElement, { page: string; shown: string }>();
  private doneAt = -1;

  constructor(
    rules: AgentOptions["replace"],
    private readonly changes: Changes,
  ) {
    this.rules = rules.map(({ source, flags, template }) => ({
      all: new RegExp(source, `${flags}g`),
      one: new RegExp(source, `${flags}y`),
      template,
    }));
  }

  /** True if it changed anything. */
  step(): boolean {
    if (this.rules.length === 0 || this.doneAt === this.changes.count) return false;
    this.doneAt = this.changes.count;
    let hasChanged = false;
    for (const nodes of this.lines()) {
      const written = nodes.map(
        (node) => (this.originals.get(node)?.shown === node.data && this.originals.get(node)?.page) || node.data,
      );
      this.replaced(written).forEach((shown, index) => {
        const [node, page] = [nodes[index] as Text, written[index] as string];
        if (shown !== page) this.originals.set(node, { page, shown });
        hasChanged ||= shown !== node.data;
        if (shown !== node.data) node.data = shown;
      });
    }
    // What a person can edit would be sent to the server as it was changed.
    for (const field of this.changes.all<HTMLInputElement>(
      "input:read-only:not([type=hidden], [type=checkbox], [type=radio], [type=file]), textarea:read-only",
    )) {
      const [shown = ""] = this.replaced([field.value]);
      hasChanged ||= shown !== field.value;
      if (shown === field.value) continue;
      this.fields.set(field, { page: field.value, shown });
      field.value = shown;
    }
    return hasChanged;
  }

  /** Gives the page its own text back. */
  leave(): void {
    for (const node of this.rules.length > 0 ? this.lines().flat() : []) {
      const known = this.originals.get(node);
      if (known?.shown === node.data) node.data = known.page;
    }
    for (const field of this.changes.all<HTMLInputElement>("input, textarea")) {
      const known = this.fields.get(field);
      if (known?.shown === field.value) field.value = known.page;
    }
  }

  /** A match may run over several pieces. Its replacement goes into the first. */
  private replaced(written: string[]): string[] {
    const pieces = [...written];
    for (const { all, one, template } of this.rules) {
      const text = pieces.join("");
      for (const { 0: found, index } of [...text.matchAll(all)].filter(([own]) => own).reverse()) {
        one.lastIndex = index;
        const whole = text.replace(one, template);
        let [fresh, start] = [whole.slice(index, whole.length - (text.length - index - found.length)), 0];
        pieces.forEach((piece, at) => {
          const [from, to] = [Math.max(0, index - start), index + found.length - start];
          start += piece.length;
          if (from >= piece.length || to <= 0) return;
          [pieces[at], fresh] = [piece.slice(0, from) + fresh + piece.slice(to), ""];
        });
      }
    }
    return pieces;
  }

  /** The text nodes of each block. */
  private lines(): Text[][] {
    const all: Text[][] = [];
    let last: Element | null | undefined;
    for (const root of this.changes.roots()) {
      const walker = document.createTreeWalker(root, NodeFilter.SHOW_TEXT | NodeFilter.SHOW_ELEMENT);
      for (let node = walker.nextNode(); node; node = walker.nextNode()) {
        if (node instanceof HTMLBRElement) last = undefined;
        let block = node.parentElement;
        if (!(node instanceof Text) || block?.matches("script, style, textarea, :read-write")) continue;
        while (block && getComputedStyle(block).display === "inline") block = block.parentElement;
        if (block === last) all.at(-1)?.push(node);
        else all.push([node]);
        last = block;
      }
    }
    return all;
  }
}
