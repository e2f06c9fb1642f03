import { escapeXml } from "@teasr/cells";

/** Text for HTML, with its line breaks and tabs. */
export function escapeLines(text: string): string {
  return text.replace(/[^\n\t]+/g, escapeXml);
}
