import type { Changes } from "../changes.ts";

interface Router {
  getRoutes?(): { path: string }[];
  options?: { routes?: { path: string }[] };
  resolve(path: string): { href: string };
}

/** What frameworks leave on the window. */
interface Frameworks {
  __BUILD_MANIFEST?: { sortedPages?: string[] };
  __SSG_MANIFEST?: Set<string>;
  $nuxt?: { $router?: Router };
}

/** Every address that the page leads to, each with the text of its link. */
export async function findLinks(changes: Changes): Promise<[href: string, text: string][]> {
  const anchors = changes.all<HTMLAnchorElement>("a[href]:not([download]), area[href]");
  const routes = [...nextRoutes(), ...nuxtRoutes(), ...(await svelteKitRoutes().catch(() => []))];
  const links = [
    ...anchors.map((anchor): [string, string] => [
      anchor.getAttribute("href") ?? "",
      anchor.textContent?.trim().slice(0, 40) ?? "",
    ]),
    // A route with a parameter names no one page.
    ...routes
      .filter((route) => !/[[*]|\/:|\/(_|api\/|(404|500)$)/.test(route))
      .map((route): [string, string] => [route, ""]),
  ];
  return links.flatMap(([href, text]): [string, string][] =>
    URL.canParse(href, document.baseURI) ? [[new URL(href, document.baseURI).href, text]] : [],
  );
}

function nextRoutes(): string[] {
  const { __BUILD_MANIFEST: build, __SSG_MANIFEST: generated = [] } = window as Frameworks;
  const script = document.querySelector<HTMLScriptElement>("script[src*='/_next/']");
  const base = script?.src.startsWith(location.origin) ? new URL(script.src).pathname.replace(/\/_next\/.*/, "") : "";
  return [...(build?.sortedPages ?? []), ...generated].map((route) => base + route);
}

function nuxtRoutes(): string[] {
  const app = document.querySelector("#__nuxt") as {
    __vue_app__?: { config: { globalProperties: { $router?: Router } } };
  } | null;
  const router = app?.__vue_app__?.config.globalProperties.$router ?? (window as Frameworks).$nuxt?.$router;
  const routes = router?.getRoutes?.() ?? router?.options?.routes ?? [];
  return routes.filter(({ path }) => !/[:*]/.test(path)).map(({ path }) => router?.resolve(path).href ?? path);
}

/** The client's entry exports a `dictionary` with a key for each route. */
async function svelteKitRoutes(): Promise<string[]> {
  const entry = /\/(_app\/immutable\/entry\/app\.[\w-]+\.js|(@fs\/.*)?\.svelte-kit\/generated\/client\/app\.js)/;
  const url = performance.getEntriesByType("resource").find(({ name }) => entry.test(name))?.name;
  if (!url) return [];
  const { dictionary = {} } = (await import(url)) as { dictionary?: object };
  const base = new URL(url).pathname.replace(entry, "");
  return Object.keys(dictionary).map((route) => base + (route.replace(/\/\([^)]*\)/g, "") || "/"));
}
