import type { KeyPath } from "../diagnostics/mistake.ts";
import { isTable } from "../schema/values.ts";
import type { Expansion } from "./expansion.ts";
import { quoterFor, type Surface } from "./quoting/choose.ts";
import { type Slot, Unquotable } from "./quoting/quoter.ts";
import type { Traced } from "./traced.ts";
import type { Scope } from "./variables.ts";

const PLACEHOLDER = /\{\{ *([^{}\s][^{}\n]{0,200}?) *\}\}/g;

/** A placeholder that names no variable in its reach, and so is left as it is. */
export interface Unfilled {
  name: string;
  where: Traced;
  scope: Scope;
}

export function placeholdersIn(text: string): string[] {
  return Array.from(text.matchAll(PLACEHOLDER), ([, name = ""]) => name);
}

/** Replaces `{{name}}` in the texts of one scene's variant. */
export class Filler {
  readonly unfilled: Unfilled[] = [];

  constructor(private readonly expansion: Expansion) {}

  /** A value is put in once, so the braces that it holds itself stay. */
  fill(written: Traced, scope: Scope, surface: Surface = {}): Traced {
    const visit = (value: unknown, path: KeyPath): unknown => {
      if (Array.isArray(value)) return value.map((item, index) => visit(item, [...path, index]));
      if (isTable(value))
        return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, visit(item, [...path, key])]));
      if (typeof value !== "string" || !value.includes("{{")) return value;
      return this.fillText(written.get(...path), path, scope, surface);
    };
    return written.with(visit(written.value, []));
  }

  private fillText(where: Traced, path: KeyPath, scope: Scope, surface: Surface): string {
    const text = where.value as string;
    const slots = [...text.matchAll(PLACEHOLDER)].flatMap(({ 0: found, 1: name = "", index }): Slot[] => {
      // A Markdown template and a voice each have a placeholder of their own.
      if ((name === "content" && path[0] === "template") || (name === "out" && path[0] === "voice")) return [];
      const value = scope.get(name);
      if (value === undefined) this.unfilled.push({ name, where, scope });
      else this.expansion.spend("expandedText", value.length + text.length, where);
      return value === undefined ? [] : [{ start: index, end: index + found.length, value }];
    });
    try {
      return slots.length > 0 ? quoterFor(path, text, surface)(text, slots) : text;
    } catch (error) {
      if (!(error instanceof Unquotable)) throw error;
      const hint = 'pass it through "env", or change the value';
      this.expansion.mistakes.at(where, `a variable cannot be put into this command: ${error.message}`, hint);
      return text;
    }
  }
}
