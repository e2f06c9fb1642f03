import { spawn } from "node:child_process";
import { once } from "node:events";
import { connect, type Socket } from "node:net";
import { dirname } from "node:path";
import { setTimeout } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import type { TermReply, TermRequest } from "./socket.ts";
import { firstLine, OVERRUN, socketPath } from "./socket.ts";

const DETACH_KEY = "\x1d";

/** Calls a tool in the background process, which only `terminal_open` and `events` start. Throws the tool's error. */
export async function call(tool: string, args: Record<string, unknown>): Promise<TermReply & { socket?: Socket }> {
  const socket = await reach(tool === "terminal_open" || tool === "events");
  if (!socket && (tool === "terminal_list" || args.label)) return { text: "", data: { terminals: [] } };
  if (!socket) throw new Error(`no terminal is named "${args.id}". None is open.`);
  const request: TermRequest = { tool, args, cwd: process.cwd(), env: process.env };
  socket.write(`${JSON.stringify(request)}\n`);
  const reply = JSON.parse(await firstLine(socket)) as TermReply;
  if (reply.isError) throw Object.assign(new Error(reply.text), { hasPosition: reply.hasPosition });
  return { ...reply, socket };
}

/** Copies a stream to standard output, until either ends. */
export async function stream(name: string, args: Record<string, unknown>): Promise<void> {
  const socket = (await call(name, args)).socket as Socket;
  for await (const text of socket as AsyncIterable<string>) {
    const hasFailed = await new Promise((written) => process.stdout.write(text.replace(OVERRUN, ""), written));
    if (hasFailed) return;
    if (text.endsWith(OVERRUN)) throw new Error("the output came faster than it was read, so the rest is left out");
  }
}

export async function attach(id: string, readOnly: boolean): Promise<void> {
  if (!process.stdin.isTTY)
    throw new Error("attach needs a terminal. From a script, use `teasr term send` and `read`.");
  const socket = (await call("attach", { id, readOnly })).socket as Socket;
  process.stdout.write("\x1b[?1049h");
  process.stdin.setRawMode(true).setEncoding("utf8");
  const isLeaving = (data: string): boolean => data.includes(DETACH_KEY) || (readOnly && ["\x03", "q"].includes(data));
  process.stdin.on("data", (data: string) => (isLeaving(data) ? socket.end() : socket.write(data)));
  socket.pipe(process.stdout, { end: false });
  await once(socket, "close");
  process.stdin.setRawMode(false);
  process.stdout.write("\x1b[0 q\x1b[?25h\x1b[?1;9;1000;1002;1003;1006;2004;1049l");
}

async function reach(mayStart: boolean): Promise<Socket | undefined> {
  const path = socketPath();
  for (let tries = 0; tries < 500; tries++) {
    const socket = connect(path);
    if (
      await once(socket, "connect").then(
        () => true,
        () => false,
      )
    )
      return socket;
    if (!mayStart) return undefined;
    if (tries % 200 === 0)
      spawn(process.execPath, [fileURLToPath(new URL("./term-daemon.js", import.meta.url))], {
        cwd: dirname(process.execPath),
        detached: true,
        stdio: "ignore",
        windowsHide: true,
      }).unref();
    await setTimeout(25);
  }
  throw new Error(`the terminals' background process did not start listening at ${path}`);
}
