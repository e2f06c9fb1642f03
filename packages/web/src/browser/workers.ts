import { readFileSync } from "node:fs";
import { assetPath } from "@teasr/system";
import type { Browser, CDPSession } from "playwright-core";

/** What only the browser as a whole knows of a context's workers. */
export class Workers {
  private session: Promise<CDPSession> | undefined;
  private readonly starting = new Map<string, () => void>();

  constructor(private readonly browser: Browser) {}

  /** A session of the browser's own, which lasts until `close`. */
  root(): Promise<CDPSession> {
    this.session ??= this.browser.newBrowserCDPSession().then((root) => {
      root.on("Target.receivedMessageFromTarget", ({ sessionId, message }) => {
        if (message.startsWith('{"id"')) this.starting.get(sessionId)?.();
      });
      root.on("Target.detachedFromTarget", ({ sessionId }) => this.starting.get(sessionId)?.());
      return root;
    });
    return this.session;
  }

  /** Settles when a worker runs, or has gone. Its page asks for its script, but is never told that this has come. */
  async started(targetId: string): Promise<void> {
    const root = await this.root();
    const { sessionId } = await root.send("Target.attachToTarget", { targetId, flatten: false });
    const answered = new Promise<void>((resolve) => this.starting.set(sessionId, resolve));
    const message = JSON.stringify({ id: 1, method: "Runtime.evaluate", params: { expression: "0" } });
    await root.send("Target.sendMessageToTarget", { sessionId, message });
    await answered;
    this.starting.delete(sessionId);
    await root.send("Target.detachFromTarget", { sessionId });
  }

  async close(): Promise<void> {
    await (await this.session)?.detach();
  }
}

/** A function, as one line of code, that moves a worker's date by so many milliseconds. */
export function workerPrelude(): string {
  return `((offset) => {${readFileSync(assetPath("worker.js"), "utf8").replaceAll("\n", " ")};worker.install(offset)})`;
}
