// What the code that helps to write a scene says to teasr.

export interface ClientPoint {
  x: number;
  y: number;
}

/** Selectors that each find one element, best first, or else a place in its frame. */
export type PointerTarget = string[] | ClientPoint;

/** What a page shows. `phrases` are visible texts that a step could wait for, the most prominent first. */
export interface PageView {
  url: string;
  text: string;
  phrases: string[];
  /** What each field holds, with its name. */
  fields: string[];
}

/** A field's text before and after one edit. `field` tells one field from another. */
export interface FieldEdit {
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
export type UserAction =
  | { kind: "view"; view: PageView }
  | { kind: "click"; aim: PointerTarget; hovers: string[][]; button: number; field?: string }
  | { kind: "double-click" }
  | { kind: "drag"; from: PointerTarget; to: PointerTarget }
  | ({ kind: "edit" } & FieldEdit)
  | { kind: "text"; text: string }
  | { kind: "key"; key: string; isInEditor: boolean }
  | { kind: "select"; selectors: string[]; values: string[] }
  | { kind: "upload"; selectors: string[]; files: string[] }
  | { kind: "scroll"; by: ClientPoint; at?: ClientPoint }
  | { kind: "goto"; url: string }
  | { kind: "answer"; answer: string | false }
  | { kind: "unrecorded"; what: string };

export interface Author {
  name(element: Element): string[];
  view(): PageView;
  /** Reports each action from now on. */
  watch(report: (action: UserAction) => void): void;
  /** Those of the last upload. */
  files: File[];
}

declare global {
  var __teasrAuthor: Author;
  var __teasrUserAction: (action: UserAction) => void;
}
