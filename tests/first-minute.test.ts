import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { film, still } from "./support/decode.ts";
import { project } from "./support/project.ts";
import { freePort, html, serve, serverScript } from "./support/servers.ts";

test("init finds a dev script and its port, and never overwrites without --force", async () => {
  const port = await freePort();
  const p = project(undefined, {
    "package.json": `{ "scripts": { "dev": "PORT=${port} node server.cjs ${port}" } }`,
    "server.cjs": serverScript(),
    "README.md": "# Hi",
  });
  await p.run(["init"]);
  await p.capture();
  expect((await still(p.path("showcase/home.png"))).has("#008080")).toBe(true);
  const before = readFileSync(p.path("teasr.toml"), "utf8");
  expect([(await p.run(["init", "markdown"])).status, readFileSync(p.path("teasr.toml"), "utf8")]).toEqual([1, before]);
  await p.run(["init", "markdown", "--force"]);
  expect(readFileSync(p.path("teasr.toml"), "utf8")).toContain('path = "README.md"');
  expect((await p.run(["init", "--list"])).stdout).toMatch(/^terminal.*\nweb.*\nmarkdown/);
  const unknown = project(undefined, { "package.json": '{ "scripts": { "dev": "make site" } }', "index.html": "" });
  expect((await unknown.run(["init"])).stderr).toContain('the port of the "dev" script is not known');
});

test("shot takes a URL, a file, standard input or a command", async () => {
  const { url } = await serve({
    "/a": html(
      "<script>setTimeout(() => document.body.innerHTML = '<p id=p style=\"width:70px;height:20px;background:red\">', 900)</script>",
    ),
  });
  const p = project(undefined, { "a.py": "x = 1\ny = 2" });
  await p.run(["shot", `${url}/a`, "--wait-for", "#p", "--selector", "#p", "-o", "pics/a.png"]);
  await p.run(["shot", "-", "--viewport", "300x200"], { input: "<body style='background:blue'>é" });
  await p.run(["shot", "a.py", "--lines", "2", "-o", "code.txt"]);
  await p.run(["shot", "--cols", "30", "-o", "out.txt", "--", "printf", "%s|", "a b", "$HOME'"]);
  await p.run(["shot", "-o", "out.gif", "--", "echo hi"]);
  const [element, piped] = [await still(p.path("pics/a.png")), await still(p.path("shot.png"))];
  expect([element.size, piped.size, piped.hex(99, 99)]).toEqual([[70, 20], [300, 200], "#0000ff"]);
  expect(["code.txt", "out.txt"].map((name) => readFileSync(p.path(name), "utf8"))).toEqual([
    "2  y = 2\n",
    "a b|$HOME'|\n",
  ]);
  expect((await film(p.path("out.gif"))).frames).toHaveLength(1);
});

test.each([
  [["a.py", "--full-page"], 2, /^error: --full-page: .*does nothing for source code/],
  [["a.py", "--cols", "30"], 2, /^error: --cols is not for a file/],
  [["a.py", "-o", "a.bmp"], 2, /^error: --output: .*use "png"/],
  [["gone.py"], 1, /^scene "gone": .*does not exist/m],
])("shot %j speaks of its flags, and of no config", async (args, status, message) => {
  const result = await project(undefined, { "a.py": "x" }).run(["shot", ...args]);
  expect(result).toMatchObject({ status, stderr: expect.stringMatching(message) });
  expect(result.stderr).not.toContain("(scene)");
});

test("completes commands and flags in bash, zsh and fish", async () => {
  const p = project();
  const [bash, zsh, fish] = await Promise.all(
    ["bash", "zsh", "fish"].map(async (shell) => (await p.run(["completions", shell])).stdout),
  );
  const output = (shell, script) => execFileSync(shell, ["-c", script], { encoding: "utf8", cwd: p.dir });
  const ask = `COMP_WORDS=(teasr term wait --pa); COMP_CWORD=3; _teasr; echo $COMPREPLY`;
  expect(output("bash", `${bash}\n${ask}`)).toBe("--pattern\n");
  expect(output("zsh", `autoload -U compinit; compinit -D -u\n${zsh}\necho $_comps[teasr]`)).toContain("_teasr");
  expect(output("fish", `${fish}\ncomplete -C 'teasr showme --sha'`)).toMatch(/^--shard/);
});

test("doctor says what is missing, and how to get it", async () => {
  const { status, stdout } = await project().run(["doctor"], { env: { TEASR_FFMPEG: "/missing" } });
  expect([status, stdout]).toEqual([1, expect.stringMatching(/✓ browser.*\n✗ ffmpeg.*TEASR_FFMPEG.*\n✓ Xvfb/)]);
});
