import type { Framework } from "./framework.ts";

export const svelteKit: Framework = {
  route: { path: /\/__data\.json$/, headers: ["x-sveltekit-action"] },
  pages: () => pages().catch(() => []),
};

/** The client's entry exports a `dictionary` with a key for each route. */
async function pages(): Promise<string[]> {
  const entry = /\/(_app\/immutable\/entry\/app\.[\w-]+\.js|(@fs\/.*)?\.svelte-kit\/generated\/client\/app\.js)/;
  const url = performance.getEntriesByType("resource").find(({ name }) => entry.test(name))?.name;
  if (!url) return [];
  const { dictionary = {} } = (await import(url)) as { dictionary?: object };
  const base = new URL(url).pathname.replace(entry, "");
  return Object.keys(dictionary).map((route) => base + (route.replace(/\/\([^)]*\)/g, "") || "/"));
}
