import { cpSync, readdirSync, readFileSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { describe, expect, test } from "vitest";
import { otherFonts } from "./support/fonts.ts";
import { project, ROOT } from "./support/project.ts";
import { serve } from "./support/servers.ts";

// Each folder holds a project, and the files that a released commit wrote for it.
const STORED = join(ROOT, "tests/stored");

const contentsOf = (folder) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => statSync(join(folder, name)).isFile())
    .map((name) => [name, readFileSync(join(folder, name), "base64")]);

describe.each(readdirSync(STORED).filter((name) => name.startsWith("fingerprint-")))("files of %s", (version) => {
  function stored() {
    const p = project();
    cpSync(join(STORED, version), p.dir, { recursive: true });
    return p;
  }
  const names = readdirSync(join(STORED, version, "out")).sort();

  test("are current, and a capture leaves their bytes alone", async () => {
    const p = stored();
    const current = (await p.capture()).scenes.flatMap(({ unchanged }) => unchanged.map((path) => basename(path)));
    expect(current.sort()).toEqual(names);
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

describe("files of pages", () => {
  const folder = join(STORED, "pages");
  const page = readFileSync(join(folder, "index.html"), "utf8");
  const pictures = readdirSync(join(folder, "out")).filter((name) => name !== "api.har");

  /** The server has no API, so only the HAR file can answer the page's call. */
  async function stored(html) {
    const [p, site] = [project(), await serve({ "/": html })];
    cpSync(folder, p.dir, { recursive: true });
    p.write("teasr.toml", readFileSync(p.path("teasr.toml"), "utf8").replace("http://127.0.0.1:8000", site.url));
    return { p, site };
  }

  test.each([
    ["check", "this machine's fonts", () => ({})],
    ["showme", "other fonts", otherFonts],
  ])("are current for `%s` with %s, which replays the HAR and rewrites nothing", async (command, _, optionsFor) => {
    const { p, site } = await stored(page);
    const { status, stdout, stderr } = await p.run([command, "--format", "json"], optionsFor(p));
    expect(status, stderr).toBe(0);
    const { scenes } = JSON.parse(stdout);
    expect(scenes.flatMap(({ unchanged }) => unchanged.map((path) => basename(path))).sort()).toEqual(pictures.sort());
    expect(site.requests.map(({ url }) => url)).not.toContain("/api/ships");
    expect(contentsOf(p.path("out"))).toEqual(contentsOf(join(folder, "out")));
  });

  test("are stale once the page has changed, with the text that they held, also with other fonts", async () => {
    const { p } = await stored(page.replace("kept", "edited"));
    const { status, stdout } = await p.run(["check", "--format", "json"], otherFonts(p));
    expect(status).toBe(1);
    const errors = JSON.parse(stdout).scenes.map(({ error }) => error);
    for (const name of pictures) expect(errors.join()).toContain(`${name} is stale`);
    for (const error of errors) expect(error).toMatch(/-The note is kept[\s\S]*\+The note is edited/);
  });
});
