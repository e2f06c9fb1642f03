import { expect, test } from "vitest";
import { film, still } from "./support/decode.ts";
import { project } from "./support/project.ts";
import { run } from "./support/steps.ts";

const CMD = process.platform === "win32" ? "cmd" : undefined;

// Nothing here names a Unix program, so that it also runs on macOS and Windows.
test("captures the system's own shell, and fails on a wrong status", async () => {
  const scene = { type: "terminal", formats: ["txt", "png", "gif"] };
  const p = project({
    scenes: [
      { ...scene, name: "shell", interactions: [run('node -p "6*7"')] },
      { ...scene, name: "command", command: 'node -p "6*7"' },
      { ...scene, name: "wrong", interactions: [run('node -e "process.exit(3)"')] },
      { ...scene, name: "cmd", shell: CMD, interactions: [run('node -e "process.exit(3)"')] },
    ],
  });
  expect((await p.attempt()).scenes.map(({ status }) => status)).toEqual(["ok", "ok", "failed", "failed"]);
  expect([p.text("shell.txt"), p.text("command.txt")]).toEqual([expect.stringMatching(/^42$/m), "42\n"]);
  expect((await film(p.out("shell.gif"))).last.size).toEqual((await still(p.out("shell.png"))).size);
});
