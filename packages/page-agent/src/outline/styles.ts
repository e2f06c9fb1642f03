import { familyOf } from "./varying-styles.ts";

/** Each property, and the value that says nothing. The lists are fixed, so that a new browser adds nothing to them. */
type Properties = [name: string, initial: string][];

const pairs = (initial: string, names: string): Properties => names.split(" ").map((name) => [name, initial]);

const PAINT: Properties = [
  ...pairs(
    "none",
    "background-image box-shadow filter backdrop-filter clip-path mask-image text-decoration-line rotate scale",
  ),
  ...pairs("0px", "border-width border-radius"),
  ["background-color", "rgba(0, 0, 0, 0)"],
  ["outline-style", "none"],
  ["opacity", "1"],
];
/** What is read too when a property of `PAINT` has a value. */
const DETAILS: Record<string, string[]> = {
  "background-image": ["background-size", "background-position", "background-repeat", "background-clip"],
  "border-width": ["border-style", "border-color"],
  "outline-style": ["outline-color", "outline-width", "outline-offset"],
  "text-decoration-line": ["text-decoration-color", "text-decoration-style"],
};
const FLOW: Properties = [
  ["position", "static"],
  ["float", "none"],
  ["column-count", "auto"],
  ["aspect-ratio", "auto"],
];
const CONTAINER: Properties = [
  ...pairs("normal", "justify-content align-items align-content row-gap column-gap"),
  ["flex-direction", "row"],
  ["flex-wrap", "nowrap"],
];
const ITEM: Properties = [
  ...pairs("auto", "align-self justify-self flex-basis grid-column-start grid-column-end grid-row-start"),
  ...pairs("0", "flex-grow order"),
];
/** As specified, and not as laid out: `auto` and `50%` stay so. */
const SIZE: Properties = [
  ...pairs("0px", "margin padding"),
  ...pairs("auto", "width height min-width min-height"),
  ...pairs("none", "max-width max-height transform translate"),
];
const PLACE: Properties = pairs("auto", "top right bottom left z-index");
const TRACKS: Properties = pairs("none", "grid-template-columns grid-template-rows");
const TEXT: Properties = [
  ...pairs("", "-webkit-text-fill-color font-family font-size"),
  ...pairs("normal", "font-style font-variant line-height letter-spacing"),
  ...pairs("none", "text-transform text-shadow"),
  ...pairs("0px", "word-spacing text-indent"),
  ["font-weight", "400"],
  ["text-align", "start"],
  ["direction", "ltr"],
];
const SHAPE: Properties = [
  ...pairs("none", "fill stroke stroke-dasharray"),
  ...pairs("1", "fill-opacity stroke-opacity"),
  ["stroke-width", "1px"],
  ["stop-color", "rgb(0, 0, 0)"],
];
const BY_TAG: Record<string, Properties> = {
  img: [
    ["object-fit", "fill"],
    ["object-position", "50% 50%"],
  ],
  li: [["list-style-type", "none"]],
  input: [
    ["accent-color", "auto"],
    ["color-scheme", "normal"],
  ],
  progress: [["accent-color", "auto"]],
  html: [["color-scheme", "normal"]],
  table: [
    ["border-collapse", "separate"],
    ["border-spacing", "0px"],
  ],
  td: [["vertical-align", "middle"]],
};

/** Reads one element's style. `left` has the families of properties to leave out. */
export class StyleReader {
  constructor(
    private readonly element: Element,
    readonly computed: CSSStyleDeclaration,
    private readonly left: ReadonlySet<string>,
  ) {}

  /** How its own box is placed and drawn. */
  box(display: string, isItem: boolean): string {
    const isInline = display === "inline";
    const specified = this.element.computedStyleMap();
    const asSpecified = (name: string): string => specified.get(name)?.toString() ?? "";
    const isContainer = /flex|grid/.test(display);
    return [
      isInline || display === "block" ? "" : `${display};`,
      this.paint(),
      this.read(FLOW),
      this.read(SIZE, asSpecified),
      this.computed.position === "static" ? "" : this.read(PLACE, asSpecified),
      isContainer ? this.read(CONTAINER) : "",
      display.includes("grid") ? this.read(TRACKS, asSpecified) : "",
      isItem ? this.read(ITEM) : "",
      this.read(BY_TAG[this.element.localName] ?? []),
    ].join("");
  }

  paint(): string {
    return this.read(PAINT);
  }

  shape(): string {
    return this.read(SHAPE);
  }

  /** A rule may size a shape in place of its attributes. */
  shapeSize(): string {
    return this.read(pairs("auto", "width height"));
  }

  /** What gives an inline box, or a line, its height. */
  strut(): string {
    return this.read(pairs("normal", "font-size line-height"));
  }

  text(): string {
    // The browser's own choice of font, for a page that names none and for controls, has another name on each system.
    return this.read(TEXT)
      .replace(/["']/g, "")
      .replace(/teasr (sans|serif|mono|emoji), |, teasr emoji/g, "")
      .replace(/font-family:Times( New Roman)?;/, "font-family:serif;")
      .replace(/font-family:(Arial|system-ui);(?=font-size:13\.3)/, "")
      .replaceAll("BlinkMacSystemFont", "system-ui");
  }

  private read(
    properties: Properties,
    lookUp = (name: string): string => this.computed.getPropertyValue(name),
  ): string {
    let text = "";
    for (const [name, initial] of properties) {
      if (this.left.size > 0 && this.left.has(familyOf(name))) continue;
      const value = lookUp(name);
      if (value === initial || value === "" || (value === "0px" && name.startsWith("min-"))) continue;
      text += `${name}:${value};`;
      // The focus ring has the system's colour.
      if (value !== "auto") for (const detail of DETAILS[name] ?? []) text += `${lookUp(detail)};`;
    }
    return text;
  }
}

export function pseudoStyle(element: Element, name: string, left: ReadonlySet<string> = new Set()): string {
  const computed = getComputedStyle(element, name);
  const { content } = computed;
  if (content === "none" || computed.display === "none" || computed.opacity === "0") return "";
  const reader = new StyleReader(element, computed, left);
  return `${name}${content}${reader.paint()}${content === '""' ? "" : reader.text()}`;
}
