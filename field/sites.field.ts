import { execSync } from "node:child_process";
import { symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect, test } from "vitest";
import { openPage } from "../tests/support/browser.ts";
import { still } from "../tests/support/decode.ts";
import { project, until } from "../tests/support/project.ts";
import { freePort, html } from "../tests/support/servers.ts";
import { keepPictures } from "./keep.ts";
import { whileServing } from "./servers.ts";

const PATH = [".applications/bin", "node_modules/.bin"]
  .map((bin) => join(import.meta.dirname, bin))
  .concat(process.env.PATH)
  .join(delimiter);
const [LIGHT, DARK] = ["#00c000", "#c000c0"];
const ALT = 'The <b>"fleet"</b> | {{ a }} [list] *';
const pair = (name, indent = "") => `${indent}<!-- teasr: ${name} -->\n${indent}<!-- /teasr -->`;
const pageWith = (note) => `# Ships

${pair("my fleet")}
## Steps

1.  Open it.

${pair("my fleet", "    ")}

| A picture |
|---|
| <!-- teasr: my fleet --><!-- /teasr --> |

${note}

\`\`\`md
${pair("not a scene")}
\`\`\`
`;

const VITEPRESS = {
  markup: "vitepress",
  files: { "docs/index.md": "# Home", "docs/.vitepress/config.mjs": 'export default { base: "/site/" }' },
  note: `::: tip\n${pair("my fleet")}\n:::`,
  build: "vitepress build docs --outDir site",
  path: "/site/guide/ships.html",
  flip: (page) => page.locator(".VPSwitchAppearance:visible").click(),
};
const SITES = {
  VitePress: { ...VITEPRESS, dir: "docs/img" },
  "VitePress with a public folder": { ...VITEPRESS, dir: "docs/public/img" },
  MkDocs: {
    markup: "mkdocs",
    dir: "docs/img",
    files: {
      "docs/index.md": "# Home",
      "mkdocs.yml": JSON.stringify({
        site_name: "Harbour",
        markdown_extensions: ["admonition"],
        theme: {
          name: "material",
          font: false,
          palette: ["default", "slate"].map((scheme) => ({
            scheme,
            toggle: { icon: "material/brightness-4", name: "Switch" },
          })),
        },
      }),
    },
    note: `!!! tip\n\n${pair("my fleet", "    ")}`,
    build: "mkdocs build --strict --quiet",
    path: "/site/guide/ships/",
    flip: (page) => page.locator("label[title=Switch]:visible").click(),
  },
};

test.each(Object.entries(SITES))("in %s, the pictures follow the site's own switch", async (name, site) => {
  const scene = {
    type: "file",
    path: "app.html",
    name: "my fleet",
    alt: ALT,
    scale: 2,
    color_scheme: ["light", "dark"],
  };
  const p = project(
    {
      output: { dir: site.dir, docs: "docs/**/*.md", markup: site.markup },
      viewport: { width: 240, height: 100 },
      scenes: [scene],
    },
    {
      ...site.files,
      "app.html": html(`<body style="color-scheme:light dark;background:light-dark(${LIGHT},${DARK})">`),
      "docs/guide/ships.md": pageWith(site.note),
    },
  );
  symlinkSync(join(import.meta.dirname, "node_modules"), p.path("node_modules"));
  expect((await p.capture()).warnings).toEqual([]);
  execSync(site.build, { cwd: p.dir, env: { ...process.env, PATH }, stdio: "pipe" });

  const port = await freePort();
  const server = {
    command: `python -m http.server --bind 127.0.0.1 ${port}`,
    url: `http://127.0.0.1:${port}`,
    cwd: p.dir,
    env: { PATH },
  };
  await whileServing(server, async () => {
    const page = await openPage(undefined, { width: 1300, height: 1100 });
    const problems = [];
    page.on("console", (message) => /hydration/i.test(message.text()) && problems.push(message.text()));
    await page.goto(server.url + site.path);
    // The system stays light throughout.
    for (const [scheme, shown, hidden] of [
      ["light", LIGHT, DARK],
      ["dark", DARK, LIGHT],
    ]) {
      const counts = async () => {
        const picture = await still(await page.screenshot({ path: p.out(`${scheme}.png`) }));
        return [picture.find(shown).count, picture.find(hidden).count];
      };
      await until(counts).toEqual([expect.closeTo(4 * 240 * 100, -3.6), 0]);
      expect(await page.locator("main img:visible").evaluateAll((all) => all.map(({ alt }) => alt))).toEqual(
        Array(4).fill(ALT),
      );
      await site.flip(page);
    }
    const text = await page.locator("main").innerText();
    expect([await page.locator("h2#steps").count(), text.match(/teasr.*/g), problems]).toEqual([
      1,
      ["teasr: not a scene -->", "teasr -->"],
      [],
    ]);
  });
  keepPictures(p, name);
});
