import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { film, still } from "../../../tests/support/decode.ts";
import { project } from "../../../tests/support/project.ts";
import { key, type, wait } from "../../../tests/support/steps.ts";

const XTERM = "xterm -T probe -bg '#204080' -geometry 30x8 -e sh";
const screens = (scenes, files = {}) =>
  project(
    { viewport: { width: 500, height: 300 }, scenes: scenes.map((scene) => ({ type: "screen", ...scene })) },
    files,
  );

/** A display that stands in for the user's own. */
async function desktop() {
  const xvfb = spawn("Xvfb", ["-displayfd", "1", "-screen", "0", "640x480x24", "-nolisten", "tcp", "-noreset"]);
  onTestFinished(() => void xvfb.kill());
  return { DISPLAY: `:${String((await once(xvfb.stdout, "data"))[0]).trim()}` };
}

test("captures an app on a private display, with or without `&` and `window`, and ends it", async () => {
  const p = screens([
    { setup: XTERM, window: "PROBE" },
    { setup: `sleep 0.5; ${XTERM} &`, window: "xterm" },
    { setup: `${XTERM} &` },
    { setup: XTERM, region: { x: 10, y: 20, width: 150, height: 60 } },
  ]);
  const { scenes } = await p.capture();
  const pictures = await Promise.all(scenes.map(({ files }) => still(files[0])));
  for (const picture of pictures) expect(picture.find("#204080").count).toBeGreaterThan(5000);
  // The frame's outline adds a pixel on each side.
  expect(pictures.map(({ width }) => width - 2)).toEqual([184, 184, 500, 150]);
  expect(p.survivors()).toEqual([]);
});

test("types, presses keys and clicks on a private display, and films it at true times", async () => {
  const app = String.raw`printf '\033[?1000h'; stty raw -echo; dd bs=1 count=12 of=got 2>/dev/null; printf '\033[41m\033[2J'; sleep 9`;
  const steps = [type("aB"), key(["ctrl-a", "up"]), wait(1000), { type: "click", x: 20, y: 20 }, wait(500)];
  const p = screens(
    [
      {
        setup: "xterm -T probe -bg white -geometry 30x8 -e sh app.sh",
        window: "probe",
        formats: ["gif"],
        interactions: steps,
      },
    ],
    { "app.sh": `echo ready; ${app}` },
  );
  await p.capture();
  expect(readFileSync(p.path("got"), "latin1")).toBe('aB\x01\x1b[A\x1b[M $"');
  expect((await film(p.out("screen.gif"))).frames.find((frame) => frame.has("#cd0000")).start).toBeGreaterThan(1400);
});

test("captures a window that it did not start, sends it nothing, and leaves it running", async () => {
  const env = await desktop();
  const p = screens([{ window: "probe", interactions: [type("exit\n")] }, { name: "all" }]);
  const app = spawn("sh", ["-c", `exec ${XTERM}`], { env: { ...process.env, ...env } });
  onTestFinished(() => void app.kill());
  const { stderr, warnings } = await p.capture(["--verbose"], { env });
  expect((await still(p.out("screen.png"))).has("#204080")).toBe(true);
  expect(stderr).toContain("does not type or click on your own desktop");
  expect(warnings).toEqual([expect.stringContaining("may show private things")]);
  expect(execFileSync("ps", ["-o", "state=", "-p", `${app.pid}`], { encoding: "utf8" })).toMatch(/[SR]/);
});

test("warns of a capture that is all one colour", async () => {
  const { warnings } = await screens([{ region: { x: 0, y: 0, width: 99, height: 99 } }]).capture([], {
    env: await desktop(),
  });
  expect(warnings).toEqual([expect.stringMatching(/all one colour.*may not have drawn/)]);
});

test("explains a missing window, display or region, and a failed setup", async () => {
  const cases = [
    [{ setup: XTERM, window: "other", scene_timeout: 3 }, /no window has "other".*There are: "probe" \(XTerm\)/],
    [{ setup: XTERM, display: 3 }, /no display 3/],
    [
      { setup: XTERM, region: { x: 400, y: 0, width: 200, height: 9 } },
      /reaches outside the display, which is 500x300/,
    ],
    [{ setup: "echo oops; exit 4" }, /"setup" exited with status 4.*oops/s],
  ];
  const p = screens(cases.map(([scene]) => scene));
  expect((await p.attempt()).scenes.map(({ error }) => error)).toEqual(
    cases.map(([, message]) => expect.stringMatching(message)),
  );
  expect(p.survivors()).toEqual([]);
});
