import { readFileSync } from "node:fs";
import { expect, onTestFinished, test, vi } from "vitest";
import { project, until } from "../../../tests/support/project.ts";
import { Spool } from "../../take/src/spool.ts";
import { LiveTerminal } from "../src/terminal/terminal.ts";
import { Terminals } from "../src/terminal/terminals.ts";

test("closes a terminal after 30 minutes with no call", async () => {
  const terminals = new Terminals();
  const timers = vi.spyOn(globalThis, "setTimeout");
  onTestFinished(async () => {
    timers.mockRestore();
    await terminals.closeAll();
  });
  await terminals.open({ shell: "sh" }, { folder: process.cwd() });
  expect(terminals.list()).toHaveLength(1);

  const [expire] = timers.mock.calls.find(([, ms]) => ms === 30 * 60_000);
  await expire();
  expect(terminals.list()).toEqual([]);
});

test("starts the film over once its pictures pass 32 MB, and keeps the whole script", async () => {
  const p = project();
  const terminal = await LiveTerminal.open({ shell: "bash" }, { folder: p.dir });
  onTestFinished(() => terminal.close());
  const run = (command) => ({ type: "run", command, speed: 0 });
  await terminal.send([run("echo before"), run("clear")]);
  vi.spyOn(Spool.prototype, "size", "get").mockReturnValueOnce(32e6 + 1);
  await terminal.send([run("echo after")]);

  await terminal.save(p.path("t.cast"));
  const cast = readFileSync(p.path("t.cast"), "utf8");
  expect([cast.includes("before"), cast.includes("after")]).toEqual([false, true]);
  expect(await terminal.toScene()).toMatch(/echo before.*echo after/s);
});

test("an exported scene waits for a full screen's longest new text, and not for a passing status", async () => {
  const p = project(undefined, { menu: "#!/bin/sh\nprintf '\\033[?1049hChoose a berth\\n\\nAll'; read answer" });
  const terminal = await LiveTerminal.open({ shell: "bash" }, { folder: p.dir });
  onTestFinished(() => terminal.close());
  await terminal.send([{ type: "type", text: "./menu\n", speed: 0 }]);
  await until(() => terminal.reader.text()).toContain("All");
  expect(await terminal.toScene()).toContain('text = "Choose a berth"');
});
