import { computeAccessibleName } from "dom-accessibility-api";
import type { Changes } from "../changes.ts";
import { lineageOf } from "../clock/scrolling.ts";
import type { Agent } from "../protocol.ts";
import { findHiddenText, matching } from "./candidates.ts";
import { CONTROLS } from "./shown-part.ts";

const LONGEST = 60;

/** What a reader would call an element: its accessible name, that of the control that it lies in, or else its short text. */
export function nameOf(changes: Changes, element: Element, redacted: string[]): ReturnType<Agent["nameOf"]> {
  const lineage = lineageOf(element);
  const control = lineage
    .slice(0, 5)
    .find((one) =>
      one.matches(`${CONTROLS}, [role=checkbox], [role=switch], [role=textbox], [role=combobox], [role=option]`),
    );
  const own = control ?? element;
  const isField = own.matches("input, select, textarea, [contenteditable]");
  // biome-ignore lint/performance/useDomNodeTextContent: only the text that shows is wanted
  const text = !isField && own instanceof HTMLElement ? own.innerText : "";
  const name = [computeAccessibleName(own), own.getAttribute("placeholder") ?? "", text]
    // An icon's glyph, and the marks after a field's name, are not read out.
    .map((one) =>
      one
        .replace(/\p{Co}/gu, "")
        .replace(/\s+/g, " ")
        .replace(/[\s:：*]+$/, "")
        .trim(),
    )
    .find((one) => one && one.length <= LONGEST);
  const isMasked = matching(changes, redacted).some((one) => lineage.includes(one));
  const hasSecret = findHiddenText(changes, redacted).some((secret) => secret && name?.includes(secret));
  return { name: hasSecret ? undefined : name, isMasked };
}
