import type { Socket } from "node:net";
import { mirror, type TerminalEvent, type TerminalFilter, type Terminals } from "@teasr/live";
import { OVERRUN } from "./socket.ts";

const MOST_UNSENT = 4e6;
/** While a client streams a terminal, its idle expiry is put off this often. */
const IN_USE_MS = 60_000;

type Stream = (
  args: TerminalFilter & { readOnly?: boolean; json?: boolean },
  socket: Socket,
  terminals: Terminals,
  gone: AbortSignal,
) => void;

/** Requests that keep the socket open after the first reply. Each throws, if at all, before it writes. */
export const STREAMS: Record<string, Stream> = {
  attach({ id = "", readOnly }, socket, terminals, gone) {
    const [terminal, ending] = [terminals.get(id), new AbortController()];
    const over = AbortSignal.any([gone, ending.signal]);
    begin({ id }, socket, terminals, over);
    mirror(terminal.reader, (text) => socket.write(text), over, {
      isReady: () => socket.writable && socket.writableLength < MOST_UNSENT,
    });
    socket.on("data", (data: string) => readOnly || over.aborted || terminal.forward(data));
    const end = (): void => {
      ending.abort();
      socket.end();
    };
    terminals.subscribe({ id }, ({ event }) => (event === "exit" || event === "close") && setImmediate(end), gone);
  },
  follow({ id = "", json }, socket, terminals, gone) {
    terminals.get(id);
    const send = begin({ id }, socket, terminals, gone);
    terminals.subscribe(
      { id },
      (news) => {
        send(json ? lineOf(news) : news.event === "output" ? news.text : "");
        if (news.event === "exit" || news.event === "close") socket.end();
      },
      gone,
    );
  },
  events({ id, label }, socket, terminals, gone) {
    const send = begin({ id, label }, socket, terminals, gone);
    terminals.subscribe(
      { id, label },
      (news) => {
        send(lineOf(news));
        if (id && news.event === "close") socket.end();
      },
      gone,
    );
  },
};

function lineOf(event: TerminalEvent): string {
  return `${JSON.stringify({ time: new Date().toISOString(), ...event })}\n`;
}

/** Returns a way to send text that gives up on a reader who cannot keep up, so that memory stays bounded. */
function begin(
  choice: TerminalFilter,
  socket: Socket,
  terminals: Terminals,
  gone: AbortSignal,
): (text: string) => void {
  socket.write(`${JSON.stringify({ text: "" })}\n`);
  const timer = setInterval(() => terminals.list(choice).map(({ name }) => terminals.get(name)), IN_USE_MS);
  gone.addEventListener("abort", () => clearInterval(timer));
  return (text) => {
    if (socket.writable && socket.writableLength > MOST_UNSENT) socket.end(OVERRUN);
    if (socket.writable) socket.write(text);
  };
}
