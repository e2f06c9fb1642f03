import { execFileSync } from "node:child_process";
import { readFileSync, rmSync } from "node:fs";
import { expect, test } from "vitest";
import { openPage } from "./support/browser.ts";
import { busyCores } from "./support/load.ts";
import { project, until } from "./support/project.ts";
import { html } from "./support/servers.ts";
import { line, run, snapshot, wait } from "./support/steps.ts";
import { terminal } from "./support/terminal.ts";

const written = ({ scenes }) =>
  scenes
    .flatMap(({ files, unchanged }) => files.filter((file) => !unchanged.includes(file)))
    .map((file) => file.replace(/.*\//, ""));

test("leaves a repository clean until one word changes, and then rewrites only that scene", async () => {
  const program = (word) =>
    `console.log("Usage: tool"); setTimeout(() => console.log("${word} ships"), Math.random() * 400)`;
  const p = project(undefined, {
    "package.json": '{ "name": "tool", "bin": "cli.js" }',
    "cli.js": program("moors"),
    "index.html": html("<h1>Home"),
  });
  const git = (...args) =>
    execFileSync("git", ["-c", "user.name=test", "-c", "user.email=test@localhost", ...args], {
      cwd: p.dir,
      encoding: "utf8",
    });
  await p.run(["init"]);
  await p.capture();
  for (const args of [
    ["init", "-q"],
    ["add", "."],
    ["commit", "-qm", "Pictures"],
  ])
    git(...args);
  const rest = busyCores();
  await p.capture();
  rest();
  expect(git("status", "--short")).toBe("");

  p.write("cli.js", program("sinks"));
  const { status, stderr } = await p.run(["check"]);
  expect([status, git("status", "--short")]).toEqual([1, " M cli.js\n"]);
  expect(stderr).toMatch(/scene "cli": cli\.gif is stale, cli\.png is stale.*-moors ships.*\+sinks ships/s);
  await p.capture();
  expect(git("status", "--short")).toBe(" M cli.js\n M showcase/cli.gif\n M showcase/cli.png\n");
});

test("keeps a fingerprint in every format, which counts the options and earlier screens", async () => {
  const formats = [
    "png",
    "jpg",
    "gif",
    "webp",
    "mp4",
    "webm",
    "svg",
    "txt",
    "cast",
    "frames",
    { output_type: "webp", still: true, quality: 50, suffix: "s" },
  ];
  const scene = {
    type: "terminal",
    name: "t",
    cols: 20,
    rows: 3,
    fps: 5,
    formats,
    interactions: [...line("cat word"), wait(300), run("clear"), snapshot()],
  };
  const p = project({ scenes: [scene] }, { word: "one\n" });
  expect(written(await p.capture())).toHaveLength(11);
  expect(written(await p.capture())).toEqual([]);
  p.write("word", "two\n");
  expect(written(await p.capture())).toEqual(["t.gif", "t.webp", "t.mp4", "t.webm", "t.svg", "t.cast", "t"]);
  p.write("teasr.toml", { scenes: [{ ...scene, formats: ["png", { output_type: "gif", quality: 50 }] }] });
  expect(written(await p.capture())).toEqual(["t.gif"]);
  expect(written(await p.capture(["--force"]))).toEqual(["t.png", "t.gif"]);
});

test("takes a command that exits a moment after its output for the same as one that exits at once", async () => {
  const p = terminal({ command: "sh say", formats: "gif" }, { say: "echo hi" });
  await p.capture();
  p.write("say", "echo hi; sleep 0.05");
  expect(written(await p.capture())).toEqual([]);
});

test("rewrites a film when a new rule hides its title, its caption or part of a reel", async () => {
  const part = { type: "file", path: "a.txt", formats: "gif" };
  const scenes = (redact, regions) => [
    { ...part, name: "title", title: "sam", redact },
    { ...part, name: "caption", interactions: [{ type: "caption", text: "sam" }], redact },
    { ...part, name: "plain" },
    { type: "reel", parts: "plain", formats: "gif", redact: { regions } },
  ];
  const p = project({ scenes: scenes({}, []) }, { "a.txt": "text" });
  await p.capture();
  p.write("teasr.toml", { scenes: scenes({ literals: "sam" }, [{ x: 0, y: 0, width: 50, height: 50 }]) });
  expect(written(await p.capture())).toEqual(["title.gif", "caption.gif", "reel.gif"]);
});

test("takes anti-aliasing noise for no change, and one character for a change, and reports it", async () => {
  const page = (shift, end) =>
    html(
      `<svg width=99 height=99><circle cx=${50 + shift} cy=50 r=40 /></svg><p style="color:#bbb;font-size:11px">Total 1${end}5`,
    );
  const nasty = `</pre><script>document.title="x"</script>&"`;
  const scenes = [
    { type: "file", path: "a.html", color_scheme: ["light", "dark"], viewport: { width: 200, height: 200 } },
    { type: "terminal", name: "bad", interactions: [run(`echo '${nasty}'; false`)] },
    { type: "file", path: "a.html", name: "broken", interactions: [{ type: "eval", script: "nope()" }] },
  ];
  const p = project({ scenes }, { "a.html": page(0, ".") });
  await p.attempt(["--scenes", "a"]);
  p.write("a.html", page(0.08, "."));
  expect(written(await p.attempt(["--scenes", "a"]))).toEqual([]);
  p.write("a.html", page(0, ","));
  expect(written(await p.attempt(["--report", "report"]))).toEqual(["a-light.png", "a-dark.png"]);

  rmSync(p.out(), { recursive: true });
  const report = await openPage(p.path("report/index.html"));
  expect(await report.locator("figcaption").allTextContents()).toEqual([
    "Before",
    "After",
    "Difference",
    "Before",
    "After",
    "Difference",
  ]);
  expect(
    await report.evaluate(() =>
      Promise.all(
        [...document.images].map((image) =>
          Object.assign(image, { loading: "eager" })
            .decode()
            .then(() => image.naturalWidth),
        ),
      ),
    ),
  ).toEqual([1000, ...Array(6).fill(200)]);
  expect([await report.title(), await report.locator("pre").first().textContent()]).toEqual([
    "teasr report",
    expect.stringContaining(nasty),
  ]);
  expect(await report.locator("#snippet").textContent()).toMatch(
    /<picture>.*dark.*"teasr-output\/a-dark\.png".*src="teasr-output\/a-light\.png"/s,
  );
  expect(readFileSync(p.path("report/summary.md"), "utf8")).toMatch(
    /2 of 4 scenes.*### bad failed.*\| a-light\.png \| changed \|/s,
  );
  expect((await p.run(["check", "--scenes", "a-dark"])).stderr).toContain("a-dark.png is missing");
  expect(p.outputs()).toEqual([]);
});

test("gives a README's markup the width that a sharp picture is meant for", async () => {
  const p = terminal({ command: "true", cols: 20, scale: 2, formats: "png" });
  await p.capture(["--report", "report"]);
  expect(readFileSync(p.path("report/summary.md"), "utf8")).toContain('src="teasr-output/t.png" width="200"');
});

test("shards scenes into even, disjoint shares, and runs jobs side by side", async () => {
  // Each of the first two waits for the other, so they end only if they run together.
  const meet = (own, other) => ({
    type: "terminal",
    name: own,
    formats: "txt",
    command: `touch ${own}; until [ -e ${other} ]; do sleep .05; done`,
  });
  const p = project({
    scenes: [
      meet("a", "b"),
      meet("b", "a"),
      ...["c", "d", "e"].map((name) => ({ type: "terminal", name, formats: "txt", command: "true" })),
    ],
  });
  expect((await p.capture(["--jobs", "2"])).scenes.map(({ name }) => name).join("")).toBe("abcde");
  const shares = await Promise.all(
    ["1/2", "2/2", "6/6"].map(async (shard) =>
      (await p.capture(["--shard", shard])).scenes.map(({ name }) => name).join(""),
    ),
  );
  expect(shares).toEqual(["ace", "bd", ""]);
});

test("watches, and captures again only the scenes affected", async () => {
  const scenes = ["a", "b"].map((name) => ({ type: "file", path: `${name}.js`, formats: "txt" }));
  const p = project({ scenes }, { "a.js": "1", "b.js": "2" });
  const { child, done, result } = p.start(["showme", "--watch"]);
  const rounds = (count) => until(() => result.stderr.split("watching for changes").length - 1).toBe(count);
  await rounds(1);
  p.write("b.js", "3");
  await rounds(2);
  p.write("teasr.toml", "[[scenes");
  await until(() => result.stderr).toContain("teasr.toml:1:");
  p.write("teasr.toml", { scenes: [{ ...scenes[0], title: "new" }, scenes[1]] });
  await rounds(3);
  child.kill("SIGINT");
  expect([(await done).status, result.stderr.match(/(?<=capturing )\w/g), p.text("b.txt")]).toEqual([
    130,
    ["a", "b", "b", "a"],
    "1  3\n",
  ]);
});
