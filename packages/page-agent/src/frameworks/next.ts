import type { ErrorOverlay, Framework } from "./framework.ts";
import { textOf } from "./overlay-text.ts";

/** The dev server sends a part of each route by its reload socket, under the id in this header. */
const ROUTE_ID_HEADER = "x-nextjs-request-id";
const routes = new Map<string, PromiseWithResolvers<void>>();

export const next: Framework = {
  reloadChannel: /\/_next\/(webpack-|turbopack-)?hmr(\/|$)/,
  reloadMessage: /^\{"(type|action)":"reloadPage"/,
  route: { path: /\/_next\//, parameter: "_rsc", headers: ["rsc", "next-action", "x-nextjs-data"] },
  tooling: /\/__nextjs/,
  badges: ["nextjs-portal", "vercel-live-feedback"],
  overlay,
  pages,
  // A message is a zero, the id's length, the id and a piece. The last has no piece.
  watchSocket(socket) {
    socket.addEventListener("message", ({ data }) => {
      const bytes = data instanceof ArrayBuffer ? new Uint8Array(data) : undefined;
      if (bytes?.[0] !== 0) return;
      const end = 2 + (bytes[1] ?? 0);
      const route = routeOf(new TextDecoder().decode(bytes.subarray(2, end)));
      if (bytes.length === end) route.resolve();
    });
  },
  restOfRoute(headers) {
    const id = headers.get(ROUTE_ID_HEADER);
    // Until the socket has brought a part of some route, this server may send none.
    return id && routes.size > 0 ? routeOf(id).promise : undefined;
  },
};

function routeOf(id: string): PromiseWithResolvers<void> {
  const route = routes.get(id) ?? Promise.withResolvers();
  routes.set(id, route);
  return route;
}

/** Next.js has the same dialog, folded away, for what is only logged and for what React has recovered from. */
function overlay(): ErrorOverlay | undefined {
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

function pages(): string[] {
  type Manifests = { __BUILD_MANIFEST?: { sortedPages?: string[] }; __SSG_MANIFEST?: Set<string> };
  const { __BUILD_MANIFEST: build, __SSG_MANIFEST: generated = [] } = window as Manifests;
  const script = document.querySelector<HTMLScriptElement>("script[src*='/_next/']");
  const base = script?.src.startsWith(location.origin) ? new URL(script.src).pathname.replace(/\/_next\/.*/, "") : "";
  return [...(build?.sortedPages ?? []), ...generated].map((route) => base + route);
}
