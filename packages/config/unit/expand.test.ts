import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, relative } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { formatDiagnostic } from "../src/diagnostics/diagnostic.ts";
import { loadConfig } from "../src/load.ts";
import { selectScenes } from "../src/select.ts";
import { catalog, fromToml, mistakesOf } from "./support.ts";

const SERVER = '[server]\nurl = "http://localhost:1"\n';
const LANGUAGES = `[variants.lang]
en = { locale = "en-US", vars = { users = "Users" } }
de = { locale = "de-DE", vars = { users = "Benutzer" } }
`;
const web = (keys = "") => `[[scenes]]\ntype = "web"\n${keys}\n`;
const namesOf = ({ scenes }) => scenes.map(({ name }) => name);
const warningsOf = async (text) => (await (await fromToml(text)).warnings()).map(formatDiagnostic).join("\n");

/** Loads the teasr.toml among `files`. Paths come back from its folder. */
function onDisk(files, overrides?) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "teasr-test-")));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  const loading = loadConfig(join(folder, "teasr.toml"), catalog, overrides?.(folder));
  const mistakes = async () => (await mistakesOf(loading)).replaceAll(`${relative(".", folder)}/`, "");
  return { loading, mistakes, short: (path) => relative(folder, path) };
}

describe("defaults and presets", () => {
  test("take effect in the order top level, presets, scene, variant, flags", async () => {
    const levels = ["top", "a", "b", "own", "variant"];
    for (const last of levels) {
      const set = (level) =>
        levels.indexOf(level) <= levels.indexOf(last)
          ? `fps = ${levels.indexOf(level) + 1}\nselector = "#${level}"\n`
          : "";
      const text = `${set("top")}${SERVER}[presets.a]\n${set("a")}[presets.b]\n${set("b")}[variants.v.one]\n${set("variant")}${web(`preset = ["a", "b"]\nvariants = "v"\n${set("own")}`)}`;
      const [scene] = (await fromToml(text)).scenes;
      expect([scene.timing.fps, ...scene.page.selector]).toEqual([levels.indexOf(last) + 1, `#${last}`]);
      expect((await fromToml(text, { fps: 9 })).scenes[0].timing.fps).toBe(9);
    }
  });

  test("merge tables by key, and add up what hides, mocks or masks", async () => {
    const { scenes } = await fromToml(`
hide = ".top"
style = "a{}"
auth = { headers = { a = "1" } }
mock = [{ url = "/top", status = 200 }]
redact = { literals = ["top"] }
${SERVER}
[presets.p]
look = { frame = "browser", margin = 5 }
redact = { literals = ["preset"] }
${web(`preset = "p"\nhide = [".own"]\nstyle = "b{}"\nauth = { headers = { b = "2" } }\nlook = { margin = 7 }\nmock = [{ url = "/own", status = 200 }]\nredact = { literals = "own" }`)}
${web(`preset = "p"\nhide = []\nmock = []\nredact = { literals = [] }`)}`);
    expect(scenes[0]).toMatchObject({
      page: { hide: [".top", ".own"], style: "a{}\nb{}", mocks: [{ url: "/own" }, { url: "/top" }] },
      auth: { headers: { a: "1", b: "2" } },
      look: { frame: "browser", margin: 7 },
      redact: { literals: ["top", "preset", "own"] },
    });
    expect(scenes[1]).toMatchObject({ page: { hide: [], mocks: [] }, redact: { literals: ["top", "preset"] } });
  });

  test("are left out of a scene that has no use for them", async () => {
    const text = `fonts = "bundled"\nselector = "main"\npadding = 8\n${SERVER}
[presets.p]
locale = "de-DE"
viewport = "desktop"
redact = { selectors = [".key"] }
audio = { file = "package.json" }
[[scenes]]
type = "terminal"
preset = "p"
[[scenes]]
type = "file"
path = "package.json"
preset = "p"
${web("clip = { x = 0, y = 0, width = 5, height = 5 }")}`;
    const { scenes } = await fromToml(text);
    expect([scenes[1].page.selector, scenes[2].page.selector, scenes[2].page.hasBundledFonts]).toEqual([
      undefined,
      undefined,
      true,
    ]);
    expect(await warningsOf(text)).toBe("");
  });

  test("leave a scene's fingerprint as it would be if it were written out", async () => {
    const plain = `${SERVER}${web('name = "a"\nfonts = "bundled"\nscale = 2\ninteractions = [{ type = "click", text = "Go" }]')}`;
    const shared = `fonts = "bundled"\nvars = { unused = 1 }\n${SERVER}[hooks]\nbefore_each = "true"
[presets.p]\ntype = "web"\nscale = 2\n[steps]\ngo = [{ type = "click", text = "{{word}}" }]
[[scenes]]\nname = "a"\npreset = "p"\ninteractions = [{ type = "use", steps = "go", with = { word = "Go" } }]`;
    expect((await fromToml(shared)).scenes[0].script).toBe((await fromToml(plain)).scenes[0].script);
  });

  test("run the file's hooks outside a scene's own, and a joint reel's parts' once", async () => {
    const { scenes } = await fromToml(`${SERVER}[hooks]\nbefore_each = "a"\nafter_each = "z"
${web('name = "one"\nhooks = { before_each = ["b"], after_each = "y" }')}${web('name = "two"\nhooks = { before_each = "c", after_each = "x" }')}
[[scenes]]\ntype = "reel"\nparts = ["one", "two"]\ntogether = true
[[scenes]]\ntype = "reel"\nparts = ["one", "two"]`);
    const commands = ({ hooks }) => [...hooks.before_each, ...hooks.after_each].map(({ command }) => command).join("");
    expect(scenes.map(commands)).toEqual(["abyz", "acxz", "abcxyz", ""]);
  });
});

describe("variants", () => {
  const text = `${SERVER}${LANGUAGES}
${web('name = "{{lang}}/user"\nvariants = ["lang"]\ncolor_scheme = ["light", "dark"]\ninteractions = [{ type = "click", text = "{{ users }}" }]')}
${web('name = "home"\nvariants = ["lang"]')}${web('variants = ["lang"]')}${web('variants = ["lang"]')}
[[scenes]]\ntype = "reel"\nname = "both"\nparts = ["user", "home"]\nvariants = "lang"\ncolor_scheme = "dark"`;

  test("go into the name where it holds them, and else after it", async () => {
    const config = await fromToml(text);
    expect(namesOf(config).join(" ")).toBe(
      "en/user-light en/user-dark de/user-light de/user-dark home-en home-de index-en index-de index-2-en index-2-de both-en both-de",
    );
    expect(config.scenes[2]).toMatchObject({ page: { locale: "de-DE" }, steps: [{ text: "Benutzer" }] });
  });

  test("are chosen together or alone, and a reel gets those of its own", async () => {
    const { scenes } = await fromToml(text);
    const count = (name) => selectScenes(scenes, [name]).length;
    expect(["user", "{{lang}}/user", "de/user", "de/user-dark", "home", "home-de"].map(count)).toEqual([
      4, 4, 2, 1, 2, 1,
    ]);
    expect(scenes.at(-1).parts.map(({ name }) => name)).toEqual(["de/user-dark", "home-de"]);
  });

  test("fill in top-level keys, hooks and the paths of their own files", async () => {
    const { loading } = onDisk({
      "teasr.toml": `vars = "locales/{{lang}}.json"\nlook = { watermark = { text = "{{menu.items.1}}" } }\n${SERVER}
[hooks]\nbefore_each = "reset {{lang}}"\n[variants.lang]\nde = {}\n${web('variants = "lang"')}`,
      "locales/de.json": '\ufeff{ "menu": { "items": ["a", "{{lang}} b"], "none": null } }',
    });
    const [{ look, hooks }] = (await loading).scenes;
    expect([look.watermark.text, hooks.before_each[0].command]).toEqual(["{{lang}} b", "reset de"]);
  });
});

describe("shared steps", () => {
  test("nest, with their own variables, and take over hidden", async () => {
    const { scenes } = await fromToml(`vars = { who = "nobody" }\n${SERVER}[steps]
inner = [{ type = "click", text = "{{who}} {{where}}" }]
outer = [{ type = "use", steps = "inner", with = { where = "at {{who}}'s" } }, { type = "wait", duration = "{{ms}}" }]
${web(`interactions = [{ type = "use", steps = "outer", with = { who = "Ada", ms = 5 }, hidden = true }, { type = "click", text = "{{who}}" }]`)}`);
    expect(scenes[0].steps).toMatchObject([
      { number: 1, text: "Ada at Ada's", hidden: true },
      { number: 2, duration: 5, hidden: true },
      { number: 3, text: "nobody", hidden: false },
    ]);
  });

  test("are reported once, at their own line, with the use and the variant that led there", async () => {
    const scene = web('variants = "lang"\ninteractions = [{ type = "use", steps = "open" }]');
    expect(
      await mistakesOf(
        fromToml(`${SERVER}[steps]\nopen = [{ type = "click", selctor = "a" }]\n${LANGUAGES}${scene}${scene}`),
      ),
    ).toBe(
      `teasr.toml:4:27  unknown key "selctor" in step 1 of scene 1
4 │ open = [{ type = "click", selctor = "a" }]
  │                           ^^^^^^^ did you mean "selector"?
  ╰ used at teasr.toml:11, in the variant "en"`,
    );
  });
});

describe("included files", () => {
  test("bring scenes and settings, and paths start from each", async () => {
    const { loading, short } = onDisk({
      "teasr.toml": `include = ["*.toml", "docs/**/*.toml"]\n${SERVER}${web('name = "main"\npreset = "p"')}`,
      "common.toml": 'scale = 2\ninit_script = "a.js"',
      "docs/b.toml": `fps = 5\n[presets.p]\ninit_script = "b.js"\n[hooks]\nbefore_each = "./reset"\n${web('name = "b"\ninteractions = [{ type = "exec", command = "x" }]')}`,
      "docs/deep/c.toml": 'include = "../b.toml"\n[[scenes]]\ntype = "terminal"\nname = "c"',
    });
    const config = await loading;
    const [b, c, main] = config.scenes;
    expect([namesOf(config), config.files.map(short)]).toEqual([
      ["b", "c", "main"],
      ["common.toml", "docs/b.toml", "docs/deep/c.toml"],
    ]);
    expect([b.steps[0].folder, b.hooks.before_each[0].folder, c.cwd, ...main.page.initScripts].map(short)).toEqual([
      "docs",
      "docs",
      "docs/deep",
      "a.js",
      "docs/b.js",
    ]);
    expect(config.scenes.map(({ scale, timing, hooks }) => [scale, timing.fps, hooks.before_each.length])).toEqual([
      [2, 5, 1],
      [2, 25, 0],
      [2, 25, 0],
    ]);
  });

  test.each([
    [{ "a.toml": 'include = "teasr.toml"' }, /^a.toml:1:11 +teasr.toml includes itself/],
    [{}, /^teasr.toml:1:11 +no file matches a.toml/],
    [{ "a.toml": "[server]\nurl = 'http://localhost:2'" }, /\[server\] is already set in a.toml/],
    [{ "a.toml": `\n${web("fps = 0")}` }, /^a.toml:4:7 +"fps" in scene 1 must be at least 1/],
    [{ "a.toml": "fps = [" }, /^a.toml:1:/],
    [{ "a.toml": 'vars = "v.json"', "v.json": "{ secret" }, /^a.toml:1:8 +v.json is not JSON[^{]*$/],
  ])("are refused for %j", async (files, expected) => {
    expect(await onDisk({ "teasr.toml": `include = "a.toml"\n${SERVER}${web()}`, ...files }).mistakes()).toMatch(
      expected,
    );
  });

  test.each(['include = "../*.toml"', 'vars = "../v.json"', 'init_script = "../a.js"'])(
    "stay in the root: %s",
    async (line) => {
      const files = {
        "teasr.toml": 'include = "root/a.toml"',
        "root/a.toml": `${line}\n${SERVER}${web()}`,
        "v.json": "{}",
      };
      const { loading } = onDisk({ ...files, "teasr.toml": `${line}\n${SERVER}${web()}` }, (root) => ({
        confine: { root },
      }));
      expect(await mistakesOf(loading)).toContain("lies outside");
    },
  );
});

describe("refuses before any work", () => {
  const use = (name) => `{ type = "use", steps = "${name}" }`;
  const chain = (step) => Array.from({ length: 40 }, (_, at) => `s${at} = [${step(`s${at + 1}`)}]`).join("\n");
  test.each([
    [
      `[steps]\na = [${use("b")}]\nb = [${use("a")}]\n${web(`interactions = [${use("a")}]`)}`,
      /:5:.*"a" use themselves.*a → b → a/s,
    ],
    [
      `[presets.a]\npreset = "b"\n[presets.b]\npreset = "a"\n${web('preset = "a"')}`,
      /:6:.*built on itself.*a → b → a/s,
    ],
    [
      `[steps]\nopen = []\n${web(`interactions = [${use("opne")}]`)}`,
      /no steps are named "opne".*did you mean "open"/s,
    ],
    [`[presets.manual]\n${web('preset = "manuel"')}`, /no preset is named "manuel".*did you mean "manual"/s],
    [web('variants = "lang"'), /no set of variants is named "lang".*add \[variants.lang\]/s],
    [`[sessions.admin]\n${web('session = "root"')}`, /no session is named "root".*use "admin"/s],
    [
      `[sessions.admin]\ninteractions = [{ type = "clik" }]\n${web()}`,
      /:4:.*step 1 of session "admin" cannot be "clik"/,
    ],
    [`[presets.unused]\nfont_s = 1\n${web()}`, /:4:1 +unknown key "font_s" in \[presets.unused\]/],
    [`[steps]\nunused = [{ type = "wait", duration = "soon" }]\n${web()}`, /:4:.*"duration" in step 1 of "unused"/],
    [`[variants.lang]\nde = { users = "Benutzer" }\n${web()}`, /unknown key "users".*a variable goes in "vars"/s],
    [
      `${LANGUAGES}fr = {}\n${web('variants = "lang"\ninteractions = [{ type = "click", text = "{{users}}" }]')}`,
      /^teasr.toml:10:42 +the variant "fr" of \[variants.lang\] has no variable "users"/,
    ],
    [`[output]\ndir = "docs/{{lang}}"\n${LANGUAGES}${web()}`, /:4:.*differs by scene/],
    [`[variants.v]\n"../x" = {}\n${web('name = "{{v}}"\nvariants = "v"')}`, /would leave the output folder/],
    [
      `[steps]\n${chain((next) => `${use(next)}, ${use(next)}`)}\ns40 = []\n${web(`interactions = [${use("s0")}]`)}`,
      /over the limit of 300000 steps/,
    ],
    [
      `[steps]\n${chain((next) => `{ type = "use", steps = "${next}", with = { a = "{{a}}{{a}}" } }`)}\ns40 = []\n${web(`vars = { a = "a" }\ninteractions = [${use("s0")}]`)}`,
      /over the limit of \d+ characters/,
    ],
    [
      `${[..."abcdefghijkl"].map((axis) => `[variants.${axis}]\nx = {}\ny = {}\n`).join("")}${web(`variants = ${JSON.stringify([..."abcdefghijkl"])}`)}`,
      /scenes are over the limit of 2000/,
    ],
    [
      `${web('name = "a"')}[[scenes]]\ntype = "reel"\nparts = "a"\nhooks = { before_each = "x" }`,
      /each of which runs its own hooks/,
    ],
    [
      `[[servers]]\ncommand = "a"\nurl = "localhost:2"\n[[servers]]\ncommand = "b"\nurl = "127.0.0.1:2"\n${web()}`,
      /on this port already/,
    ],
  ])("case %#", async (text, expected) => {
    expect(await mistakesOf(fromToml(SERVER + text))).toMatch(expected);
  });
});

test("leaves other braces alone, and warns only of a name in a scene with variables", async () => {
  const typing = (text) =>
    `vars = { user_name = "Ada" }\n${SERVER}${LANGUAGES}${web(`interactions = [{ type = "type", text = "${text}" }]`)}`;
  const foreign = "{{.Status}} {{ secrets.TOKEN }} {{constructor}} {{}} {{a";
  expect((await fromToml(typing(foreign))).scenes[0].steps[0].text).toBe(foreign);
  expect(await warningsOf(`${SERVER}${web(`interactions = [{ type = "type", text = "${foreign}" }]`)}`)).toBe("");
  expect(await warningsOf(typing("{{.Status}} {{ a | b }} {{}}"))).toBe("");
  expect(await warningsOf(typing("{{help.start}}"))).toMatch(/help.start}} is no variable here.*add it to "vars"/);
  expect((await fromToml(typing("{{username}}"))).scenes[0].warnings).toEqual([
    expect.stringContaining('did you mean "user_name"?'),
  ]);
  expect(await warningsOf(typing("{{lang}}"))).toMatch(/:9:.*add variants = \["lang"\]/);
});
