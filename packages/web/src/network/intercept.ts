import type { CDPSession } from "playwright-core";
import type { Site } from "../site.ts";

interface Paused {
  request: { url: string; headers: Record<string, string> };
  frameId: string;
  networkId?: string;
  resourceType: string;
}

/** Refuses a request, answers it, or lets it go on, perhaps with other headers. */
type Decision = "refuse" | { body: Buffer } | { headers?: { name: string; value: string }[] };

/** Lets `judge` decide on requests, at least on those that match `pattern`. Unlike Playwright's routes, it sees each redirect. */
export async function intercept(
  cdp: CDPSession,
  { url, auth }: Site,
  pattern: { urlPattern: string; resourceType?: "Document" },
  judge: (paused: Paused) => Decision | Promise<Decision>,
): Promise<void> {
  const ignore = (): void => {};
  cdp.on("Fetch.requestPaused", async ({ requestId, ...paused }) => {
    const verdict = await judge(paused);
    (verdict === "refuse"
      ? cdp.send("Fetch.failRequest", { requestId, errorReason: "BlockedByClient" })
      : "body" in verdict
        ? cdp.send("Fetch.fulfillRequest", { requestId, responseCode: 200, body: verdict.body.toString("base64") })
        : cdp.send("Fetch.continueRequest", { requestId, ...verdict })
    ).catch(ignore);
  });

  // Some versions of Chromium (150, for one) put a challenge only to the newest interceptor, so Playwright's never hears of it.
  const credentials = auth?.credentials;
  const answered = new Set<string>();
  cdp.on("Fetch.authRequired", ({ requestId, request, authChallenge }) => {
    const isOurs = authChallenge.source !== "Proxy" && new URL(request.url).origin === new URL(url).origin;
    const response = !isOurs ? "Default" : answered.has(requestId) ? "CancelAuth" : "ProvideCredentials";
    answered.add(requestId);
    const authChallengeResponse = { response, ...(response === "ProvideCredentials" && credentials) } as const;
    cdp.send("Fetch.continueWithAuth", { requestId, authChallengeResponse }).catch(ignore);
  });
  // Only a request that was paused can be answered for.
  const challenged = credentials ? [{ urlPattern: `${new URL(url).origin}/*` }] : [];
  await cdp.send("Fetch.enable", { patterns: [pattern, ...challenged], handleAuthRequests: Boolean(credentials) });
}
