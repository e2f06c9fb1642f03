import { FRAMEWORKS } from "../frameworks/all.ts";
import { patchConstructor, patchMethod, patchProperty } from "../patch.ts";
import { atMost, nextTask, realNow, realTimeout } from "../real.ts";
import { PACE_HEADER, REDIRECT_HEADER, readPace } from "../urls.ts";
import { Body, joined } from "./body.ts";
import type { Outside } from "./outside.ts";
import type { Source } from "./source.ts";

/** An answer of unknown length that has not ended this soon may be a stream. */
export const STREAM_AFTER_MS = 80;
// A server action may answer with a route, or with a chat's words. Only the second comes in this many bursts.
const [STREAM_BURSTS, BURST_GAP_MS] = [15, 15];

// Some routes, such as a redirect, have no part but their response.
const ROUTE_PARTS_MS = 3000;

const NO_BODY = [204, 205, 304];

interface Asked {
  url: string;
  method: string;
  headers: Headers;
  isMinor: boolean;
  signal: AbortSignal | null | undefined;
}

/** A response that the page has been given, and its clones. */
interface Given {
  real: Response;
  source: Source;
  body: Body;
  /** Whether any of them is read piece by piece. */
  isStreamed: boolean;
}

/**
 * `fetch` asks at once, but the page sees the response, and each piece of it, only when its source hands them over. It gets
 * a `Response` of the browser's around a stream of teasr's, so reading, cloning and locking are the browser's own.
 */
export function watchFetch(outside: Outside): void {
  const given = new WeakMap<Response, Given>();
  const fedByPage = new WeakSet<Response>();
  const BrowserResponse = Response;
  const ignore = (): void => {};

  patchMethod(window, "fetch", (call, _self, args) => {
    const asked = describe(...(args as Parameters<typeof fetch>));
    const asking = call() as Promise<Response>;
    if (asked?.signal?.aborted) return asking;
    if (!asked) return outside.track(asking, "a local fetch");
    const source = outside.request(asked.url, [...asked.headers.keys()], asked.isMinor);
    return new Promise<Response>((resolve, reject) => {
      let reader: ReadableStreamDefaultReader<Uint8Array> | undefined;
      const body = new Body(() => {
        source.drop();
        reader?.cancel().catch(ignore);
      });
      const fail = (error: unknown): void => {
        reject(error);
        body.fail(error);
      };
      const abort = (): void => {
        source.drop();
        fail(asked.signal?.reason);
      };
      asked.signal?.addEventListener("abort", abort);
      asking
        .then(async (real) => {
          reader = NO_BODY.includes(real.status) ? undefined : real.body?.getReader();
          const response = reader ? new BrowserResponse(body.stream, initOf(real)) : real;
          source.push(() => resolve(response));
          if (!reader) return;
          given.set(response, { real, source, body, isStreamed: false });
          await pump(reader, real.headers, asked, source, body);
        })
        .catch((error: unknown) => source.push(() => fail(error)))
        .finally(() => source.end());
    });
  });

  for (const name of ["url", "type", "redirected", "status", "statusText", "ok", "headers"]) {
    const own = patchProperty(Response.prototype, name, (self): unknown => {
      const real = given.get(self)?.real;
      const url = (name === "url" || name === "redirected") && real?.headers.get(REDIRECT_HEADER);
      return url ? name === "redirected" || url : own.get(real ?? self);
    });
  }
  const stream = patchProperty(Response.prototype, "body", (self): unknown => {
    const entry = given.get(self);
    if (entry) entry.isStreamed = true;
    return stream.get(self);
  });
  patchMethod(Response.prototype, "clone", (call, response) => {
    const [copy, entry] = [call() as Response, given.get(response as Response)];
    if (entry) given.set(copy, entry);
    if (fedByPage.has(response as Response)) fedByPage.add(copy);
    return copy;
  });
  // Such a body may wait for the page's timers.
  patchConstructor<Response>(
    "Response",
    (response, [body]) => body instanceof ReadableStream && fedByPage.add(response),
  );

  /** The clock stands still for `work` on a response only once the page has all of that, since teasr holds it until then. */
  async function whenWhole(response: unknown, work: Promise<unknown>, name: string): Promise<unknown> {
    if (fedByPage.has(response as Response)) return work;
    const entry = given.get(response as Response);
    // A clone may yet be read in pieces, in this same task.
    void nextTask().then(() => entry?.isStreamed || entry?.source.wantWhole());
    await Promise.race([entry?.body.whole.promise, work.catch(ignore)]);
    return outside.track(work, name).catch((error: unknown) => Promise.reject(entry?.body.outcome?.error ?? error));
  }
  for (const name of ["json", "text", "blob", "arrayBuffer", "bytes", "formData"])
    patchMethod(Response.prototype, name, (call, self) =>
      whenWhole(self, call() as Promise<unknown>, "the reading of a response"),
    );
  for (const name of ["compileStreaming", "instantiateStreaming"]) {
    patchMethod(WebAssembly, name, async (call, _self, [response]) => {
      const work = call() as Promise<unknown>;
      work.catch(ignore);
      return whenWhole(await response, work, "the compiling of WebAssembly");
    });
  }
}

/** What a cache keeps of a response. The constructor takes no status over 599. */
function initOf({ headers, status }: Response): ResponseInit {
  return { headers, status: Math.min(status, 599) };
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
  const becomeStream = (): void => source.becomeStream();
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
    [rest, at, source.isStream, source.isRecorded] = [rest.subarray(length), start + ms, true, true];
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
      signal: init?.signal === undefined ? request?.signal : init.signal,
    };
  } catch {
    return undefined;
  }
}
