// The background process of `teasr term`. It exits once it has no terminal.

import { rmSync } from "node:fs";
import { connect, createServer, type Socket } from "node:net";
import { resolve } from "node:path";
import { ConfigError } from "@teasr/config";
import { messageOf } from "@teasr/core";
import { Terminals } from "@teasr/live";
import type { TerminalContext } from "../live/terminal-tools.ts";
import { TERMINAL_TOOLS } from "../live/terminal-tools.ts";
import type { Tool } from "../live/tool.ts";
import { interruptSignal } from "../signals.ts";
import type { TermRequest } from "./socket.ts";
import { firstLine, socketPath } from "./socket.ts";
import { STREAMS } from "./streams.ts";

const LINGER_MS = 300;

const path = socketPath();
let [clients, isEnding] = [0, false];
const terminals = new Terminals(() => endIfIdle(LINGER_MS));
const server = createServer((socket) => {
  clients++;
  socket
    .on("error", () => {})
    .on("close", () => {
      clients--;
      endIfIdle(LINGER_MS);
    });
  answer(socket).catch((error: unknown) =>
    socket.end(
      `${JSON.stringify({ text: messageOf(error), isError: true, hasPosition: error instanceof ConfigError })}\n`,
    ),
  );
});

async function answer(socket: Socket): Promise<void> {
  const { tool, args, cwd, env } = JSON.parse(await firstLine(socket)) as TermRequest;
  const gone = new AbortController();
  socket.on("close", () => gone.abort(new Error("the caller has gone"))).resume();
  if (Object.hasOwn(STREAMS, tool)) return STREAMS[tool]?.(args, socket, terminals, gone.signal);
  const context = {
    terminals,
    // A step goes on without its caller, but no terminal opens for one who has stopped waiting.
    signal: tool === "terminal_open" ? gone.signal : undefined,
    place: { folder: cwd, environment: env },
    outputPath: (name: string) => resolve(cwd, name),
  };
  const { text, data } = await (TERMINAL_TOOLS[tool] as Tool<TerminalContext>).call(args, context);
  socket.end(`${JSON.stringify({ text, data })}\n`);
}

function endIfIdle(delay: number): void {
  setTimeout(() => clients === 0 && terminals.list().length === 0 && end(), delay);
}

async function end(): Promise<void> {
  if (isEnding) return;
  isEnding = true;
  server.close();
  await terminals.closeAll();
  process.exit();
}

server.on("error", () => {
  // Either another has just started, or one that was killed left its socket behind.
  connect(path, () => process.exit()).on("error", () => {
    rmSync(path, { force: true });
    server.removeAllListeners("error").listen(path);
  });
});
server.listen(path);
endIfIdle(10_000);
interruptSignal().addEventListener("abort", end);
