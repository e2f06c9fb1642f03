// What the code that helps to write a scene says to teasr.

export interface Point {
  x: number;
  y: number;
}

/** Selectors that each find one element, best first, or else a place in its frame. */
export type Aim = string[] | Point;

/** What a page shows. `signs` are pieces of text in the window, the most telling first. */
export interface View {
  url: string;
  text: string;
  signs: string[];
  /** What each field holds, with its name. */
  fields: string[];
}

/** A field's text before and after one edit. `field` tells one field from another. */
export interface Edit {
  field: string;
  selectors: string[];
  before: string;
  after: string;
  isFocused: boolean;
  isSecret: boolean;
  /** A date, which can only be set as a whole. */
  isWhole: boolean;
  /** A line break, whose key has been reported already. */
  isBreak: boolean;
}

/** One thing that a person did. `hovers` are what the pointer had to rest on to bring the target out. */
export type Deed =
  | { kind: "view"; view: View }
  | { kind: "click"; aim: Aim; hovers: string[][]; button: number; field?: string }
  | { kind: "double-click" }
  | { kind: "drag"; from: Aim; to: Aim }
  | ({ kind: "edit" } & Edit)
  | { kind: "text"; text: string }
  | { kind: "key"; key: string; isInEditor: boolean }
  | { kind: "select"; selectors: string[]; values: string[] }
  | { kind: "upload"; selectors: string[]; files: string[] }
  | { kind: "scroll"; by: Point; at?: Point }
  | { kind: "goto"; url: string }
  | { kind: "answer"; answer: string | false }
  | { kind: "unrecorded"; what: string };

export interface Author {
  name(element: Element): string[];
  view(): View;
  /** Reports each deed from now on. */
  watch(report: (deed: Deed) => void): void;
  /** Those of the last upload. */
  files: File[];
}

declare global {
  var __teasrAuthor: Author;
  var __teasrDeed: (deed: Deed) => void;
}
