// The entry of the code that names elements and watches a person. No capture loads it.

import { findHiddenText } from "../targets/candidates.ts";
import { allMatching } from "./elements.ts";
import { HoverTracker } from "./hover-tracker.ts";
import { watchKeys } from "./keys.ts";
import { selectorsFor } from "./naming.ts";
import { watchPointer } from "./pointer.ts";
import type { Author } from "./protocol.ts";
import { ActionReporter } from "./reporter.ts";
import { viewOf } from "./view.ts";
import { watchWheel } from "./wheel.ts";

const LEAST_HIDDEN = 3;

/** The text of elements that `redacted` selects goes into no selector and no view. */
export function install(redacted: string[]): void {
  if ("__teasrAuthor" in window) return;
  const hoverTracker = new HoverTracker();
  const openTest = (): ((text: string) => boolean) => {
    const hidden = findHiddenText({ all: allMatching }, redacted).filter(({ length }) => length >= LEAST_HIDDEN);
    return (text) => !hidden.some((one) => text.includes(one.slice(0, 20)));
  };
  const author: Author = {
    files: [],
    name: (element) => selectorsFor(element, openTest()),
    view() {
      const view = viewOf((element) => !hoverTracker.causeOf(element));
      const isOpen = openTest();
      const text = view.text.split("\n").filter(isOpen).join("\n");
      return { ...view, text, phrases: view.phrases.filter(isOpen), fields: view.fields.filter(isOpen) };
    },
    watch(report) {
      const reporter = new ActionReporter(author, hoverTracker, report);
      for (const watch of [watchPointer, watchKeys, watchWheel]) watch(reporter);
    },
  };
  Object.defineProperty(window, "__teasrAuthor", { value: author });
}
