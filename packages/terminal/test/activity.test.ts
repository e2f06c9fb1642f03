import { findTheme } from "@teasr/cells";
import { expect, onTestFinished, test, vi } from "vitest";
import { Activity } from "../src/activity.ts";
import { Session } from "../src/shell/session.ts";

test("where the system does not say that a shell sleeps, gives it time to draw the prompt that it announced", async () => {
  const screen = { cols: 40, rows: 5, theme: findTheme("dracula"), cursor: "block" };
  // With an empty prompt, the announcement is all that follows a silent command.
  const program = {
    shell: "bash",
    prompt: "",
    setup: [],
    env: { TERM: "dumb", PATH: process.env.PATH },
    cwd: process.cwd(),
  };
  const session = await Session.open({ ...screen, ...program });
  const now = vi.spyOn(performance, "now").mockReturnValue(0);
  vi.spyOn(session, "isShellAsleep", "get").mockReturnValue(undefined);
  onTestFinished(() => {
    vi.restoreAllMocks();
    process.kill(-session.pid, "SIGKILL");
  });
  const activity = new Activity(session, undefined);
  const until = (check) => expect.poll(check, { timeout: 30_000 });

  await until(() => session.prompts).toBe(1);
  session.send("stty -echo\r");
  await until(() => session.prompts).toBe(2);
  now.mockReturnValue(1000);
  session.send("true\r");
  await until(() => session.prompts).toBe(3);
  expect([activity.quietFor(), activity.isShellDone()]).toEqual([1000, false]);
  now.mockReturnValue(1200);
  expect(activity.isShellDone()).toBe(true);
});
