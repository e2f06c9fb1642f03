import { createHash } from "node:crypto";
import { unescape as decodePercents } from "node:querystring";
import type { Crawl } from "@teasr/config";
import { slug } from "@teasr/config";
import { escapePattern, withPatternLimit } from "@teasr/system";
import type { Secrets } from "@teasr/take";

const TRACKING =
  /^(utm_\w+|fbclid|gclid|gbraid|wbraid|dclid|msclkid|mc_[ce]id|_ga|_gl|_hs\w+|igshid|ref|ref_src|yclid)$/i;
const ASSET =
  /\.(png|jpe?g|gif|webp|avif|svg|ico|bmp|tiff?|pdf|zip|gz|tgz|bz2|xz|7z|rar|tar|dmg|exe|msi|deb|rpm|apk|iso|mp[34]|webm|mov|wav|ogg|css|map|json|xml|rss|atom|txt|csv|docx?|xlsx?|pptx?|woff2?|[ot]tf|wasm)$/i;
const SIGN_OUT = /(^|[^a-z])(log|sign)[-_ ]?(out|off)([^a-z]|$)/i;

export const isSignOut = (text: string): boolean => SIGN_OUT.test(text);

/** The address to open for a link: without its fragment, unless that is a route, and without tracking. */
export function tidyUrl(href: string): URL | undefined {
  const url = URL.canParse(href) ? new URL(href) : undefined;
  if (!url || !/^https?:$/.test(url.protocol)) return undefined;
  if (!/^#!?\/./.test(url.hash)) url.hash = "";
  const kept = url.search
    .slice(1)
    .split("&")
    .filter((pair) => pair && !TRACKING.test(pair.split("=")[0] ?? ""));
  url.search = kept.sort().join("&");
  return url;
}

/** Equal for addresses of one page. */
export function pageKey({ host, pathname, search, hash }: URL): string {
  return host + pathname.replace(/\/index\.html?$/i, "/").replace(/\/+$/, "") + search + hash.replace(/\/+$/, "");
}

export function isOnSite({ hosts, subdomains }: Crawl, start: URL, { host, hostname }: URL): boolean {
  const isUnder = subdomains && `.${hostname}`.endsWith(`.${start.hostname.replace(/^www\./, "")}`);
  return (
    host === start.host ||
    isUnder ||
    hosts.some((allowed) => [host, hostname].includes(allowed.toLowerCase().replace(/^https?:\/\/|\/$/g, "")))
  );
}

export function isWanted(crawl: Crawl, start: URL, url: URL): boolean {
  const route = url.pathname + url.search + url.hash;
  return (
    isOnSite(crawl, start, url) &&
    !ASSET.test(url.pathname) &&
    !isSignOut(route) &&
    !crawl.exclude.some((glob) => matchesRoute(glob, route))
  );
}

export function isIncluded({ include }: Crawl, url: URL): boolean {
  return include.length === 0 || include.some((glob) => matchesRoute(glob, url.pathname + url.search + url.hash));
}

/** `*` stands for anything, and a pattern also matches all that lies under it. */
function matchesRoute(glob: string, route: string): boolean {
  const source = glob
    .replace(/\/\*+$|\/$/, "")
    .split(/\*+/)
    .map(escapePattern)
    .join(".*");
  const pattern = new RegExp(`^${/^[/*]/.test(glob) ? "" : "/"}${source}($|[/?#])`);
  return withPatternLimit(pattern, () => pattern.test(route));
}

/**
 * A safe file name that depends on the page alone, and so not on which others were found. Where it cannot spell the
 * address exactly, a digest of the address keeps it apart from the rest.
 */
export function routeName(url: URL, start: URL, secrets: Secrets): string {
  // Secrets are masked first, so that not even the digest depends on one.
  const key = url.host + secrets.maskName(pageKey(url).slice(url.host.length), "redacted");
  const route = decodePercents(key.slice(url.host.length));
  const parts = route
    .replace(/^#!?/, "")
    .split("/")
    .filter(Boolean)
    .map((part) => (slug(part.replace(/\.html$/, "")).slice(0, 40) || "-") + (part.endsWith(".html") ? ".html" : ""))
    .slice(0, 12);
  const isExact =
    parts.map((part) => `/${part}`).join("") === route &&
    route !== "/index" &&
    !/%2f/i.test(key) &&
    !parts.some((part) => /^(con|nul|aux|prn|(com|lpt)\d)(\.|$)/.test(part));
  const name = [
    ...(url.host === start.host ? [] : [`@${slug(secrets.maskName(url.host, "redacted"))}`]),
    ...(parts.length > 0 ? parts : ["index"]),
  ].join("/");
  return isExact ? name : `${name}.${createHash("sha1").update(route).digest("hex").slice(0, 6)}`;
}
