import { atMost, nextTask, withoutScheduler } from "../real.ts";

const LONGEST_MS = 10_000;

/**
 * Hands a route over, and lets React render it only once the scripts and styles that it names have come. Otherwise they
 * race, and if React wins, it keeps the route's loading state up for 300 ms.
 */
export function releaseWithCode(release: () => void): Promise<void> {
  const loading: Promise<unknown>[] = [];
  const observer = new MutationObserver((records) => {
    for (const node of records.flatMap(({ addedNodes }) => [...addedNodes]))
      if (node instanceof Element && node.matches("script[src]:not([nomodule]), link[rel=stylesheet][href]"))
        loading.push(new Promise((resolve) => ["load", "error"].map((type) => node.addEventListener(type, resolve))));
  });
  return withoutScheduler(async () => {
    observer.observe(document, { subtree: true, childList: true });
    release();
    await nextTask();
    for (; loading.length > 0; await nextTask()) await atMost(LONGEST_MS, Promise.all(loading.splice(0)));
    observer.disconnect();
  });
}
