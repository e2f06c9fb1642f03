import { parseXml } from "@rgrove/parse-xml";

/** Throws unless the text is well-formed. This stands alone so that the parser loads only for an SVG. */
export function rootNameOf(text: string): string | undefined {
  return parseXml(text).root?.name;
}
