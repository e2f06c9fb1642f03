import type { Page } from "playwright-core";
import { openSession } from "../browser/session.ts";
import { workerPrelude } from "../browser/workers.ts";
import type { PageScene } from "../site.ts";

/** A larger video is left as it is, since all of it would be held in memory. */
const MOST_BYTES = 200e6;
// A script's "#!" line and its "use strict" count only at its very start.
const PROLOGUE = /^\ufeff?(#!.*\n)?((\s|\/\/.*\n|\/\*[\s\S]*?\*\/)*(["'])use strict\4;?)?/;

/**
 * Changes the two kinds of response that the page's clock cannot do without. A video is stepped by seeking, so it gets
 * the ranges that its server lacks. A worker has no agent, so its script gets the page's date.
 */
export async function adaptResponses(page: Page, scene: PageScene, elapsed: () => number): Promise<void> {
  const { time } = scene.page;
  const types = [
    ...(scene.clock === "controlled" ? (["Media"] as const) : []),
    ...(time === undefined ? [] : (["Other"] as const)),
  ];
  if (types.length === 0) return;
  const cdp = await openSession(page, scene);
  cdp.on(
    "Fetch.requestPaused",
    async ({ requestId, request, resourceType, responseStatusCode, responseHeaders = [] }) => {
      const headerOf = (name: string): string =>
        responseHeaders.find((one) => one.name.toLowerCase() === name)?.value ?? "";
      const range = /^bytes=(\d+)-(\d*)$/.exec(request.headers.Range ?? "");
      const isScript = resourceType === "Other" && /script/.test(headerOf("content-type"));
      const isWanted = isScript || (resourceType === "Media" && range && isWhole(headerOf));
      const adapt = async (): Promise<unknown> => {
        const { body, base64Encoded } = await cdp.send("Fetch.getResponseBody", { requestId });
        const whole = Buffer.from(body, base64Encoded ? "base64" : "utf8");
        const kept = responseHeaders.filter(
          ({ name }) => !/^(content-(length|encoding)|transfer-encoding|accept-ranges)$/i.test(name),
        );
        const { status, bytes, headers } = isScript
          ? { status: 200, bytes: withDate(whole, (time ?? 0) + elapsed()), headers: {} }
          : partOf(whole, Number(range?.[1]), Number(range?.[2] || whole.length));
        const added = Object.entries({ ...headers, "content-length": String(bytes.length) }).map(([name, value]) => ({
          name,
          value,
        }));
        return cdp.send("Fetch.fulfillRequest", {
          requestId,
          responseCode: status,
          responseHeaders: [...kept, ...added],
          body: bytes.toString("base64"),
        });
      };
      const pass = (): Promise<unknown> => cdp.send("Fetch.continueRequest", { requestId });
      await (responseStatusCode === 200 && isWanted ? adapt().catch(pass) : pass()).catch(() => {});
    },
  );
  await cdp.send("Fetch.enable", {
    patterns: types.map((resourceType) => ({ resourceType, requestStage: "Response" as const })),
  });
}

/** A response of unknown length may be a live stream, unless it has a date or a tag as a file does. */
function isWhole(headerOf: (name: string) => string): boolean {
  const length = headerOf("content-length");
  return length ? Number(length) <= MOST_BYTES : headerOf("last-modified") + headerOf("etag") !== "";
}

function partOf(
  whole: Buffer,
  start: number,
  last: number,
): { status: number; bytes: Buffer; headers: Record<string, string> } {
  const end = Math.min(last, whole.length - 1);
  const headers = { "accept-ranges": "bytes", "content-range": `bytes ${start}-${end}/${whole.length}` };
  return { status: 206, bytes: whole.subarray(start, end + 1), headers };
}

function withDate(script: Buffer, date: number): Buffer {
  const code = `;if (typeof WorkerGlobalScope !== "undefined") ${workerPrelude()}(${date - Date.now()});`;
  const at = Buffer.byteLength(PROLOGUE.exec(script.toString("utf8", 0, 4000))?.[0] ?? "");
  return Buffer.concat([script.subarray(0, at), Buffer.from(code), script.subarray(at)]);
}
