import type { Report } from "../protocol.ts";

/** The error that a dev server shows over the page. */
export function errorOverlay(): Report["overlay"] {
  const vite = document.querySelector("vite-error-overlay")?.shadowRoot;
  const webpack = document.querySelector<HTMLIFrameElement>("#webpack-dev-server-client-overlay")?.contentDocument
    ?.body;
  const covering = vite?.querySelector(".message, #message-content") ?? vite ?? webpack;
  return covering ? { text: textOf(covering), isFatal: true } : (nextOverlay() ?? nuxtOverlay() ?? errorScreen());
}

/** An error boundary draws the page's own stack trace. React Router's and Remix's default is never what was meant. */
function errorScreen(): Report["overlay"] {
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

/** Nuxt puts its error page in place of the app, also for an error in the browser. */
function nuxtOverlay(): Report["overlay"] {
  type Nuxt = { payload?: { error?: { statusCode?: number; message?: string } } };
  const root = document.querySelector("#__nuxt") as { __vue_app__?: { $nuxt?: Nuxt } } | null;
  const { statusCode = 0, message = "" } = root?.__vue_app__?.$nuxt?.payload?.error ?? {};
  return statusCode >= 500 ? { text: message.slice(0, 600), isFatal: true, status: statusCode } : undefined;
}

/** Next.js has the same dialog, folded away, for what is only logged and for what React has recovered from. */
function nextOverlay(): Report["overlay"] {
  const dialog = document.querySelector("nextjs-portal")?.shadowRoot?.querySelector("[data-nextjs-dialog]");
  const text = dialog && textOf(dialog);
  if (!text) return undefined;
  const headline = text.split("\n", 2).join("\n");
  const isHarmless = /^(Console|Recoverable) |hydrat|server-rendered HTML/i.test(headline);
  // The rest of a warning comes later, once the server has found the source.
  return isHarmless && document.documentElement.id !== "__next_error__"
    ? { text: headline, isFatal: false }
    : { text, isFatal: true };
}

/** The overlay may be hidden, and then has no `innerText`. Its blocks are parted as they would be on the screen. */
function textOf(root: Node): string {
  const read = (node: Node): string => {
    if (node instanceof Text) return node.data;
    if (node instanceof Element && node.matches("style, script, svg, button, nav")) return "";
    const text = [...node.childNodes].map(read).join("");
    if (!(node instanceof Element)) return text;
    return getComputedStyle(node).display === "inline" ? text : `\n${text}\n`;
  };
  return read(root)
    .replace(/\s*\n\s*\n/g, "\n")
    .trim()
    .slice(0, 600);
}
