import { existsSync, readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { film, still } from "./support/decode.ts";
import { pdfOf } from "./support/pdf.ts";
import { project } from "./support/project.ts";
import { freePort, html, isOpen, serverScript } from "./support/servers.ts";
import { click, line, run, snapshot, wait } from "./support/steps.ts";

const echo = (name, more = {}) => ({ type: "terminal", name, command: `echo ${name}`, ...more });

test("captures all four kinds of scene around a dev server, from a subfolder", async () => {
  const port = await freePort();
  const page = html(
    `<body style="background:#008080"><button onclick="document.body.style.background='#ffa500'">Go</button>`,
  );
  const p = project(
    {
      server: { command: `node server.cjs ${port}`, url: `http://localhost:${port}` },
      output: { formats: ["png", "gif", "mp4"] },
      viewport: { width: 400, height: 300 },
      scenes: [
        { type: "terminal", name: "term", interactions: [...line("printf '\\e[42m   \\e[m\\n'"), wait(500)] },
        { type: "web", url: "/", interactions: [wait(500), click("button")] },
        { type: "file", path: "report.pdf", page: 2 },
        {
          type: "screen",
          setup: "xterm -T probe -bg '#204080' -geometry 30x8 -e sh",
          window: "probe",
          interactions: [wait(300)],
        },
      ],
    },
    { "server.cjs": serverScript(page), "report.pdf": pdfOf(["1 0 0", "0 0 1"]), "deep/er/.keep": "" },
  );
  const { stderr } = await p.capture([], { cwd: "deep/er" });

  for (const [name, color] of Object.entries({
    term: "#50fa7b",
    index: "#ffa500",
    report: "#0000ff",
    screen: "#204080",
  })) {
    expect((await still(p.out(`${name}.png`))).find(color).count, name).toBeGreaterThan(300);
    expect((await film(p.out(`${name}.gif`))).last.find(color).count, name).toBeGreaterThan(300);
    expect((await film(p.out(`${name}.mp4`))).last.find(color, 6).count, name).toBeGreaterThan(100);
  }
  expect((await film(p.out("index.gif"))).frames[0].hex(200, 200)).toBe("#008080");
  expect(stderr).toMatch(/term\.gif +[\d.]+ KB/);
  expect(p.outputs()).toHaveLength(12);
  expect(await isOpen(port)).toBe(false);
  expect(p.survivors()).toEqual([]);
  expect(readdirSync(p.temp)).toEqual([]);
});

test("writes a terminal's PNG and GIF with no browser and no ffmpeg", async () => {
  const p = project({ scenes: [echo("a", { formats: ["png", "gif"] })] });
  await p.capture([], { env: { TEASR_BROWSER: "/missing", TEASR_FFMPEG: "/missing" } });
  expect(p.outputs()).toEqual(["a.gif", "a.png"]);
});

test("lets flags beat the file", async () => {
  const p = project({
    fps: 10,
    scenes: [
      echo("a"),
      {
        type: "terminal",
        name: "B",
        formats: [{ output_type: "gif", width: 200 }, "txt"],
        interactions: [run("true")],
      },
    ],
  });
  await p.capture(["--scenes", "b", "--formats", "gif,png", "--seconds", "4", "-o", "new/deep"]);
  expect(readdirSync(p.path("new/deep"))).toEqual(["B.gif", "B.png"]);
  expect(await film(p.path("new/deep/B.gif"))).toMatchObject({ width: 200, duration: 4000 });
});

test("numbers default names, writes named snapshots, and warns of a key that does nothing", async () => {
  const scene = { type: "terminal", formats: ["txt"] };
  const p = project({
    scenes: [
      { ...scene, interactions: [run("echo 1"), snapshot({ name: "one" }), run("echo 2")] },
      { ...scene, command: "true", prompt: "> " },
    ],
  });
  expect((await p.capture()).warnings).toEqual([expect.stringContaining('"prompt" does nothing')]);
  expect(p.outputs()).toEqual(["recording-2.txt", "recording-one.txt", "recording.txt"]);
  expect(p.text("recording-one.txt")).toBe("$ echo 1\n1\n$\n");
});

test("keeps a failed scene's old files, and runs the rest", async () => {
  const p = project(
    { scenes: [{ type: "terminal", name: "bad", interactions: [run("false")] }, echo("good")] },
    { "teasr-output/bad.png": "old" },
  );
  const { status, scenes } = await p.attempt();
  expect([status, ...scenes.map((scene) => scene.status)]).toEqual([1, "failed", "ok"]);
  expect(p.outputs()).toEqual(["bad.png", "good.png"]);
  expect(p.text("bad.png")).toBe("old");
});

test("says nothing with --quiet, and names skipped steps with --verbose", async () => {
  const p = project({ scenes: [{ type: "terminal", interactions: [{ type: "goto", url: "/" }] }] });
  expect(await p.run(["showme", "--quiet"])).toEqual({ status: 0, stdout: "", stderr: "" });
  expect((await p.run(["run", "--verbose"])).stderr).toContain("step 1 (goto) is skipped");
});

test("validates without running anything, and warns of a missing file", async () => {
  const p = project({ scenes: [echo("a", { command: "touch ran" }), { type: "file", path: "later.html" }] });
  const { status, stderr } = await p.run(["validate"]);
  expect(status).toBe(0);
  expect(stderr).toMatch(/warning: .*later\.html does not exist/);
  expect(existsSync(p.path("ran"))).toBe(false);
});

test("prints its version, and exits with 2 on wrong usage", async () => {
  const p = project();
  expect((await p.run(["-V"])).stdout).toMatch(/^teasr \d+\.\d+\.\d+\n$/);
  for (const args of [["frobnicate"], ["showme", "--fps", "61"], ["showme", "--formats", "bmp"]])
    expect((await p.run(args)).status).toBe(2);
});

describe("fails with one clear message", () => {
  test.each([
    ["no config", undefined, /^error: no teasr\.toml in .* or any folder above/],
    ["an invalid config", "[[scenes]\n", /^teasr\.toml:1:\d+/],
    [
      "no browser",
      { scenes: [{ type: "file", path: "a.html" }] },
      /TEASR_BROWSER names \/missing/,
      { TEASR_BROWSER: "/missing" },
    ],
    [
      "the run's timeout",
      { scenes: [echo("a", { command: "sleep 99" })] },
      /--timeout of 1500 ms/,
      {},
      ["--timeout", "1500"],
    ],
  ])("for %s", async (_, config, message, env = {}, args = []) => {
    const p = project(config, { "a.html": "<p>a" });
    const { status, stderr } = await p.attempt(args, { env });
    expect(stderr).toMatch(message);
    expect([status, p.outputs(), p.survivors(), readdirSync(p.temp)]).toEqual([1, [], [], []]);
  });

  test("for each scene that lacks a file, a page, a display, a program or time", async () => {
    const cases = [
      [{ type: "file", path: "gone.html" }, /gone\.html does not exist/],
      [{ type: "file", path: "b.pdf", page: 2 }, /has 1 page, so "page" cannot be 2/],
      [{ type: "screen", virtual: false }, /there is no display/],
      [echo("video", { formats: ["png", "mp4"] }), /TEASR_FFMPEG names \/missing/],
      [echo("slow", { command: "sleep 99", scene_timeout: 1 }), /timed out, 1 s beyond/],
    ];
    const p = project({ scenes: cases.map(([scene]) => scene) }, { "b.pdf": pdfOf(["1 0 0"]) });
    const { status, stderr, scenes } = await p.attempt([], { env: { TEASR_FFMPEG: "/missing" } });
    expect(scenes.map(({ error }) => error)).toEqual(cases.map(([, message]) => expect.stringMatching(message)));
    for (const { error } of scenes) expect(stderr).toContain(error);
    expect([status, p.outputs(), p.survivors(), readdirSync(p.temp)]).toEqual([1, [], [], []]);
  });
});

test("films a shell script line by line, and keeps the last versions of its file", async () => {
  const script = (word) => `#!/bin/sh\nset -eu\n# Say it\nfor x in ${word}; do\n\techo "$x!"\ndone\nexit 0\n`;
  const p = project({
    output: { history: 2 },
    scenes: [{ type: "terminal", name: "a", script: "a.sh", formats: ["txt"] }],
  });
  for (const word of ["one", "two", "three", "four"]) {
    p.write("a.sh", script(word));
    await p.capture();
  }
  expect(p.text("a.txt")).toBe('$ # Say it\n$ for x in four; do\n>       echo "$x!"\n> done\nfour!\n$\n');
  const kept = p.outputs().filter((name) => name.startsWith(".history/"));
  expect(kept.map((name) => /\w+(?=!\n)/.exec(p.text(name))[0])).toEqual(["two", "three"]);
});

test.each(["bash", "zsh"])("a script in %s fails where it would by itself, and keeps its tabs", async (shell) => {
  const scripts = {
    pipe: "set -euo pipefail\nfalse | cat\ntouch ran",
    unset: "set -eu\n\necho $UNSET_TARGET\ntouch ran",
    loop: "set -e\nfor x in false true; do\n  $x\ndone\ntouch ran",
    guarded: "set -eux\n[ -f nope ] && echo yes\ncat > tabs <<END\n\ta\tb\nEND",
    lenient: "false\n# fine\ntrue",
  };
  const p = project(
    {
      scenes: Object.keys(scripts).map((name) => ({
        type: "terminal",
        name,
        shell,
        script: `${name}.sh`,
        formats: ["txt"],
      })),
    },
    Object.fromEntries(Object.entries(scripts).map(([name, text]) => [`${name}.sh`, text])),
  );
  const at = (place) => expect.stringContaining(`the command at ${place} ended with status 1`);
  expect((await p.attempt()).scenes.map(({ error, warnings }) => error ?? warnings)).toEqual([
    at("pipe.sh:2"),
    at("unset.sh:3"),
    at("loop.sh:2"),
    [],
    [at("lenient.sh:1")],
  ]);
  expect([existsSync(p.path("ran")), readFileSync(p.path("tabs"), "utf8")]).toEqual([false, "\ta\tb\n"]);
  expect(p.text("guarded.txt")).toMatch(/^\$ \[ -f nope \] && echo yes\n\$ cat/);
});
