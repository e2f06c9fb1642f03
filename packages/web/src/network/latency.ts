import type { Latencies } from "@teasr/page-agent";
import { latencyOf } from "@teasr/page-agent";
import type { Page } from "playwright-core";
import { openSession } from "../browser/session.ts";
import type { PageScene, Site } from "../site.ts";
import { intercept } from "./intercept.ts";
import type { Requests } from "./requests.ts";

export function latenciesOf({ page, clock }: PageScene): Latencies {
  return {
    usual: page.latency ?? (clock === "real" ? "real" : 0),
    mocks: page.mocks.map(({ url, latency }) => ({ url, latency })),
  };
}

/** Keeps back what the browser loads by itself until it has taken its latency. The agent does so for the page's own requests. */
export async function delayRequests(page: Page, scene: PageScene, site: Site, requests: Requests): Promise<void> {
  const latencies = latenciesOf(scene);
  if (![latencies.usual, ...latencies.mocks.map(({ latency }) => latency)].some((ms) => ms && ms !== "real")) return;
  const cdp = await openSession(page, scene);
  await intercept(cdp, site, { urlPattern: "*" }, async ({ request, resourceType, networkId }) => {
    const { latency } = latencyOf(request.url, latencies);
    if (/Script|Stylesheet|Image|Font/.test(resourceType)) await requests.delay(networkId, request.url);
    else if (scene.clock === "real" && latency !== "real" && /XHR|Fetch/.test(resourceType))
      await new Promise((resolve) => setTimeout(resolve, latency).unref());
    return {};
  });
}
