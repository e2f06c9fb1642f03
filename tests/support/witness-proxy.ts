import { createServer, request as forward } from "node:http";
import { connect } from "node:net";
import { buffer } from "node:stream/consumers";
import { onTestFinished } from "vitest";

/** A page posts what it has read to this path. The proxy keeps that, and the app never sees it. */
export const REPORT_PATH = "/.witness";

/** Stands before the server at `target` for one test, and notes what passes. Streams and sockets pass as they come. */
export async function watchServer(target) {
  const { hostname: host, port } = new URL(target);
  const sockets = new Set();
  const proxy = {
    url: "",
    writes: [],
    /** The paths of the WebSockets and event streams that were opened. */
    channels: new Set(),
    /** Requests that are under way, but for those channels. */
    pending: new Set(),
    report: undefined,
  };

  const server = createServer(async (request, response) => {
    const { method, url: path, headers } = request;
    proxy.pending.add(request);
    response.on("close", () => proxy.pending.delete(request));
    const body = await buffer(request).catch(() => undefined);
    if (!body) return;
    if (path === REPORT_PATH) {
      proxy.report = { readings: JSON.parse(body), writes: [...proxy.writes] };
      return response.end();
    }
    if (!["GET", "HEAD", "OPTIONS"].includes(method))
      proxy.writes.push(`${method} ${path} ${await plainBody(body, headers["content-type"])}`.trim());
    const onward = forward({ host, port, method, path, headers, agent: false }, (answer) => {
      if (answer.headers["content-type"]?.startsWith("text/event-stream")) {
        proxy.pending.delete(request);
        proxy.channels.add(path);
      }
      response.writeHead(answer.statusCode, answer.rawHeaders).flushHeaders();
      answer.on("error", () => response.destroy()).pipe(response);
    });
    onward.on("error", () => response.destroy()).end(body);
    response.on("close", () => onward.destroy());
  });

  server.on("connection", (socket) => sockets.add(socket.on("close", () => sockets.delete(socket))));
  server.on("upgrade", ({ method, url: path, headers }, socket, head) => {
    proxy.channels.add(path);
    const onward = connect({ host, port, noDelay: true });
    const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`);
    onward.write(`${method} ${path} HTTP/1.1\r\n${lines.join("")}\r\n`);
    onward.write(head);
    onward.on("error", () => socket.destroy()).pipe(socket);
    socket.on("error", () => {}).pipe(onward);
    socket.on("close", () => onward.destroy());
  });

  // A browser sends a request again if an idle connection closes under it.
  server.keepAliveTimeout = 0;
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  proxy.url = `http://127.0.0.1:${server.address().port}`;
  return proxy;
}

/** A form of either encoding becomes `name=value&…`, with no escapes and no random boundary. */
async function plainBody(body, type = "") {
  if (!/^(multipart\/form-data|application\/x-www-form-urlencoded)/.test(type)) return body.toString();
  const form = await new Response(body, { headers: { "content-type": type } }).formData().catch(() => undefined);
  if (!form) return body.toString();
  return [...form]
    .map(([name, value]) => `${name}=${typeof value === "string" ? value : `${value.name} (${value.size} bytes)`}`)
    .join("&");
}
