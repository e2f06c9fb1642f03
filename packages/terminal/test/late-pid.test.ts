import { expect, test, vi } from "vitest";
import { THEME } from "../../cells/unit/support.ts";
import { Session } from "../src/shell/session.ts";

// As node-pty on Windows: the id is 0 until the console has connected.
const { pty, listeners } = vi.hoisted(() => {
  const listeners = [];
  const onData = (listener) => listeners.push(listener);
  return { listeners, pty: { pid: 0, onData, onExit() {}, resize() {}, write() {} } };
});
vi.mock("node-pty", () => ({ spawn: () => pty }));

test("gives a terminal's process id once, when it has one", async () => {
  const session = await Session.open({ cols: 20, rows: 2, cwd: ".", prompt: "$ ", setup: [], env: {}, theme: THEME });
  const told = [];
  session.whenStarted((pid) => told.push(pid));
  pty.pid = 7788;
  for (const text of ["a", "b"]) for (const listener of listeners) listener(text);
  expect(told).toEqual([7788]);
});
