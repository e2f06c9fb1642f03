import { patchConstructor, patchMethod, patchProperty } from "../patch.ts";
import { realNow, realTimeout } from "../real.ts";
import { PACE_HEADER, type Pace, readPace } from "../urls.ts";
import { noteCut } from "./cuts.ts";
import { STREAM_AFTER_MS } from "./fetch.ts";
import type { Outside } from "./outside.ts";
import { copyOf, type Source } from "./source.ts";

const EVENTS = ["readystatechange", "progress", "load", "error", "timeout", "abort", "loadend"];
const [OPENED, HEADERS_RECEIVED, LOADING, DONE] = [1, 2, 3, 4];

/** A request as the page has been told of it so far. */
interface Shown {
  source: Source;
  state: number;
  length: number;
  /** Whether the page looks at the answer before it is whole. */
  readsEarly: boolean;
  /** When a replayed stream's last piece is taken to have come. */
  endsAt?: number;
  cancelTimeout?: () => void;
}

/** An `XMLHttpRequest` is sent at once, but its events and its state reach the page only when its source hands them over. */
export function watchXhr(outside: Outside): void {
  const { timers } = outside;
  const proto = XMLHttpRequest.prototype;
  const { abort } = proto;
  const opened = new WeakMap<XMLHttpRequest, URL>();
  const shown = new WeakMap<XMLHttpRequest, Shown>();
  /** Those whose events, just now, are of a request that the page has given up. */
  const aborting = new WeakSet<XMLHttpRequest>();
  const timeouts = new WeakMap<XMLHttpRequest, number>();

  const state = patchProperty(proto, "readyState", (xhr): number => shown.get(xhr)?.state ?? state.get(xhr));
  const soFar = <Value>(xhr: XMLHttpRequest, value: Value): Value | string => {
    const own = shown.get(xhr);
    if (!own || own.state === DONE || typeof value !== "string") return value;
    own.readsEarly = true;
    return value.slice(0, own.length);
  };
  const text = patchProperty(proto, "responseText", (xhr): string => soFar(xhr, text.get(xhr)));
  const response = patchProperty(proto, "response", (xhr): unknown => soFar(xhr, response.get(xhr)));
  const xml = patchProperty(proto, "responseXML", (xhr): Document | null => {
    const document = xml.get(xhr);
    return xhr.readyState === DONE ? document : null;
  });
  if (outside.isControlled) {
    const timeout = patchProperty(
      proto,
      "timeout",
      (xhr) => timeouts.get(xhr) ?? 0,
      (xhr, ms): void => {
        // The browser's own throws where none may be set.
        timeout.set(xhr, 0);
        timeouts.set(xhr, Number(ms));
        startTimeout(xhr);
      },
    );
  }

  function startTimeout(xhr: XMLHttpRequest): void {
    const [own, ms] = [shown.get(xhr), timeouts.get(xhr)];
    own?.cancelTimeout?.();
    if (own && ms && own.state !== DONE)
      own.cancelTimeout = timers.at(own.source.startedAt + ms, () => cutShort(xhr, own, "timeout"));
  }

  function forget(xhr: XMLHttpRequest): Shown | undefined {
    const own = shown.get(xhr);
    own?.source.drop();
    own?.cancelTimeout?.();
    shown.delete(xhr);
    return own;
  }

  /** The real request may have ended long ago, so the browser's own events would not come. */
  function cutShort(xhr: XMLHttpRequest, own: Shown, type: "abort" | "timeout"): void {
    own.source.drop();
    abort.call(xhr);
    Object.assign(own, { state: DONE, length: 0 });
    for (const name of ["readystatechange", type, "loadend"]) xhr.dispatchEvent(new ProgressEvent(name));
    if (shown.get(xhr) === own && type === "abort") forget(xhr);
  }

  function hand(
    xhr: XMLHttpRequest,
    own: Shown,
    event: Event,
    now: Pick<Shown, "state" | "length">,
    at?: number,
  ): void {
    own.source.push(() => {
      Object.assign(own, now);
      if (now.state === DONE) own.cancelTimeout?.();
      xhr.dispatchEvent(copyOf(event));
      if (event.type !== "progress") return;
      if (!own.readsEarly) own.source.wantWhole();
      else if (own.source.isStream) noteCut(now.length);
    }, at);
  }

  /** A recorded stream comes at once, and is cut into its pieces again. */
  function replay(xhr: XMLHttpRequest, own: Shown, pace: Pace): void {
    const [bytes, decoder, start] = [new TextEncoder().encode(text.get(xhr)), new TextDecoder(), realNow()];
    let [loaded, length] = [0, 0];
    for (const [size, ms] of pace) {
      length += decoder.decode(bytes.subarray(loaded, loaded + size), { stream: true }).length;
      [loaded, own.endsAt, own.source.isStream, own.source.isRecorded] = [loaded + size, start + ms, true, true];
      for (const event of [new Event("readystatechange"), new ProgressEvent("progress", { loaded })])
        hand(xhr, own, event, { state: LOADING, length }, own.endsAt);
    }
  }

  function defer(xhr: XMLHttpRequest, event: Event): void {
    const own = shown.get(xhr);
    if (!own || !event.isTrusted || aborting.has(xhr)) return;
    const { source } = own;
    if (source.terms.mode === "free") {
      shown.set(xhr, { ...own, state: state.get(xhr), length: Number.POSITIVE_INFINITY });
      if (event.type === "loadend") source.end();
      return;
    }
    // A listener may choose the `responseType` by the headers, which the browser allows only until the body begins.
    if (state.get(xhr) === HEADERS_RECEIVED) return void Object.assign(own, { state: HEADERS_RECEIVED });
    event.stopImmediatePropagation();
    const isText = /^(text)?$/.test(xhr.responseType);
    const now = { state: state.get(xhr), length: isText ? text.get(xhr).length : 0 };
    const pace = isText ? paceIn(xhr.getAllResponseHeaders()) : [];
    if (pace.length > 0 && now.state === LOADING) return;
    if (pace.length > 0 && now.state === DONE && own.endsAt === undefined) replay(xhr, own, pace);
    hand(xhr, own, event, now, own.endsAt);
    if (event.type === "loadend") source.end();
    if (now.state !== LOADING || source.terms.mode !== "held" || own.state >= LOADING) return;
    realTimeout(() => {
      const isUnsized = state.get(xhr) === LOADING && !/^content-length:/im.test(xhr.getAllResponseHeaders());
      if (isUnsized && own.state < LOADING) source.becomeStream();
    }, STREAM_AFTER_MS);
  }

  patchConstructor<XMLHttpRequest>("XMLHttpRequest", (xhr) => {
    for (const type of EVENTS) xhr.addEventListener(type, (event) => defer(xhr, event), true);
  });
  patchMethod(proto, "open", (call, self, args) => {
    const xhr = self as XMLHttpRequest;
    // Each is turned into a string once, and in order.
    for (let at = 0; at < Math.min(2, args.length); at++) args[at] = String(args[at]);
    const url = String(args[1]);
    forget(xhr);
    opened.delete(xhr);
    if ((args.length < 3 || args[2]) && URL.canParse(url, document.baseURI))
      opened.set(xhr, new URL(url, document.baseURI));
    return call();
  });
  patchMethod(proto, "send", (call, self) => {
    const xhr = self as XMLHttpRequest;
    const asked = opened.get(xhr);
    call();
    // A listener for `loadstart` may have aborted the request, or opened another.
    if (!asked || opened.get(xhr) !== asked || state.get(xhr) !== OPENED) return;
    const own: Shown = {
      source: outside.request(asked.href, []),
      state: OPENED,
      length: 0,
      readsEarly: false,
    };
    shown.set(xhr, own);
    startTimeout(xhr);
  });
  patchMethod(proto, "abort", (call, self) => {
    const xhr = self as XMLHttpRequest;
    const own = shown.get(xhr);
    if (own && own.state !== DONE && state.get(xhr) >= LOADING && own.source.terms.mode !== "free")
      return cutShort(xhr, own, "abort");
    forget(xhr);
    aborting.add(xhr);
    try {
      return call();
    } finally {
      aborting.delete(xhr);
    }
  });
}

/** Asking for a header by name puts an error in the console if another origin has not exposed it. */
function paceIn(headers: string): Pace {
  return readPace(new RegExp(`^${PACE_HEADER}: (.*)`, "im").exec(headers)?.[1]);
}
