import { rulesOf } from "../outline/rules.ts";
import { patchMethod } from "../patch.ts";

const QUERY = /display-mode\s*:\s*(fullscreen|browser)/;

/** On a private display the window fills the screen. Returns a test for whether the page has asked, and so would know. */
export function watchDisplayMode(): () => boolean {
  let hasAsked = false;
  patchMethod(window, "matchMedia", (call, _self, [query]) => {
    hasAsked ||= typeof query === "string" && QUERY.test(query);
    return call();
  });
  const isInStyles = (): boolean =>
    rulesOf([...document.styleSheets, ...document.adoptedStyleSheets]).rules.some(({ conditions }) =>
      conditions.some(({ conditionText }) => QUERY.test(conditionText)),
    );
  return () => hasAsked || isInStyles();
}
