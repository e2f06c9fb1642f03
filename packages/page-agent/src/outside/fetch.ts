import { FRAMEWORKS } from "../frameworks/all.ts";
import { patchConstructor, patchMethod, patchProperty } from "../patch.ts";
import { atMost, realNow, realTimeout } from "../real.ts";
import { PACE_HEADER, readPace } from "../urls.ts";
import { Body, joined } from "./body.ts";
import type { Outside } from "./outside.ts";
import type { Source } from "./source.ts";

/** An answer of unknown length that has not ended this soon may be a stream. */
export const STREAM_AFTER_MS = 80;
// A server action may answer with a route, or with a chat's words. Only the second comes in this many bursts.
const [STREAM_BURSTS, BURST_GAP_MS] = [15, 15];

// Some routes, such as a redirect, have no part but their response.
const ROUTE_PARTS_MS = 3000;

interface Asked {
  url: string;
  method: string;
  headers: Headers;
  isMinor: boolean;
  signal: AbortSignal | null | undefined;
}

/** `fetch` asks at once, but the page sees the response, and each piece of it, only when its source hands them over. */
export function watchFetch(outside: Outside): void {
  const given = new WeakMap<Response, { source: Source; body: Body; stream?: ReadableStream }>();
  const fedByPage = new WeakSet<Response>();
  const { clone } = Response.prototype;
  const ignore = (): void => {};

  patchMethod(window, "fetch", (call, _self, args) => {
    const asked = describe(...(args as Parameters<typeof fetch>));
    const real = call() as Promise<Response>;
    if (!asked) return outside.track(real, "a local fetch");
    const source = outside.request(asked.url, asked.method, [...asked.headers.keys()], asked.isMinor);
    return new Promise<Response>((resolve, reject) => {
      let reader: ReadableStreamDefaultReader<Uint8Array> | undefined;
      const body = new Body(() => {
        source.drop();
        reader?.cancel().catch(ignore);
      });
      const fail = (error: unknown): void => {
        reject(error);
        body.end(error);
      };
      const abort = (): void => {
        source.drop();
        fail(asked.signal?.reason);
      };
      if (asked.signal?.aborted) abort();
      asked.signal?.addEventListener("abort", abort);
      real
        .then(async (response) => {
          source.push(() => resolve(response));
          reader = (own.get(clone.call(response)) as ReadableStream<Uint8Array> | null)?.getReader();
          if (!reader) return;
          given.set(response, { source, body });
          await pump(reader, response.headers, asked, source, body);
        })
        .catch((error: unknown) => source.push(() => fail(error)))
        .finally(() => source.end());
    });
  });

  const own = patchProperty(Response.prototype, "body", (response): ReadableStream | null => {
    const entry = given.get(response);
    if (!entry || response.bodyUsed) return entry?.stream ?? own.get(response);
    entry.stream ??= entry.body.stream(() => void own.get(response)?.cancel().catch(ignore));
    return entry.stream;
  });
  patchMethod(Response.prototype, "clone", (call, response) => {
    const [copy, entry] = [call() as Response, given.get(response as Response)];
    if (entry) given.set(copy, { source: entry.source, body: entry.body });
    if (entry) entry.body.users++;
    if (fedByPage.has(response as Response)) fedByPage.add(copy);
    return copy;
  });
  // Such a body may wait for the page's timers.
  patchConstructor<Response>(
    "Response",
    (response, [body]) => body instanceof ReadableStream && fedByPage.add(response),
  );
  for (const name of ["json", "text", "blob", "arrayBuffer", "bytes", "formData"]) {
    patchMethod(Response.prototype, name, (call, response) => {
      const [result, entry] = [call() as Promise<unknown>, given.get(response as Response)];
      if (fedByPage.has(response as Response)) return result;
      result.catch(ignore);
      entry?.source.wantWhole();
      return Promise.resolve(entry?.body.whole).then(() => outside.track(result, "the reading of a response"));
    });
  }
}

async function pump(
  reader: ReadableStreamDefaultReader<Uint8Array>,
  headers: Headers,
  asked: Asked,
  source: Source,
  body: Body,
): Promise<void> {
  const [{ method }, { kind }] = [asked, source.terms];
  const pace = headers.get(PACE_HEADER);
  const isEvents = /event-stream/.test(headers.get("content-type") ?? "");
  const becomeStream = (): void => {
    if (!source.hasEnded && source.terms.mode === "held") source.isStream = source.hasArrived = true;
  };
  if (!pace && (isEvents || (kind !== "code" && !headers.has("content-length"))))
    realTimeout(becomeStream, STREAM_AFTER_MS);
  const [start, kept] = [realNow(), [] as Uint8Array[]];
  let [bursts, at] = [0, start];
  for (let read = await reader.read(); !read.done; read = await reader.read()) {
    const { value } = read;
    if (pace) kept.push(value);
    else source.push(() => body.add(value));
    if (realNow() - at > BURST_GAP_MS && ++bursts === STREAM_BURSTS && kind === "code" && method !== "GET")
      becomeStream();
    at = realNow();
  }
  const parts = pace ? [] : FRAMEWORKS.flatMap(({ restOfRoute }) => restOfRoute?.(asked.headers) ?? []);
  if (parts.length > 0) await atMost(ROUTE_PARTS_MS, Promise.all(parts));
  let rest = joined(kept);
  for (const [length, ms] of readPace(pace)) {
    const piece = rest.subarray(0, length);
    [rest, at, source.isStream] = [rest.subarray(length), start + ms, true];
    source.push(() => body.add(piece), at);
  }
  source.push(
    () => {
      body.add(rest);
      body.end();
    },
    pace ? at : realNow(),
  );
}

/** Undefined for what does not go to a server. */
function describe(input: RequestInfo | URL, init: RequestInit | undefined): Asked | undefined {
  try {
    const request = input instanceof Request ? input : undefined;
    const url = new URL(request?.url ?? String(input), document.baseURI).href;
    if (!url.startsWith("http")) return undefined;
    const headers = new Headers(init?.headers ?? request?.headers);
    const isBeacon = (init?.keepalive ?? request?.keepalive) || (init?.mode ?? request?.mode) === "no-cors";
    return {
      url,
      method: (init?.method ?? request?.method ?? "GET").toUpperCase(),
      headers,
      isMinor: isBeacon || init?.body instanceof ReadableStream,
      signal: init?.signal ?? request?.signal,
    };
  } catch {
    return undefined;
  }
}
