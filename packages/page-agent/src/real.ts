import { patchMethod } from "./patch.ts";

// The browser's own timing and fetch, kept before they are replaced. In a user's test, Playwright's clock may have come first.
const own = (Reflect.get(window, "__pwClock") as { builtins?: typeof window } | undefined)?.builtins ?? window;
export const realTimeout = own.setTimeout.bind(window);
export const realFetch = window.fetch.bind(window);
export const realNow = own.performance.now.bind(own.performance);
/** Differs for each document. */
export const DOCUMENT = own.performance.timeOrigin;
const realFrame = own.requestAnimationFrame.bind(window);
const channel = new MessageChannel();
const post = channel.port2.postMessage.bind(channel.port2);
const waiting: (() => void)[] = [];
channel.port1.onmessage = () => waiting.shift()?.();

// Two ports may play ping-pong for ever.
const MOST_TASKS = 100;

/** In a frame that is sandboxed without scripts, the agent can be called, but is never called back. */
export const hasScripts = ((): boolean => {
  const [target, heard] = [new EventTarget(), [] as Event[]];
  target.addEventListener("test", (event) => heard.push(event));
  target.dispatchEvent(new Event("test"));
  return heard.length > 0;
})();

// React and other schedulers pass work from one task to the next by posting to themselves.
let posts = 0;
let heldPosts: (() => unknown)[] | undefined;
patchMethod(MessagePort.prototype, "postMessage", (call, _self, [message]) => {
  // Only a scheduler's empty message can be sent later. One with data must be copied before the page changes that.
  if (heldPosts && (message === null || message === undefined)) return void heldPosts.push(call);
  posts++;
  return call();
});

// The browser's own scheduler runs a task of the lowest priority only after all the others that it has.
const lastTask = window.scheduler?.postTask.bind(window.scheduler, () => {}, { priority: "background" });
let usesScheduler = false;
for (const name of ["postTask", "yield"])
  patchMethod(window.Scheduler?.prototype, name, (call) => {
    [posts, usesScheduler] = [posts + 1, true];
    return call();
  });

/** Keeps the page's scheduled work back until `work` is done. */
export async function withoutScheduler(work: () => Promise<void>): Promise<void> {
  const held: NonNullable<typeof heldPosts> = [];
  heldPosts = held;
  await work().finally(() => {
    heldPosts = undefined;
  });
  posts += held.length;
  for (const call of held) call();
}

/** Lets promises, tasks that are already queued, and the tasks that those queue in turn, run. */
export async function nextTask(): Promise<void> {
  for (let [tasks, before] = [0, -1]; hasScripts && before !== posts && tasks < MOST_TASKS; tasks++) {
    before = posts;
    if (usesScheduler) {
      usesScheduler = false;
      await atMost(100, lastTask());
    }
    await new Promise<void>((resolve) => {
      waiting.push(resolve);
      post(0);
    });
  }
}

let hasDrawn = false;
/** The browser draws nothing while a view transition waits for the page to change. */
export const drawing = { pauses: 0, isBehind: false, wake: (): void => {} };

/**
 * Lets the browser lay out and send scroll, resize, intersection and animation events. A hidden frame never does.
 * Until a document has been drawn once, Chromium is "Unable to capture screenshot", so a busy machine gets its time.
 */
export async function nextRendering(): Promise<void> {
  if (window === window.top && hasScripts && drawing.pauses === 0 && !drawing.isBehind) {
    // Nothing is drawn while a style sheet or a script in the head is on its way.
    const willDraw = !document.hidden && (hasDrawn || document.readyState === "complete");
    const drawn = new Promise((resolve) => {
      realFrame(resolve);
      drawing.wake = () => resolve(0);
    });
    hasDrawn = (await atMost(willDraw ? 10_000 : 250, drawn)) !== undefined;
  }
  await nextTask();
}

export function atMost(ms: number, work: Promise<unknown>): Promise<unknown> {
  return hasScripts ? Promise.race([work, new Promise((resolve) => realTimeout(resolve, ms))]) : Promise.resolve();
}
