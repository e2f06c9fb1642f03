import { chmodSync, cpSync, existsSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { project, ROOT } from "./support/project.ts";
import { html, serve } from "./support/servers.ts";
import { snapshot } from "./support/steps.ts";

const code = (name, more = {}) => ({ type: "file", path: "a.txt", name, ...more });
const pair = (name, end = "\n") => `<!-- teasr: ${name} -->${end}<!-- /teasr -->`;
const read = (p, name, encoding = "utf8") => readFileSync(p.path(name), encoding);

test("fills each pair of markers for its page, and changes no other byte", async () => {
  const themed = { theme: { light: "github-light", dark: "nord" }, color_scheme: ["light", "dark"], scale: 2 };
  const scenes = [
    code("my home", {
      ...themed,
      alt: 'Ünï <"code">',
      formats: ["txt", "png"],
      interactions: [snapshot({ name: "top", alt: "The top" })],
    }),
    code("plain", { formats: ["png", "svg"] }),
  ];
  const docs = [
    "docs/**/*.{md,mdx}",
    { path: "README.md", markup: "github", base_url: "https://example.com/raw/main" },
  ];
  const around = (inside) =>
    `\xef\xbb\xbf# Caf\xe9\r\n\r\n${inside}\r\n\r\n\`\`\`\r\n${pair("nothing", "\r\n")}\r\n\`\`\``;
  const p = project(
    { output: { dir: "docs/img", docs, markup: "starlight" }, scenes },
    {
      "a.txt": "Hello",
      "real.md": Buffer.from(around(pair("my home", "\r\n")), "latin1"),
      "docs/deep/a.mdx": "- {/* teasr: my home-top */}\n  {/* /teasr */}\n",
      "docs/b.md": `| ${pair("plain.svg", "")} | ${pair("my home-dark", "")} |`,
    },
  );
  symlinkSync("real.md", p.path("README.md"));
  chmodSync(p.path("real.md"), 0o640);
  const { scenes: reports, stdout } = await p.capture();
  expect([JSON.parse(stdout).captured, reports.at(-1).files.length]).toEqual([3, 3]);
  const width = readFileSync(p.path("docs/img/my home-light.png")).readUInt32BE(16) / 2;
  const markup = [
    "<!-- teasr: my home -->",
    "<picture>",
    '  <source media="(prefers-color-scheme: dark)" srcset="https://example.com/raw/main/docs/img/my%20home-dark.png">',
    `  <img alt="Ünï &#60;&#34;code&#34;&#62;" src="https://example.com/raw/main/docs/img/my%20home-light.png" width="${width}">`,
    "</picture>",
    "<!-- /teasr -->",
  ];
  expect(read(p, "real.md", "latin1")).toBe(around(Buffer.from(markup.join("\r\n")).toString("latin1")));
  expect(statSync(p.path("real.md")).mode & 0o777).toBe(0o640);
  expect(read(p, "docs/deep/a.mdx")).toMatch(
    /^- .*\n {2}<p><span class="dark:sl-hidden">.*!\[The top\]\(\.\.\/img\/my%20home-light-top\.png\).*home-dark-top.*\n {2}\{/,
  );
  expect(read(p, "docs/b.md")).toMatch(
    /^\| <!-- teasr: plain.svg -->!\[plain\]\(\.\/img\/plain\.svg\)<!-- \/teasr --> \|.*home-dark\.png[^\n]*$/,
  );
  expect((await p.run(["check"])).status).toBe(0);

  // A new alt makes no picture stale, but only the markup.
  p.write("teasr.toml", read(p, "teasr.toml").replace("The top", "Its head"));
  p.write("docs/b.md", `${pair("plian")}\n<!-- teasr: plain -->\nMy own words`);
  const page = read(p, "docs/deep/a.mdx");
  const checked = await p.run(["check", "--format", "json"]);
  expect([
    checked.status,
    JSON.parse(checked.stdout).scenes.flatMap(({ error }) => error?.split("\n") ?? []),
    read(p, "docs/deep/a.mdx"),
  ]).toEqual([
    1,
    [
      "docs/b.md:3  this marker has no end. Put <!-- /teasr --> after it.",
      'docs/b.md:1  no scene writes a file named "plian"; did you mean "plain"?',
      'docs/deep/a.mdx:1  the markup of "my home-top" is outdated. Run `teasr showme`, and commit the result.',
    ],
    page,
  ]);
  await p.capture(["--output", "elsewhere", "--scene", "my home"]);
  expect(read(p, "docs/deep/a.mdx")).toBe(page);
  expect([
    (await p.attempt()).status,
    read(p, "docs/deep/a.mdx").includes("Its head"),
    read(p, "docs/b.md").endsWith("My own words"),
  ]).toEqual([1, true, true]);
});

test("names a crawl's pages and a choice of variants, and leaves another config's markers to it", async () => {
  const { url } = await serve({ "/": html("<a href=/about>About</a>"), "/about": html("Us") });
  const output = { docs: "README.md" };
  const scenes = [
    { type: "web", url, crawl: true, viewport: { width: 80, height: 40 }, color_scheme: ["light", "dark"] },
    code("{{lang}}/a", { variants: "lang" }),
    code("film", { formats: "webm" }),
  ];
  const p = project(
    { output, variants: { lang: { en: {}, de: {} } }, scenes },
    { "a.txt": "x", "b.toml": { output, scenes: [code("theirs")] }, "README.md": pair("theirs") },
  );
  await p.capture(["-c", "b.toml"]);
  p.write(
    "README.md",
    [read(p, "README.md"), ...["site/about", "de/a", "film", "a", "site/gone"].map((name) => pair(name))].join("\n\n"),
  );
  const { error, warnings } = (await p.attempt()).scenes.at(-1);
  expect(read(p, "README.md")).toMatch(
    /theirs\.png.*site\/about-dark\.png.*site\/about-light\.png.*de\/a\.png.*\[film\]\(teasr-output\/film\.webm\)/s,
  );
  expect([error.split("\n"), warnings]).toEqual([
    [
      expect.stringMatching(/"a" has several variants. Name one of "en\/a", "de\/a"/),
      expect.stringMatching(/no scene writes a file named "site\/gone"/),
    ],
    [expect.stringMatching(/^README.md:\d+ only links to its video/)],
  ]);
});

test("names the lines that still use a word which their picture has lost", async () => {
  const page = (word) => html(`<h1>Ships</h1><button>${word}</button> <button>Save</button>`);
  const p = project(
    { scenes: [{ type: "file", path: "a.html", viewport: { width: 200, height: 120 } }] },
    {
      "a.html": page("Delete"),
      "README.md": "# Ships\n\nClick **Delete**, and then Save.\n\n![](teasr-output/a.png) [Deleted](Delete.md)\n",
      "docs/use.md": '<img src="../teasr-output/a.png">\r\nDelete it.',
      "docs/other.md": "Delete, with ![](a.png) of its own.",
    },
  );
  await p.capture();
  p.write("a.html", page("Remove"));
  const lines = ["README.md:3", "docs/use.md:2"].map((place) => `${place} still says "Delete", which is now "Remove"`);
  expect((await p.run(["check"])).stderr.match(/\S+\.md.*/g)).toEqual(lines);
  expect((await p.capture()).warnings).toEqual(lines);
});

test("tells what a label at the picture's edge has lost", async () => {
  const page = (label) => html(`<button style="position:absolute;top:70px">${label}</button>`);
  const p = project(
    { scenes: [{ type: "file", path: "a.html", viewport: { width: 200, height: 100 } }] },
    { "a.html": page("Save changes"), "README.md": "![](teasr-output/a.png)\n\nSave changes now.\n\nNothing changes." },
  );
  await p.capture();
  p.write("a.html", page("Save"));
  expect((await p.run(["check"])).stderr.match(/\S+\.md.*/g)).toEqual([
    'README.md:3 still says "Save changes", which is now "Save"',
  ]);
});

test("names files that belong to no scene, and prunes only its own, in a whole run that has passed", async () => {
  const all = [code("kept"), code("old/gone", { formats: ["png", "svg", "gif", "frames"] }), code("shown")];
  const p = project(
    { scenes: all },
    { "a.txt": "x", "b.toml": { scenes: [code("theirs")] }, "teasr-output/mine.png": "mine" },
  );
  await p.capture();
  await p.capture(["-c", "b.toml"]);
  await p.run(["shot", "a.txt", "-o", "teasr-output/shot.png"]);
  cpSync(`${ROOT}/tests/stored/fingerprint-2/out`, p.out("released"), { recursive: true });
  const before = p.outputs();
  const scenes = [code("kept", { look: { watermark: { image: "teasr-output/shown.png" } } })];

  p.write("teasr.toml", {
    scenes: [...scenes, { type: "terminal", interactions: [{ type: "wait_for", text: "never", timeout: 100 }] }],
  });
  expect((await p.attempt(["--prune"])).stderr).toContain("nothing was pruned, since the run has failed");
  p.write("teasr.toml", { scenes });
  for (const flags of [
    ["--scenes", "kept"],
    ["--shard", "1/1"],
    ["--formats", "gif"],
  ])
    expect((await p.run(["showme", "--prune", ...flags])).status).toBe(2);
  const { status, stderr } = await p.run(["check"]);
  expect([status, p.outputs()]).toEqual([0, before]);
  expect(stderr).toMatch(
    /no scene writes \S+gone.gif, \S+gone.png, \S+gone.svg, \S+gone\. `teasr showme --prune`.*\n.*released.*earlier release/,
  );

  p.write("README.md", "![](teasr-output/old/gone.png)");
  expect((await p.capture(["--prune"])).stderr).toMatch(/no scene writes \S+gone.png, which README.md still shows/);
  expect(p.outputs().filter((name) => name.startsWith("old/"))).toEqual(["old/gone.png"]);
  p.write("README.md", "");
  await p.capture(["--prune"]);
  expect([p.outputs(), existsSync(p.out("old"))]).toEqual([before.filter((name) => !name.startsWith("old")), false]);
});
