import type { KeyPath } from "../diagnostics/mistake.ts";
import type { Resolver } from "./context.ts";

const LOCAL_HOST = /^(localhost|[\w-]+\.localhost|\d+\.\d+\.\d+\.\d+|\[[\da-f:]+\])(:\d+)?([/?#]|$)/i;
const HOST_AND_PORT = /^[\w.-]+:\d+([/?#]|$)/;
const DOMAIN = /^([\w-]+\.)+(?!html?\b)[a-z]{2,}([/?#]|$)/i;

/** Makes a whole URL: a missing scheme is supplied, and a path joins `base`, keeping the base's own path. */
export function resolveUrl(written: string, base: string | undefined, at: KeyPath, resolver: Resolver): string {
  let url = written.trim();
  if (LOCAL_HOST.test(url) || HOST_AND_PORT.test(url)) url = `http://${url}`;
  else if (!base && DOMAIN.test(url)) url = `https://${url}`;
  else if (!/^[a-z][a-z\d+.-]*:/i.test(url)) {
    if (!base) {
      resolver.mistake(at, `"${written}" is not a whole URL`, 'write it as "http://...", or set "url" under [server]');
      return url;
    }
    url = joinPath(base, url);
  }
  if (URL.canParse(url) && /^(https?|file|data|about):/i.test(url)) return new URL(url).href;
  resolver.mistake(at, `"${written}" is not a URL that a browser can open`, 'write it as "http://..."');
  return url;
}

/** The path of the server's URL, if `written` is a path that comes out with that before it. */
export function basePathOf(written: string, base: string | undefined): string | undefined {
  const path = written.trim();
  if (!base || !URL.canParse(base) || !/^\/./.test(path)) return undefined;
  const { origin } = new URL(base);
  return joinPath(base, path).slice(origin.length, -path.length) || undefined;
}

function joinPath(base: string, path: string): string {
  if (!URL.canParse(base)) return base;
  const { origin, pathname } = new URL(base);
  // A server's URL may name a page, which is then no folder.
  const page = /\/[^/]+\.(html?|php|aspx?|jsp)$/i.exec(pathname)?.[0];
  if (page && path === "/") return base;
  const prefix = page ? pathname.slice(0, -page.length) : pathname.replace(/\/$/, "");
  const rooted = path.startsWith("/") ? path : `/${path}`;
  return origin + (`${rooted}/`.startsWith(`${prefix}/`) ? "" : prefix) + rooted;
}
