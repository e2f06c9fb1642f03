import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { cpSync, mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { still } from "../tests/support/decode.ts";
import { busyCores } from "../tests/support/load.ts";
import { key, run, type, wait, waitFor } from "../tests/support/steps.ts";
import { terminal } from "../tests/support/terminal.ts";
import { env, HERE, orange, PROGRAMS, start } from "./programs.ts";

/** Captures, and leaves the picture in `.work/pictures` to be looked at. */
async function capture(p, name) {
  rmSync(p.out(), { recursive: true, force: true });
  expect((await p.capture()).warnings).toEqual([]);
  mkdirSync(join(HERE, ".work/pictures"), { recursive: true });
  cpSync(p.out("t.png"), join(HERE, `.work/pictures/${name}.png`));
  return p.text("t.txt").trimEnd();
}

test.each(Object.keys(PROGRAMS))("%s gives the same bytes ten times, five of them on a busy machine", async (name) => {
  const [scene, shown] = PROGRAMS[name];
  const picture = await orange(200, 100);
  const p = terminal({ env, formats: ["gif", "png", "txt"], ...scene }, { "a.png": picture });
  const digests = [];
  for (let round = 0; round < 10; round++) {
    if (round === 5) busyCores(4);
    expect(await capture(p, name)).toMatch(shown);
    digests.push(createHash("sha1").update(p.bytes("t.gif")).digest("hex").slice(0, 8));
  }
  expect(digests).toEqual(Array(10).fill(digests[0]));
  if (name === "chafa") expect((await still(p.out("t.png"))).find("#ff8800", 12).count).toBeGreaterThan(3 * 10_000);
});

test("a Bubble Tea program, which is never at rest, gives the same bytes idle and on a starved machine", async () => {
  const program = join(HERE, ".work/muster");
  const go = { ...process.env, GO111MODULE: "off", GOPATH: "/usr/share/gocode" };
  execFileSync("go", ["build", "-o", program, join(HERE, "programs/muster.go")], { env: go });
  const scene = (BLINK) => ({
    env: { ...env, MUSTER: program, BLINK },
    formats: ["gif", "png", "txt"],
    interactions: [
      start("$MUSTER"),
      wait(300),
      type("Evening Star\n"),
      key("down", { count: 11 }),
      key("enter"),
      waitFor({ prompt: true }),
    ],
  });
  const [p, digests] = [terminal(scene("")), []];
  for (const moreLoops of [0, 0, 4, 0, 12]) {
    busyCores(moreLoops);
    expect(await capture(p, "bubble-tea")).toContain("The ketch Evening Star is afloat");
    digests.push(createHash("sha1").update(p.bytes("t.gif")).digest("hex").slice(0, 8));
  }
  expect(digests).toEqual(Array(5).fill(digests[0]));
  // A blinking cursor is filmed as it happens, so only the text is the same.
  expect(await capture(terminal(scene("1")), "bubble-tea")).toContain("The ketch Evening Star is afloat");
});

test("btop fills the picture to its edge", async () => {
  const p = terminal({
    env,
    cols: 100,
    rows: 30,
    formats: ["gif", "png", "txt"],
    interactions: [start("btop"), waitFor({ text: "Total" }), wait(1000)],
  });
  expect(await capture(p, "btop")).toMatch(/cpu.*mem.*proc/s);
  expect((await still(p.out("t.png"))).hex(6, 200)).toBe("#000000");
});

test("chafa finds out by itself that it can draw pictures, and how large a cell is", async () => {
  const picture = await orange(160, 95);
  const p = terminal(
    { env, formats: ["png", "txt"], interactions: [run("chafa -s 20x5 a.png")] },
    { "a.png": picture },
  );
  expect(await capture(p, "chafa-probed")).toMatch(/^\$ chafa -s 20x5 a.png\s+\$$/);
  const { left, right } = (await still(p.out("t.png"))).find("#ff8800", 12);
  expect(right - left).toBe(160);
});
