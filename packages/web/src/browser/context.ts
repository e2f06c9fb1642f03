import { readFileSync } from "node:fs";
import { Script } from "node:vm";
import { decodeText } from "@teasr/config";
import type { AgentOptions } from "@teasr/page-agent";
import { DEV_BADGES_CSS } from "@teasr/page-agent";
import { assetPath, bestEffort, readInput } from "@teasr/system";
import type { SceneContext } from "@teasr/take";
import type { Browser, BrowserContext } from "playwright-core";
import { displayPrograms } from "../display/display.ts";
import { latenciesOf } from "../network/latency.ts";
import { isLocal } from "../network/local.ts";
import type { PageScene, Site } from "../site.ts";
import { fontCss, swappedFonts } from "./fonts.ts";
import { kindOf } from "./kind.ts";
import { workerPrelude } from "./workers.ts";

let agentSource: string | undefined;

/** The script that puts the agent into a document. */
export function agentScript(scene: PageScene, { secrets }: SceneContext): string {
  const { page } = scene;
  const options: AgentOptions = {
    isControlled: scene.clock === "controlled",
    epoch: page.time ?? Date.now(),
    workerPrelude: page.time === undefined ? undefined : workerPrelude(),
    isRedacted: secrets.isActive,
    sceneName: scene.name,
    isGuest: Boolean(page.isGuest),
    display: kindOf(scene).hasDisplay
      ? { viewport: scene.viewport, replacesShell: Boolean(displayPrograms()?.hasShell) }
      : undefined,
    swappedFonts: swappedFonts(scene),
    css: [
      fontCss(scene),
      // A caret that blinks on the browser's own clock would make each run differ.
      "* { caret-animation: manual !important }",
      page.caret ? "" : "* { caret-color: transparent !important }",
      DEV_BADGES_CSS,
      ...page.hide.map((selector) => `${selector}, :is(${selector}) * { visibility: hidden !important }`),
      page.style ?? "",
    ].join("\n"),
    latencies: latenciesOf(scene),
    replace: scene.replace.map(({ pattern: { source, flags }, with: template }) => ({ source, flags, template })),
  };
  agentSource ??= readFileSync(assetPath("agent.js"), "utf8");
  return `(() => {if ("__teasr" in window) return; ${agentSource}\nagent.install(${JSON.stringify(options)})})()`;
}

/** A context with the scene's window and sign-in, and nothing of teasr's in its pages. */
export async function newContext(
  browser: Browser,
  { viewport, scale, colorScheme, page }: Omit<PageScene, "scale"> & { scale?: number },
  { auth, url, pass }: Site,
  userAgent?: string,
): Promise<BrowserContext> {
  const context = await browser
    .newContext({
      viewport: { width: viewport.width, height: viewport.height },
      deviceScaleFactor: scale,
      colorScheme,
      locale: page.locale ?? "en-US",
      timezoneId: page.timezone,
      userAgent: viewport.device?.userAgent ?? userAgent,
      isMobile: viewport.device?.mobile,
      hasTouch: viewport.device?.touch,
      // A dev server's certificate is self-signed; a public site's must be valid.
      ignoreHTTPSErrors: isLocal(url),
      acceptDownloads: false,
      storageState: pass?.signedIn.state ?? auth?.storageState,
      httpCredentials: auth?.credentials && { ...auth.credentials, origin: new URL(url).origin },
    })
    .catch((error: Error) => {
      throw auth?.storageState && !pass && browser.isConnected()
        ? new Error(`${auth.storageState} is not a Playwright storage state file that can be read`)
        : error;
    });
  await pass?.signedIn.restoreTab(context);
  const cookies = auth?.cookies.map(({ name, value, domain = new URL(url).hostname, path = "/" }) => ({
    name,
    value,
    domain,
    path,
  }));
  if (cookies?.length) {
    await context
      .addCookies(cookies.map((cookie) => ({ ...cookie, secure: url.startsWith("https:") })))
      .catch(async () => {
        await bestEffort(5000, context.close());
        throw new Error('the browser refused a cookie in "auth". Check its name, value and domain.');
      });
  }
  return context;
}

/** The scene's own scripts. They come after the agent, so that they have the page's clock. */
export async function addInitScripts(context: BrowserContext, { page }: Pick<PageScene, "page">): Promise<void> {
  for (const path of page.initScripts) {
    const source = decodeText(await readInput(path));
    try {
      new Script(source, { filename: path });
    } catch (error) {
      const [place] = (error as Error).stack?.split("\n") ?? [];
      throw new Error(`the "init_script" at ${place} is not a plain script: ${(error as Error).message}`);
    }
    await context.addInitScript(source);
  }
}
