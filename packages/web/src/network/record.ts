import { isUtf8 } from "node:buffer";
import type { Entry } from "./archive.ts";
import { type Call, headerOf } from "./calls.ts";
import type { Scrubber } from "./scrub.ts";

// Any other header may hold a credential. These are the ones that pages read.
const KEPT_HEADERS =
  /^(content-(type|range|disposition|language)|link|x-(total|page|per-page|pagination|vercel-ai)[\w-]*)$/i;
const STREAM_MS = 100;

/** The calls that were answered, as they may be stored. `isAltered` says that a replay would not look the same. */
export function entriesOf(calls: Call[], scrubber: Scrubber, scene: string): { entries: Entry[]; isAltered: boolean } {
  const answered = calls.filter(({ answer, body }) => answer && body);
  // A credential that one call gives away may stand unnamed in an earlier one.
  for (const call of answered) entryOf(call, scrubber, scene);
  const made = answered.map((call) => entryOf(call, scrubber, scene));
  return { entries: made.map(({ entry }) => entry), isAltered: made.some(({ isAltered }) => isAltered) };
}

function entryOf(call: Call, scrubber: Scrubber, scene: string): { entry: Entry; isAltered: boolean } {
  const { method, url, sent, answer, body = Buffer.alloc(0), pieces } = call;
  const { status = 200, headers = {} } = answer ?? {};
  const mimeType = headerOf(headers, "content-type");
  const isText = isUtf8(body);
  const plain = body.toString(isText ? "utf8" : "latin1");
  const clean = scrubber.responseBody(plain);
  // Bytes cannot be masked without breaking them.
  const content = isText
    ? { mimeType, text: clean }
    : { mimeType, text: clean === plain ? body.toString("base64") : "", encoding: "base64" };
  const isStream = !headerOf(headers, "content-length") && (pieces.at(-1)?.[1] ?? 0) > STREAM_MS;
  const entry = {
    pageref: scene,
    startedDateTime: new Date().toISOString(),
    request: {
      method,
      url: scrubber.url(url),
      postData: sent && { mimeType: sent.type.replace(/;.*/s, ""), text: scrubber.requestBody(sent.text, sent.type) },
    },
    response: {
      status,
      headers: Object.entries(headers).flatMap(([name, value]) =>
        KEPT_HEADERS.test(name) ? [{ name: name.toLowerCase(), value: scrubber.text(value) }] : [],
      ),
      content,
    },
    _pieces: isStream ? pieces : undefined,
  };
  return { entry, isAltered: isStream || clean !== plain };
}
