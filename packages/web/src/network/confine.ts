import { openSession } from "../browser/session.ts";
import type { Visit } from "../visit.ts";
import { intercept } from "./intercept.ts";

/** Keeps the front tab from going to any address that is not `isAllowed`, also by a redirect. */
export async function confine({ page, scene, site }: Visit, isAllowed: (url: URL) => boolean): Promise<void> {
  const cdp = await openSession(page, scene);
  const { frameTree } = await cdp.send("Page.getFrameTree");
  await intercept(cdp, site, { urlPattern: "*", resourceType: "Document" }, ({ request, frameId, resourceType }) =>
    resourceType !== "Document" || frameId !== frameTree.frame.id || isAllowed(new URL(request.url)) ? {} : "refuse",
  );
}
