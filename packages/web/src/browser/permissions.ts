import type { CDPSession } from "playwright-core";
import type { PageScene } from "../site.ts";

// A person's browser lets a click copy text, and a headless shell does not.
const USUAL = ["clipboard-write"];
// What teasr answers itself has no address, so Chromium takes it for a public site, which may not ask this machine.
const LOCAL = ["local-network-access", "loopback-network", "local-network"];

/** Playwright's own way to grant some would refuse all others. A browser may not know a name, and then needs no grant. */
export async function grantPermissions(cdp: CDPSession, { type }: PageScene): Promise<void> {
  const { browserContextId } = (await cdp.send("Target.getTargetInfo")).targetInfo;
  const grant = (name: string): Promise<unknown> =>
    cdp.send("Browser.setPermission", { permission: { name }, setting: "granted", browserContextId });
  await Promise.allSettled([...USUAL, ...(type === "file" ? LOCAL : [])].map(grant));
}
