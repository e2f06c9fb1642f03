import type { ErrorOverlay, Framework } from "./framework.ts";

interface Router {
  getRoutes?(): { path: string }[];
  options?: { routes?: { path: string }[] };
  resolve(path: string): { href: string };
}

export const nuxt: Framework = {
  reloadChannel: /\/_nuxt\//,
  route: { path: /\/_payload\.json$/ },
  tooling: /\/(_nuxt\/|__nuxt)/,
  badges: ["#nuxt-devtools-container", "#__vue-devtools-container__"],
  overlay,
  pages,
};

/** Nuxt puts its error page in place of the app, also for an error in the browser. */
function overlay(): ErrorOverlay | undefined {
  type Nuxt = { payload?: { error?: { statusCode?: number; message?: string } } };
  const root = document.querySelector("#__nuxt") as { __vue_app__?: { $nuxt?: Nuxt } } | null;
  const { statusCode = 0, message = "" } = root?.__vue_app__?.$nuxt?.payload?.error ?? {};
  return statusCode >= 500 ? { text: message.slice(0, 600), isFatal: true, status: statusCode } : undefined;
}

function pages(): string[] {
  const app = document.querySelector("#__nuxt") as {
    __vue_app__?: { config: { globalProperties: { $router?: Router } } };
  } | null;
  const router =
    app?.__vue_app__?.config.globalProperties.$router ?? (window as { $nuxt?: { $router?: Router } }).$nuxt?.$router;
  const routes = router?.getRoutes?.() ?? router?.options?.routes ?? [];
  return routes.filter(({ path }) => !/[:*]/.test(path)).map(({ path }) => router?.resolve(path).href ?? path);
}
