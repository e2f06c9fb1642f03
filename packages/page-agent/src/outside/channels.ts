import { classify } from "../classify.ts";
import { FRAMEWORKS } from "../frameworks/all.ts";
import { patchConstructor, patchMethod } from "../patch.ts";
import { realTimeout } from "../real.ts";
import { requestKey } from "../urls.ts";
import type { Outside } from "./outside.ts";
import { copyOf, type Source } from "./source.ts";

const GREETING_MS = 150;

/** Sockets, event streams and workers. Their messages reach the page as far apart as they came. */
export function watchChannels(outside: Outside): void {
  const channels = new WeakMap<EventTarget, { source: Source; types: Set<string> }>();
  const asked = new WeakSet<EventTarget>();
  const { addEventListener } = EventTarget.prototype;

  function listen(target: EventTarget, type: string): void {
    const channel = channels.get(target);
    if (!channel || channel.types.has(type)) return;
    const { source, types } = channel;
    types.add(type);
    const defer = (event: Event): void => {
      if (!event.isTrusted || source.hasEnded) return;
      const isFree = source.terms.mode === "free";
      if (!isFree) event.stopImmediatePropagation();
      source.push(() => {
        // An event stream that an action opens is a question, which only its first event answers.
        source.askedAt = type === "open" && asked.has(target) ? outside.timers.now : undefined;
        if (event instanceof MessageEvent) source.spokeAt = outside.timers.now;
        if (!isFree) target.dispatchEvent(copyOf(event));
      });
      source.hasArrived = true;
      if (type === "close" || (target instanceof EventSource && target.readyState === EventSource.CLOSED)) source.end();
    };
    addEventListener.call(target, type, defer, true);
  }

  function open(target: EventTarget, address: unknown, mode: "held" | "paced"): Source {
    const name = String(address).slice(0, 200);
    const source = outside.open({ name, key: requestKey(name), kind: "minor", mode, latency: 0 });
    source.isStream = true;
    if (target instanceof EventSource && outside.isReady) {
      asked.add(target);
      source.askedAt = outside.timers.now;
    }
    channels.set(target, { source, types: new Set() });
    for (const type of ["open", "message", "error", "close"]) listen(target, type);
    return source;
  }

  const isForReloads = (url: string, protocols: unknown = []): boolean =>
    classify({ url, protocols: [protocols].flat().map(String) }) === "reload";
  patchConstructor<WebSocket>("WebSocket", (socket, args) => {
    if (!isForReloads(socket.url, args[1])) return open(socket, socket.url, "held");
    // A framework may send a part of each route by this socket, and show nothing until it has that.
    for (const { watchSocket } of FRAMEWORKS) watchSocket?.(socket);
    const connected = new Promise((resolve) => {
      for (const type of ["open", "error"]) socket.addEventListener(type, resolve);
    });
    void outside.track(connected, "the dev server's socket");
  });
  patchConstructor<EventSource>("EventSource", (events) => {
    if (isForReloads(events.url)) return;
    // A stream that a loading page opens often brings its first content at once.
    const greeted = new Promise((resolve) => {
      for (const type of ["message", "error"]) addEventListener.call(events, type, resolve, true);
      addEventListener.call(events, "open", () => realTimeout(resolve, GREETING_MS), true);
    });
    const source = open(events, events.url, "paced");
    if (!outside.isReady)
      void outside.track(
        greeted.then(() => source.catchUp()),
        events.url,
        "minor",
      );
  });
  patchConstructor<Worker>("Worker", (worker, [url]) => open(worker, url, "paced"));
  patchConstructor<SharedWorker>("SharedWorker", ({ port }, [url]) => open(port, url, "paced"));

  // An event stream's events may have any name.
  EventSource.prototype.addEventListener = function (this: EventSource, ...args: Parameters<typeof addEventListener>) {
    listen(this, args[0]);
    EventTarget.prototype.addEventListener.apply(this, args);
  } as EventSource["addEventListener"];

  const asking = (call: () => unknown, self: unknown): unknown => {
    const source = channels.get(self as EventTarget)?.source;
    if (source) [source.askedAt, source.isCued] = [outside.timers.now, source.isSilent];
    if (source?.isSilent) source.catchUp();
    return call();
  };
  patchMethod(WebSocket.prototype, "send", asking);
  for (const owner of [Worker.prototype, MessagePort.prototype]) patchMethod(owner, "postMessage", asking);

  const ending = (call: () => unknown, self: unknown): unknown => {
    channels.get(self as EventTarget)?.source.drop();
    return call();
  };
  patchMethod(EventSource.prototype, "close", ending);
  patchMethod(Worker.prototype, "terminate", ending);
}
