import { randomBytes } from "node:crypto";
import { existsSync, lstatSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import type { Socket } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
/** One line of JSON each way. After that, some requests stream. */
export interface TermRequest {
  tool: string;
  args: Record<string, unknown>;
  cwd: string;
  env: NodeJS.ProcessEnv;
}

export interface TermReply {
  text: string;
  data?: unknown;

  isError?: boolean;
  /** Whether the error starts with `file:line:column`. */
  hasPosition?: boolean;
}

/** Ends the stream of a client that reads too slowly. Streamed text has no escape codes, so it cannot occur there. */
export const OVERRUN = "\x1b[!p";

/** A socket in a folder that only its owner can enter. On Windows, a pipe whose name only its owner can read. */
export function socketPath(): string {
  const uid = process.getuid?.();
  const folder = join(process.env.XDG_RUNTIME_DIR || tmpdir(), `teasr-term-${uid ?? "user"}`);
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  if (uid === undefined) {
    const file = join(folder, "pipe");
    if (!existsSync(file)) writeFileSync(file, randomBytes(16).toString("hex"));
    return `\\\\.\\pipe\\teasr-${readFileSync(file, "utf8")}`;
  }
  const info = lstatSync(folder);
  if (!info.isDirectory() || info.uid !== uid || info.mode & 0o077)
    throw new Error(`${folder} is open to other users. Remove it, or set XDG_RUNTIME_DIR.`);
  return join(folder, "socket");
}

/** The first line that arrives. What follows it stays in the socket. */
export function firstLine(socket: Socket): Promise<string> {
  return new Promise((resolve, reject) => {
    let text = "";
    const read = (chunk: string): void => {
      const end = chunk.indexOf("\n");
      text += end < 0 ? chunk : chunk.slice(0, end);
      if (end < 0) return;
      socket.off("data", read).pause();
      if (end + 1 < chunk.length) socket.unshift(chunk.slice(end + 1));
      resolve(text);
    };
    socket
      .setEncoding("utf8")
      .on("data", read)
      .on("error", reject)
      .on("close", () => reject(new Error("the terminals' background process has ended")));
  });
}
