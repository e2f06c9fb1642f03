import type { ErrorOverlay, Framework } from "./framework.ts";
import { textOf } from "./overlay-text.ts";

/** Remix too. */
export const reactRouter: Framework = {
  route: { path: /\.data$/, parameter: "_data" },
  tooling: /\/__manifest$/,
  overlay,
};

/** An error boundary draws the page's own stack trace. React Router's and Remix's default is never what was meant. */
function overlay(): ErrorOverlay | undefined {
  const isOwnFrame = (line: string): boolean =>
    /^\s*at .*:\d+:\d+\)?$/.test(line) && line.includes(`${location.origin}/`);
  const trace = [...document.getElementsByTagName("pre")].find(
    (one) =>
      one.textContent?.includes(location.origin) &&
      one.textContent.split("\n").some(isOwnFrame) &&
      one.checkVisibility(),
  );
  if (!trace) return undefined;
  const isFatal = [...document.querySelectorAll("h1, h2")].some(({ textContent }) =>
    /^(Unexpected )?Application Error!?$/.test(textContent ?? ""),
  );
  return { text: textOf(trace).split("\n", 3).join("\n"), isFatal, status: 500 };
}
