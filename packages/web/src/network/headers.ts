import type { CDPSession } from "playwright-core";
import type { Site } from "../site.ts";
import { intercept } from "./intercept.ts";

export function hasHeaders({ auth }: Site): boolean {
  return Object.keys(auth?.headers ?? {}).length > 0;
}

/** Adds the headers of `auth` to requests for the site. Playwright's own ways would carry them through a redirect to another origin. */
export function sendHeaders(cdp: CDPSession, site: Site, isOurs = async (_frameId: string) => true): Promise<void> {
  return intercept(cdp, site, { urlPattern: `${new URL(site.url).origin}/*` }, async ({ request, frameId }) => {
    if (!(await isOurs(frameId))) return {};
    const pairs = [...Object.entries(request.headers), ...Object.entries(site.auth?.headers ?? {})];
    return { headers: [...new Map(pairs.map(([name, value]) => [name.toLowerCase(), { name, value }])).values()] };
  });
}

/** The same for what no tab's session sees: a service worker, a shared worker, and a popup's first request. */
export async function sendHeadersOfWorkers(root: CDPSession, tab: CDPSession, site: Site): Promise<void> {
  const { browserContextId } = (await tab.send("Target.getTargetInfo")).targetInfo;
  // This session sees other scenes' requests too. It must not answer their challenges.
  await sendHeaders(root, { ...site, auth: site.auth && { ...site.auth, credentials: undefined } }, (targetId) =>
    root.send("Target.getTargetInfo", { targetId }).then(
      ({ targetInfo }) => targetInfo.browserContextId === browserContextId,
      () => false,
    ),
  );
}
