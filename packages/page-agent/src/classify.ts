import { FRAMEWORKS } from "./frameworks/all.ts";

/**
 * What a page's request or connection is for:
 * - `reload`: a dev server's channel, which speaks only when a file changes. It is never waited for.
 * - `poll`: a long poll that stands in for a socket. It is never waited for.
 * - `route`: a framework's request for a page, which ends however long it takes to compile.
 * - `code`: any other request for the app's code.
 * - `api`: the app's own data. Only this is recorded in a HAR file.
 */
export type Purpose = "reload" | "poll" | "route" | "code" | "api";

/** A `fetch` or an XHR with the names of its headers, or a socket or an event stream with its protocols. */
export type Asking = { url: string } & ({ headers: string[] } | { protocols: string[] });

// SockJS's, and Phoenix's and Odoo's.
const POLL_PATH = /\/\d+\/[\w-]+\/xhr(_streaming)?$|\/longpoll(ing)?(\/|$)/;
// Socket.IO's and SignalR's, and Firestore's.
const POLL_QUERY = /[?&](transport=(polling|longPolling)|TYPE=xmlhttp)(&|$)/;

export function classify(asking: Asking): Purpose {
  const { pathname, search, searchParams } = new URL(asking.url);
  if ("protocols" in asking) {
    const names = [pathname, ...asking.protocols];
    return FRAMEWORKS.some(({ reloadChannel }) => names.some((name) => reloadChannel?.test(name))) ? "reload" : "api";
  }
  if (FRAMEWORKS.some(({ poll }) => poll?.test(pathname))) return "reload";
  if (POLL_PATH.test(pathname) || POLL_QUERY.test(search)) return "poll";
  const isRoute = FRAMEWORKS.some(
    ({ route: { path, parameter, headers = [] } = {} }) =>
      path?.test(pathname) ||
      (parameter && searchParams.has(parameter)) ||
      asking.headers.some((name) => headers.includes(name.toLowerCase())),
  );
  if (isRoute) return "route";
  return /\.(wasm|map)$/.test(pathname) || FRAMEWORKS.some(({ tooling }) => tooling?.test(pathname)) ? "code" : "api";
}
