import { cpSync, existsSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { film, still } from "./support/decode.ts";
import { project, ROOT } from "./support/project.ts";
import { freePort } from "./support/servers.ts";

test.each([
  ["fonts-and-cards", ["demo.png", "demo.gif", "demo-complete.png"]],
  ["one-shot", ["count.png"]],
  ["steps-and-actions", ["slideshow.gif", "slideshow.png", "greeting.png"]],
  ["uri-and-markdown", ["board.png", "notes.png", "notes-light.png", "pager.png"]],
])("runs Rust teasr's %s", async (name, files) => {
  const text = readFileSync(`${ROOT}/tests/dialects/${name}.toml`, "utf8").replaceAll("4731", await freePort());
  const p = project(undefined, { "tests/dialects/a.toml": text, "README.md": "# Notes\n\nSome text.\n" });
  cpSync(`${ROOT}/bench/workloads`, p.path("bench/workloads"), { recursive: true });
  const { scenes, warnings } = await p.capture(["-c", "tests/dialects/a.toml", "-o", "teasr-output"]);
  expect(scenes.flatMap((scene) => scene.files)).toEqual(files.map(p.out));
  expect(warnings.filter((warning) => !warning.includes("Iosevka"))).toEqual([]);
  if (name === "one-shot") expect((await still(p.out("count.png"))).height).toBe(35 * 19 + 61);
  if (name === "fonts-and-cards") expect((await film(p.out("demo.gif"))).duration).toBeLessThan(9000);
  if (name === "steps-and-actions") expect((await film(p.out("slideshow.gif"))).frames).toHaveLength(2);
});

test("runs a tape from the working directory, and its import", async () => {
  const tape = `Output out/demo.gif\nOutput golden.ascii\nSource tapes/look.tape\nEnv WHO world
    Hide Type "echo kept" Enter Show
    Type "sleep 0.4; echo hello $WHO; ls" Enter Wait Screenshot out/shot.png Sleep 1`;
  const p = project(undefined, {
    "tapes/demo.vhs": tape,
    "tapes/look.tape": 'Set Width 800\nSet Height 500\nSet Margin 20\nSet MarginFill "#674eff"\nSet WindowBar Colorful',
  });
  await p.capture(["-c", "tapes/demo.vhs"]);
  expect(readFileSync(p.path("golden.ascii"), "utf8")).toBe(
    "> echo kept\nkept\n> sleep 0.4; echo hello $WHO; ls\nhello world\ntapes\n>\n",
  );
  const shot = await still(p.path("out/shot.png"));
  expect([shot.size, shot.hex(19, 200), shot.hex(30, 200), (await film(p.path("out/demo.gif"))).size]).toEqual([
    [800, 500],
    "#674eff",
    "#171717",
    [800, 500],
  ]);

  const again = project((await p.run(["import", "tapes/demo.vhs"])).stdout);
  await again.capture();
  expect((await still(again.path("out/shot.png"))).size).toEqual(shot.size);
  expect(existsSync(again.path("golden.ascii"))).toBe(true);
});

test("points a tape's failure at its line", async () => {
  const p = project(undefined, { "a.tape": 'Type "x"\nWait+Screen@100ms /never/', "b.tape": "Require no-such-tool" });
  expect((await p.attempt(["-c", "a.tape"])).error).toMatch(/^a\.tape:2:1 .*waiting for \/never\//);
  expect((await p.attempt(["-c", "b.tape"])).error).toContain("needs `no-such-tool`");
});
