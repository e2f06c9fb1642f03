/** The attributes that the browser knows, and that paint nothing, or nothing that is not read already. */
const UNPAINTED =
  /^(href(lang)?|src(set|doc)?|sizes|alt|name|value|target|rel|download|ping|action|method|enctype|form.*|novalidate|accept.*|auto.*|required|pattern|(max|min)length|dirname|list|placeholder|checked|selected|loading|decoding|fetchpriority|crossorigin|referrerpolicy|usemap|datetime|cite|sandbox|allow.*|poster|preload|loop|muted|playsinline|headers|scope|abbr|data|type|popover.*|command.*|min|max|step|width|height)$/;
/** Those of the same that do paint on some elements. */
const PAINTED: [selector: string, names: RegExp][] = [
  ["input[type=range], meter", /^(min|max|step)$/],
  ["li", /^value$/],
  ["canvas:not([style])", /^(width|height)$/],
];
const FOREIGN_UNPAINTED =
  /^(id|class|style|href|role|tabindex|name|focusable|xmlns|version|alttext|in2?|result)$|^(data-|aria-|on|_|ng-)|:/;

const known = new Map<object, Set<string>>();

/** What an element's attributes paint. Without `hasSteadyShapes`, a shape's numbers follow from measured text. */
export function paintedAttributes(element: Element, hasSteadyShapes: boolean): string {
  const isHtml = element instanceof HTMLElement;
  const counts = ({ name, value }: Attr): boolean => {
    if (!isHtml)
      return !FOREIGN_UNPAINTED.test(name) && value !== "" && (hasSteadyShapes || !/(^|[^#\w])\d/.test(value));
    if (name === "dir" || name === "lang") return true;
    if (!ownAttributesOf(element).has(name)) return false;
    return !UNPAINTED.test(name) || PAINTED.some(([selector, names]) => names.test(name) && element.matches(selector));
  };
  const pairs = [...element.attributes]
    .filter(counts)
    .map(({ name, value }) => `${name}=${value.replace(/url\(.*?\)/g, "")};`);
  return (element instanceof MathMLElement ? element.localName : "") + pairs.sort().join("");
}

/** Those that its kind of element has beyond any other. A framework's or a custom element's own are none of them. */
function ownAttributesOf(element: HTMLElement): Set<string> {
  const prototype = Object.getPrototypeOf(element) as object;
  if (!known.has(prototype)) {
    const names = new Set<string>();
    const isBuiltIn = !element.localName.includes("-");
    for (let own = prototype; isBuiltIn && own && own !== HTMLElement.prototype; own = Object.getPrototypeOf(own))
      for (const name of Object.keys(own)) names.add(name.toLowerCase());
    known.set(prototype, names);
  }
  return known.get(prototype) as Set<string>;
}
