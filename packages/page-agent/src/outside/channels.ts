import { classify } from "../classify.ts";
import { FRAMEWORKS } from "../frameworks/all.ts";
import { patchConstructor, patchMethod, patchProperty } from "../patch.ts";
import type { Channel } from "./channel.ts";
import type { Outside } from "./outside.ts";
import { copyOf } from "./source.ts";

type Connection = WebSocket | EventSource;

/** Sockets, event streams and workers are the browser's own. Only their events are kept back, with the state at each. */
export function watchChannels(outside: Outside): void {
  const watched = new WeakMap<EventTarget, { channel: Channel; types: Set<string>; state?: number }>();
  /** The state at the event that is being handled. With none, and none kept back, the state is the browser's own. */
  const handling = new WeakMap<EventTarget, number | undefined>();
  const { addEventListener } = EventTarget.prototype;
  const [socketState, eventsState] = [WebSocket, EventSource].map(({ prototype }) => {
    const own = patchProperty<Connection, number>(
      prototype,
      "readyState",
      (self): number =>
        (watched.get(self)?.channel.next ? watched.get(self)?.state : handling.get(self)) ?? own.get(self),
    );
    return own;
  });
  const stateOf = (target: EventTarget): number | undefined =>
    target instanceof WebSocket
      ? socketState?.get(target)
      : target instanceof EventSource
        ? eventsState?.get(target)
        : undefined;

  function listen(target: EventTarget, type: string): void {
    const entry = watched.get(target);
    if (!entry || entry.types.has(type)) return;
    const { channel } = entry;
    entry.types.add(type);
    const defer = (event: Event): void => {
      if (!event.isTrusted || channel.hasEnded) return;
      const [isFree, state] = [channel.terms.mode === "free", stateOf(target)];
      if (!isFree) event.stopImmediatePropagation();
      channel.hear(event, () => {
        if (entry.state !== undefined) entry.state = state;
        if (isFree) return;
        handling.set(target, entry.state);
        target.dispatchEvent(copyOf(event));
        handling.delete(target);
      });
      if (type === "close" || (target instanceof EventSource && state === EventSource.CLOSED)) channel.end();
    };
    addEventListener.call(target, type, defer, true);
  }

  function open(target: EventTarget, address: unknown, types: string[]): Channel {
    const channel = outside.openChannel(String(address).slice(0, 200));
    watched.set(target, { channel, types: new Set(), state: outside.isControlled ? stateOf(target) : undefined });
    for (const type of types) listen(target, type);
    return channel;
  }

  const isForReloads = (url: string, protocols: unknown = []): boolean =>
    classify({ url, protocols: [protocols].flat().map(String) }) === "reload";
  patchConstructor<WebSocket>("WebSocket", (socket, args) => {
    if (!isForReloads(socket.url, args[1]))
      return open(socket, socket.url, ["open", "message", "error", "close"]).expect();
    // A framework may send a part of each route by this socket, and show nothing until it has that.
    for (const { watchSocket } of FRAMEWORKS) watchSocket?.(socket);
    const connected = new Promise((resolve) => {
      for (const type of ["open", "error"]) socket.addEventListener(type, resolve);
    });
    void outside.track(connected, "the dev server's socket");
  });
  patchConstructor<EventSource>("EventSource", (events) => {
    if (isForReloads(events.url)) return;
    const channel = open(events, events.url, ["open", "message", "error"]);
    // One that an action opens is a question, which only its first message answers.
    if (outside.isReady) channel.ask();
    else channel.expect();
  });
  // A worker's error stays where it is: only the browser's own event goes on to the window if nobody cancels it.
  patchConstructor<Worker>("Worker", (worker, [url]) => open(worker, url, ["message"]).expectStart());
  patchConstructor<SharedWorker>("SharedWorker", ({ port }, [url]) => open(port, url, ["message"]).expectStart());

  // An event stream's events may have any name.
  const listening = function (this: EventSource, ...args: Parameters<typeof addEventListener>): void {
    listen(this, String(args[0]));
    EventTarget.prototype.addEventListener.apply(this, args);
  };
  Object.defineProperty(EventSource.prototype, "addEventListener", {
    value: listening,
    writable: true,
    configurable: true,
  });

  const asking = (call: () => unknown, self: unknown): unknown => {
    const result = call();
    watched.get(self as EventTarget)?.channel.ask();
    return result;
  };
  patchMethod(WebSocket.prototype, "send", asking);
  for (const owner of [Worker.prototype, MessagePort.prototype]) patchMethod(owner, "postMessage", asking);

  const ending = (call: () => unknown, self: unknown): unknown => {
    const [result, entry] = [call(), watched.get(self as EventTarget)];
    if (entry) entry.state = undefined;
    handling.delete(self as EventTarget);
    if (self instanceof WebSocket) entry?.channel.close();
    else entry?.channel.drop();
    return result;
  };
  for (const { prototype } of [WebSocket, EventSource, MessagePort]) patchMethod(prototype, "close", ending);
  patchMethod(Worker.prototype, "terminate", ending);
}
