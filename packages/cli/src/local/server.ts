import { randomBytes, timingSafeEqual } from "node:crypto";
import { once } from "node:events";
import { createReadStream, statSync } from "node:fs";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { basename } from "node:path";
import { pipeline } from "node:stream/promises";
import { assetPath, messageOf } from "@teasr/core";
import mime from "mime";
import * as z from "zod";

const MOST_BODY = 1e6;
const COMMON =
  "default-src 'none'; img-src 'self' data:; media-src 'self'; font-src 'self' data:; style-src 'self' 'unsafe-inline'; form-action 'none'; base-uri 'none'";
const OWN_POLICY = `${COMMON}; script-src 'self'; connect-src 'self'; frame-src 'self'; frame-ancestors 'none'`;
/** Whatever comes from the project may hold anything, and so runs no script. */
const GUEST_POLICY = `${COMMON}; frame-ancestors 'self'; sandbox allow-same-origin allow-popups allow-popups-to-escape-sandbox`;

export type LocalReply = { json: unknown } | { html: string } | { file: string | undefined } | undefined;

type Action = (body: unknown) => void;

export function action<Shape extends z.ZodRawShape>(
  shape: Shape,
  act: (args: z.output<z.ZodObject<Shape>>) => void,
): Action {
  return (body) => act(z.strictObject(shape).parse(body));
}

export interface LocalSite {
  /** The name of its script and style sheet among the assets. */
  name: string;
  port?: number;
  /** `parts` are those of the path after the token. `base` is the path up to there. */
  get(parts: string[], query: URLSearchParams, base: string): LocalReply | Promise<LocalReply>;
  /** What the page may ask for by POST. */
  actions: Record<string, Action>;
  /** Called for each window, which hears events until `signal` aborts. */
  listen(send: (event: unknown) => void, signal: AbortSignal): void;
}

/**
 * Serves one of teasr's own pages to this machine alone. The token keeps out its other users. The checks of `Host` and
 * `Origin` keep out other sites in the same browser, also after DNS rebinding.
 */
export async function serveLocally(site: LocalSite): Promise<{ url: string; close(): void }> {
  const token = randomBytes(24).toString("base64url");
  const server = createServer((request, response) => {
    response.setHeaders(
      new Map(
        Object.entries({
          "content-security-policy": GUEST_POLICY,
          "x-content-type-options": "nosniff",
          "referrer-policy": "same-origin",
          "cross-origin-resource-policy": "same-origin",
          "cache-control": "no-store",
        }),
      ),
    );
    const refusal = refusalOf(request, token);
    if (refusal) return void say(response, 403, refusal);
    answer(request, response, site, `/${token}/`).catch((error: unknown) =>
      response.headersSent ? response.destroy() : say(response, 400, messageOf(error)),
    );
  });
  await once(server.listen(site.port ?? 0, "127.0.0.1"), "listening").catch((error: NodeJS.ErrnoException) => {
    throw error.code === "EADDRINUSE" || error.code === "EACCES"
      ? new Error(`port ${site.port} is not free. Name another, or leave out --port.`)
      : error;
  });
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/${token}/`,
    close: () => server.close().closeAllConnections(),
  };
}

function refusalOf(
  { headers: { host, origin }, method, socket, url = "" }: IncomingMessage,
  token: string,
): string | undefined {
  if (!["127.0.0.1", "localhost"].some((name) => host === `${name}:${socket.localPort}`))
    return "This page answers only at the address that teasr printed.";
  if (origin ? origin !== `http://${host}` : method !== "GET")
    return "This request did not come from teasr's own page.";
  const [given, wanted] = [Buffer.from(url.slice(0, token.length + 2)), Buffer.from(`/${token}/`)];
  return given.length === wanted.length && timingSafeEqual(given, wanted)
    ? undefined
    : "Open the whole address that teasr printed.";
}

async function answer(
  request: IncomingMessage,
  response: ServerResponse,
  site: LocalSite,
  base: string,
): Promise<void> {
  const { pathname, searchParams } = new URL(`http://local/${request.url?.slice(base.length)}`);
  const parts = pathname.slice(1).split("/").map(decodeURIComponent);
  const [first = "", second = ""] = parts;
  if (request.method === "POST" && Object.hasOwn(site.actions, first)) {
    site.actions[first]?.(JSON.parse(await bodyOf(request)));
    return say(response, 200, "");
  }
  if (request.method !== "GET") return say(response, 405, "Not allowed.");
  if (first === "events") {
    const gone = new AbortController();
    response
      .writeHead(200, { "content-type": "text/event-stream" })
      .on("close", () => gone.abort())
      .write("retry: 1000\n\n");
    return site.listen(
      (event) => gone.signal.aborted || response.write(`data: ${JSON.stringify(event)}\n\n`),
      gone.signal,
    );
  }
  if (first === "") response.setHeader("content-security-policy", OWN_POLICY);
  const own = {
    "": { html: pageOf(site.name) },
    assets: { file: assetPath(basename(second)) },
    fonts: { file: assetPath(`fonts/${basename(second)}`) },
  };
  const reply = Object.hasOwn(own, first) ? own[first as keyof typeof own] : await site.get(parts, searchParams, base);
  if (reply && "json" in reply) return say(response, 200, JSON.stringify(reply.json), "application/json");
  if (reply && "html" in reply) return say(response, 200, reply.html, "text/html");
  await sendFile(request, response, reply?.file);
}

function pageOf(name: string): string {
  return `<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>teasr ${name}</title><link rel="icon" href="data:,"><link rel="stylesheet" href="assets/${name}.css"><script defer src="assets/${name}.js"></script><body>`;
}

async function bodyOf(request: IncomingMessage): Promise<string> {
  let body = "";
  for await (const piece of request.setEncoding("utf8")) {
    body += piece;
    if (body.length > MOST_BODY) throw new Error("the request is too large");
  }
  return body;
}

/** Serves byte ranges too, without which a browser cannot seek in a video. */
async function sendFile(
  { headers }: IncomingMessage,
  response: ServerResponse,
  path: string | undefined,
): Promise<void> {
  const info = path ? statSync(path, { throwIfNoEntry: false }) : undefined;
  if (!path || !info?.isFile()) return say(response, 404, "Not found.");
  const [, from, to] = /^bytes=(\d+)-(\d*)$/.exec(headers.range ?? "") ?? [];
  const [start, end] = [Number(from ?? 0), Math.min(info.size - 1, Number(to || info.size))];
  if (start > end) return say(response, from ? 416 : 200, "");
  const type = mime.getType(path) ?? "text/plain";
  response.writeHead(from ? 206 : 200, {
    "content-type": type.startsWith("text/") ? `${type}; charset=utf-8` : type,
    "content-length": end - start + 1,
    "accept-ranges": "bytes",
    ...(from && { "content-range": `bytes ${start}-${end}/${info.size}` }),
  });
  await pipeline(createReadStream(path, { start, end }), response);
}

function say(response: ServerResponse, status: number, text: string, type = "text/plain"): void {
  response.writeHead(status, { "content-type": `${type}; charset=utf-8` }).end(text);
}
