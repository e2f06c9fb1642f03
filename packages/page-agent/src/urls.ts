// What teasr and its agent both need to know about a request from its address alone.

import type { InFlight, Latencies } from "./protocol.ts";

/** The fragment of the images that the agent makes. */
export const OWN_IMAGE = "#teasr";

/** A replayed answer says with this header when each of its pieces came: `length@ms`, with commas between. */
export const PACE_HEADER = "x-teasr-pace";
/** And with this one, where it came from after redirects. */
export const REDIRECT_HEADER = "x-teasr-redirected";

/** The same for each round of a poll, whose address may hold a counter, a time or an id. */
export function requestKey(url: string): string {
  return url.replace(/[?#].*/s, "").replace(/(?<!\/)\/(\d+|(?=[\w-]*\d)[\w-]{12,})(?=[/.]|$)/g, "/*");
}

/** A pattern is a whole URL, a path, or the end of one. The query counts only if the pattern has one. */
export function matchesMock(pattern: string, url: string): boolean {
  const { origin, pathname, search } = new URL(url);
  const isPath = pattern.startsWith("/");
  const wanted = isPath || /^(\*|https?:)/.test(pattern) ? pattern : `*/${pattern}`;
  const paths = pattern.includes("?") ? [pathname + search] : [pathname, pathname + search];
  return paths.flatMap((path) => [path, decoded(path)]).some((path) => fits(wanted, isPath ? path : origin + path));
}

export function latencyOf(url: string, { usual, mocks }: Latencies): { latency: number | "real"; isOwn: boolean } {
  const own = mocks.find((mock) => matchesMock(mock.url, url))?.latency;
  return { latency: own ?? usual, isOwn: own !== undefined };
}

/** A mock that takes over ten seconds is there to show the page while it loads. */
export function flightFor(latency: number | "real", isOwn: boolean): InFlight["kind"] {
  if (!isOwn) return "request";
  return latency === "real" ? "chosen" : latency > 10_000 ? "endless" : "request";
}

export function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

function fits(pattern: string, text: string): boolean {
  const [first = "", ...parts] = pattern.split("*");
  const last = parts.pop();
  if (last === undefined || !text.startsWith(first)) return text === pattern;
  let from = first.length;
  for (const part of parts) {
    const at = text.indexOf(part, from);
    if (at < 0) return false;
    from = at + part.length;
  }
  return text.length - last.length >= from && text.endsWith(last);
}

/** A stream has no end that can be seen, so one that has been silent this long is taken to have said all. */
export const LULL_MS = 1000;

/** Each piece of a stream: its length in bytes, and when it came. */
export type Pace = [bytes: number, ms: number][];

export function readPace(header: string | null | undefined): Pace {
  return (header?.split(",") ?? []).map((piece) => piece.split("@").map(Number) as [number, number]);
}
