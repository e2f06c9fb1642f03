import { type KeyPath, valueAt } from "../diagnostics/mistake.ts";
import type { ConfigDocument } from "../read/document.ts";
import { isTable } from "../schema/values.ts";

/** Where a value was written, and how it came to a scene. */
export interface Origin {
  file: ConfigDocument;
  path: KeyPath;
  /** The `use` steps that led to it, innermost first. */
  uses?: Origin[];
  /** Whether it is a default, from the top level, a preset or a variant. A scene may leave such a value unused. */
  isInherited?: boolean;
}

type Key = string | number;

/** A value that knows where each of its parts was written, however it has been put together. */
export class Traced {
  static table(entries: Iterable<[string, Traced]>, origin: Origin): Traced {
    const parts = new Map(entries);
    return new Traced(Object.fromEntries([...parts].map(([key, { value }]) => [key, value])), origin, parts);
  }

  static list(items: Traced[], origin: Origin): Traced {
    return new Traced(
      items.map(({ value }) => value),
      origin,
      new Map(items.entries()),
    );
  }

  constructor(
    readonly value: unknown,
    readonly origin: Origin,
    private readonly parts?: Map<Key, Traced>,
  ) {}

  /** A missing part has no value, and the origin of where it would stand. */
  get(...[key, ...rest]: Key[]): Traced {
    if (key === undefined) return this;
    const value = Object.hasOwn(Object(this.value), key) ? valueAt(this.value, [key]) : undefined;
    const part = this.parts?.get(key)?.with(value);
    return (part ?? new Traced(value, { ...this.origin, path: [...this.origin.path, key] })).get(...rest);
  }

  /** Another value from the same places. */
  with(value: unknown): Traced {
    return new Traced(value, this.origin, this.parts);
  }

  /** Empty unless it is a table. */
  entries(): [string, Traced][] {
    return Object.keys(isTable(this.value) ? this.value : {}).map((key) => [key, this.get(key)]);
  }

  /** A list may be written as its only item. */
  items(): Traced[] {
    if (Array.isArray(this.value)) return this.value.map((_, index) => this.get(index));
    return this.value === undefined ? [] : [this];
  }

  pick(isKept: (key: string) => boolean): Traced {
    return Traced.table(
      this.entries().filter(([key]) => isKept(key)),
      this.origin,
    );
  }

  set(key: string, part: Traced): Traced {
    return Traced.table([...this.entries(), [key, part]], this.origin);
  }

  /** The same, with more said of the origin of every part. */
  marked(marks: Pick<Origin, "uses" | "isInherited">): Traced {
    const parts = this.parts && new Map([...this.parts].map(([key, part]) => [key, part.marked(marks)]));
    return new Traced(this.value, { ...this.origin, ...marks }, parts);
  }
}
