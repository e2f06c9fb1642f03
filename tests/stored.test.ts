import { cpSync, readdirSync, readFileSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { describe, expect, test } from "vitest";
import { project, ROOT } from "./support/project.ts";

// Each folder holds a project, and the files that a released commit wrote for it.
const STORED = join(ROOT, "tests/stored");

const contentsOf = (folder) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => statSync(join(folder, name)).isFile())
    .map((name) => [name, readFileSync(join(folder, name), "base64")]);

describe.each(readdirSync(STORED))("files of %s", (version) => {
  function stored() {
    const p = project();
    cpSync(join(STORED, version), p.dir, { recursive: true });
    return p;
  }
  const names = readdirSync(join(STORED, version, "out")).sort();

  test("are current, and a capture leaves their bytes alone", async () => {
    const p = stored();
    const { status, stdout, stderr } = await p.run(["check", "--format", "json"]);
    expect(status, stderr).toBe(0);
    const current = JSON.parse(stdout).scenes.flatMap(({ unchanged }) => unchanged.map((path) => basename(path)));
    expect(current.sort()).toEqual(names);
    await p.capture();
    expect(contentsOf(p.path("out"))).toEqual(contentsOf(join(STORED, version, "out")));
  });

  test("are stale once the product has changed, with the text that they held", async () => {
    const p = stored();
    p.write("note.txt", "edited\n");
    const { status, stdout } = await p.run(["check", "--format", "json"]);
    expect(status).toBe(1);
    const errors = JSON.parse(stdout).scenes.map(({ error }) => error);
    for (const name of names) expect(errors.join()).toContain(`${name} is stale`);
    for (const error of errors) expect(error).toMatch(/-kept[\s\S]*\+edited/);
  });

  test("are stale once the config has changed", async () => {
    const p = stored();
    p.write("teasr.toml", `[font]\nsize = 20\n${readFileSync(p.path("teasr.toml"), "utf8")}`);
    const { stdout } = await p.run(["check", "--format", "json"]);
    for (const name of names.filter((one) => !one.endsWith(".txt"))) expect(stdout).toContain(`${name} is stale`);
  });
});
