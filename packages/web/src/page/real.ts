// The browser's own timing, kept before it is replaced.
const realTimeout = window.setTimeout.bind(window);
const realFrame = window.requestAnimationFrame.bind(window);
const channel = new MessageChannel();
const waiting: (() => void)[] = [];
channel.port1.onmessage = () => waiting.shift()?.();

/** Lets promises, and tasks that are already queued, run. */
export function nextTask(): Promise<void> {
  return new Promise((resolve) => {
    waiting.push(resolve);
    channel.port2.postMessage(0);
  });
}

/** Lets the browser lay out and send scroll, resize, intersection and animation events. A hidden frame never does. */
export async function nextRendering(): Promise<void> {
  if (window === window.top) await atMost(250, new Promise(realFrame));
  await nextTask();
}

export function atMost(ms: number, work: Promise<unknown>): Promise<unknown> {
  return Promise.race([work, new Promise((resolve) => realTimeout(resolve, ms))]);
}
