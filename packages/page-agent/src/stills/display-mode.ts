import { rulesOf } from "../outline/rules.ts";
import { patchMethod } from "../patch.ts";

const QUERY = /display-mode\s*:\s*(fullscreen|browser)/i;

/**
 * On a private display the window fills the screen. A script that asks, as Monaco does, gets a tab's answer. Returns a test
 * for whether the page could tell all the same: by a style rule, or by filling the screen itself.
 */
export function watchDisplayMode(): () => boolean {
  let [hasAsked, hasFilledScreen] = [false, false];
  patchMethod(window, "matchMedia", (call, _self, args) => {
    const [own, [query]] = [call() as MediaQueryList, args];
    if (typeof query !== "string" || !QUERY.test(query)) return own;
    hasAsked = true;
    // `(display-mode)` always matches, and `minimal-ui` never does here.
    args[0] = query.replace(new RegExp(QUERY, "gi"), (_, mode: string) =>
      mode.toLowerCase() === "browser" ? "display-mode" : "display-mode: minimal-ui",
    );
    return Object.defineProperty(call(), "media", { value: own.media });
  });
  addEventListener("fullscreenchange", () => (hasFilledScreen = true), true);
  const isInStyles = (): boolean =>
    rulesOf([...document.styleSheets, ...document.adoptedStyleSheets]).rules.some(({ conditions }) =>
      conditions.some(({ conditionText }) => QUERY.test(conditionText)),
    );
  return () => (hasAsked && hasFilledScreen) || isInStyles();
}
