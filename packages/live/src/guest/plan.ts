import { join } from "node:path";
import {
  CONFIG_NAME,
  type Config,
  nearestConfig,
  readConfigText,
  type Step,
  type Table,
  type WebScene,
  withScene,
} from "@teasr/config";
import { catalog } from "@teasr/core";
import type { GuestFacts } from "@teasr/web";

const DAY_MS = 86_400_000;
const BEFORE = "before the page loads";

/** The keys that act before a page loads, each with what to do in its place. */
const TOO_LATE: Record<string, string> = {
  type: "it is always a web scene",
  name: "give the name as the second argument",
  url: 'call page.goto() first, or use a "goto" step',
  crawl: "capture each page yourself",
  session: "sign in with Playwright",
  auth: "sign in with Playwright",
  hooks: "use your test runner's hooks",
  read_only: "it is only for hooks",
  variants: "load the page in each variant, and put that in the name",
  init_script: `call page.addInitScript() ${BEFORE}`,
  locale: "set it on the browser's context",
  timezone: 'set "timezoneId" on the browser\'s context',
  time: `call page.clock.setFixedTime() ${BEFORE}`,
  mock: "call page.route()",
  har: "call page.routeFromHAR()",
  latency: "delay the answer in page.route()",
};
/** These leave the page as they found it, and so can be played again for each variant. */
const ONLOOKING: Step["type"][] = [
  "snapshot",
  "annotate",
  "caption",
  "chapter",
  "zoom",
  "wait",
  "wait-for",
  "hover",
  "scroll-to",
];

/** The scenes of one capture of a user's own page, over the nearest teasr.toml. It throws for what cannot work there. */
export async function planCapture(
  name: string,
  options: Table,
  facts: GuestFacts,
  url: string,
): Promise<{ config: Config; scenes: WebScene[] }> {
  for (const [key, advice] of Object.entries(TOO_LATE))
    if (options[key] !== undefined) throw new Error(`"${key}" cannot work on a page that is already loaded: ${advice}`);
  if ((options.clock ?? "real") !== "real")
    throw new Error('"clock" cannot be controlled on a page that is already loaded: its steps run in real time');
  const found = nearestConfig(process.cwd());
  // The page's address stays out of the fingerprint, since a test's server may have another port in each run.
  const written = { ...options, type: "web", name, url: "about:blank", clock: "real", session: false };
  const defaults = { viewport: facts.viewport, scale: facts.scale, color_scheme: facts.colorScheme };
  const [path, text] = found ? [found, await readConfigText(found)] : [join(process.cwd(), CONFIG_NAME), ""];
  const config = await withScene(path, text, written, catalog, { defaults, placeDetail: "step" });
  const own = config.scenes.filter(({ entry }) => entry === config.scenes.at(-1)?.entry) as WebScene[];
  for (const scene of own) refuseVariants(scene, own.length);
  const scenes = own.map((scene) => asGuest(scene, facts, url));
  return { config: { ...config, servers: [], scenes, diagnose: async () => undefined }, scenes };
}

function refuseVariants({ variant, viewport, steps }: WebScene, count: number): void {
  if (Object.keys(variant).length > 0)
    throw new Error(`the "variants" of its preset cannot work on a page that is already loaded: ${TOO_LATE.variants}`);
  if (viewport.device)
    throw new Error(
      'a device in "viewport" cannot work on a page that is already loaded: set it on the browser\'s context, and pass { width, height }',
    );
  const acting = steps.find(({ type }) => !ONLOOKING.includes(type));
  if (acting && count > 1)
    throw new Error(
      `step ${acting.number} (${acting.type}) would be taken ${count} times on one page, once for each variant. Pass one "viewport" and one "color_scheme", or take the step before the capture.`,
    );
}

/** The config's own keys for loading a page are for its own scenes. Those that the page visibly lacks get a warning. */
function asGuest(scene: WebScene, facts: GuestFacts, url: string): WebScene {
  const { locale, timezone, time, ...page } = scene.page;
  const zoneOf = (timeZone: string): string => new Intl.DateTimeFormat("en", { timeZone }).resolvedOptions().timeZone;
  const unmet = Object.entries({
    locale: locale && locale.toLowerCase() !== facts.locale.toLowerCase(),
    timezone: timezone && zoneOf(timezone) !== zoneOf(facts.timezone),
    time: time !== undefined && Math.abs(time - facts.time) > DAY_MS,
  }).flatMap(([key, isUnmet]) => (isUnmet ? [`the page does not have the config's "${key}": ${TOO_LATE[key]}`] : []));
  const { width, height } = scene.viewport;
  return {
    ...scene,
    url,
    auth: undefined,
    basePath: undefined,
    hooks: { before_all: [], before_each: [], after_each: [], after_all: [] },
    viewport: {
      width,
      height,
      chosen: true,
      device: facts.isMobile ? { userAgent: "", mobile: true, touch: true } : undefined,
    },
    page: { ...page, isGuest: true, initScripts: [], mocks: [], har: undefined, latency: undefined },
    warnings: [...scene.warnings, ...unmet],
  };
}
