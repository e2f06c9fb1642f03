import type { Framework } from "./framework.ts";
import { next } from "./next.ts";
import { nuxt } from "./nuxt.ts";
import { reactRouter } from "./react-router.ts";
import { svelteKit } from "./sveltekit.ts";
import { vite } from "./vite.ts";
import { webpack } from "./webpack.ts";

const astro: Framework = { tooling: /\/__astro/, badges: ["astro-dev-toolbar"] };
const qwik: Framework = {
  route: { path: /\/q-data\.json$/ },
  badges: ["#qwik-inspector-overlay", "#qwik-inspector-info-popup"],
};
const inertia: Framework = { route: { headers: ["x-inertia"] } };
const tanStack: Framework = { badges: [".tsqd-parent-container"] };
const esbuild: Framework = { reloadChannel: /^\/esbuild$/ };
const rsbuild: Framework = { reloadChannel: /\/rsbuild-hmr$/ };
const bun: Framework = { reloadChannel: /\/_bun\/hmr$/ };
const liveReload: Framework = { reloadChannel: /\/_*livereload_*$/, poll: /^\/livereload\/\d+\/\d+$/ };
const browserSync: Framework = { reloadChannel: /\/browser-sync\// };

/** The first overlay that is found counts. */
export const FRAMEWORKS = [
  vite,
  webpack,
  next,
  nuxt,
  svelteKit,
  reactRouter,
  astro,
  qwik,
  inertia,
  tanStack,
  esbuild,
  rsbuild,
  bun,
  liveReload,
  browserSync,
];

export const DEV_BADGES_CSS = `${FRAMEWORKS.flatMap(({ badges = [] }) => badges).join(", ")} { display: none !important }`;
