import { createHash } from "node:crypto";
import { createServer } from "node:http";
import { connect, createServer as createListener } from "node:net";
import { onTestFinished } from "vitest";

/** Serves `routes` on loopback for one test. A route is HTML, or a handler. */
export async function serve(routes) {
  const requests = [];
  const server = createServer((request, response) => {
    requests.push(request);
    const route = routes[new URL(request.url, "http://localhost").pathname] ?? routes["*"];
    if (typeof route === "function") return route(request, response);
    response
      .writeHead(route === undefined ? 404 : 200, { "content-type": "text/html; charset=utf-8" })
      .end(route ?? "Not found");
  });
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  return { url: `http://127.0.0.1:${server.address().port}`, requests, server };
}

export const html = (body) =>
  `<!doctype html><meta name="viewport" content="width=device-width"><style>body{margin:0}</style>${body}`;

export const delayed = (ms, contentType, body) => (_, response) =>
  setTimeout(() => response.writeHead(200, { "content-type": contentType }).end(body), ms);

/** Accepts WebSockets, and gives `talk` a way to send short texts. */
export function acceptSockets(server, talk) {
  server.on("upgrade", ({ headers, url }, socket) => {
    const accept = createHash("sha1")
      .update(`${headers["sec-websocket-key"]}258EAFA5-E914-47DA-95CA-C5AB0DC85B11`)
      .digest("base64");
    const protocol = headers["sec-websocket-protocol"]
      ? `Sec-WebSocket-Protocol: ${headers["sec-websocket-protocol"]}\r\n`
      : "";
    socket
      .on("error", () => {})
      .write(
        `HTTP/1.1 101 OK\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n${protocol}Sec-WebSocket-Accept: ${accept}\r\n\r\n`,
      );
    talk((text) => socket.write(Buffer.from([0x81, text.length, ...Buffer.from(text)])), socket, url);
  });
}

export async function freePort() {
  const listener = createListener();
  await new Promise((listening) => listener.listen(0, "127.0.0.1", listening));
  const { port } = listener.address();
  await new Promise((closed) => listener.close(closed));
  return port;
}

export function isOpen(port) {
  return new Promise((resolve) => {
    const socket = connect(port, "127.0.0.1", () => socket.destroy() && resolve(true)).on("error", () =>
      resolve(false),
    );
  });
}

/** The source of a dev server, which takes its port and host as arguments. */
export const serverScript = (page = "<body style='background:#008080'>", extra = "") => `
  ${extra}
  require("http").createServer((request, response) => {
    if (request.method !== "GET") return request.socket.destroy();
    response.setHeader("content-type", "text/html");
    response.end(${JSON.stringify(page)});
  }).listen(process.argv[2], process.argv[3] ?? "127.0.0.1");`;
