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
  const { content, isChanged } = contentOf(body, mimeType, scrubber);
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
    _redirectedTo: call.redirectedTo && scrubber.url(call.redirectedTo),
  };
  return { entry, isAltered: isStream || isChanged };
}

/** A body is masked in its own encoding. Bytes that are no text cannot be masked without breaking them, and are left out. */
function contentOf(
  body: Buffer,
  mimeType: string,
  scrubber: Scrubber,
): { content: Entry["response"]["content"]; isChanged: boolean } {
  const charset = /charset="?([\w-]+)/i.exec(mimeType)?.[1]?.toLowerCase() ?? "";
  const isWide = /^utf-?16(le)?$/.test(charset) || (body[0] === 0xff && body[1] === 0xfe);
  const encoding = isWide ? "utf16le" : isUtf8(body) ? "utf8" : "latin1";
  const plain = body.toString(encoding);
  const clean = scrubber.responseBody(plain);
  if (encoding === "utf8") return { content: { mimeType, text: clean }, isChanged: clean !== plain };
  const masked = Buffer.from(isWide ? clean : clean.replace(/[^\0-\xff]/gu, "*"), encoding);
  const isText = isWide || charset !== "" || /^text\/|json|xml|csv|javascript/.test(mimeType);
  const isSafe = (clean === plain || isText) && !holdsMore(masked, charset, scrubber);
  const kept = !isSafe ? Buffer.alloc(0) : clean === plain ? body : masked;
  return { content: { mimeType, text: kept.toString("base64"), encoding: "base64" }, isChanged: kept !== body };
}

/** Whether, read in its own charset, it still holds something to hide, such as a name in Japanese. */
function holdsMore(body: Buffer, charset: string, scrubber: Scrubber): boolean {
  try {
    const text = new TextDecoder(charset).decode(body);
    return scrubber.text(text) !== text;
  } catch {
    return false;
  }
}
