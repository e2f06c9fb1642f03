import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test, vi } from "vitest";
import { createProgram } from "../packages/cli/src/program.ts";
import { jsonSchema } from "../packages/config/src/json-schema.ts";
import { loadConfig } from "../packages/config/src/load.ts";
import { fromToml, mistakesOf } from "../packages/config/test/support.ts";
import { catalog } from "../packages/core/src/catalog.ts";
import { reference } from "../scripts/reference.js";

// The build fills this in.
vi.hoisted(() => vi.stubGlobal("TEASR_VERSION", "0.0.0"));

const PAGES = ["README.md", "CONTRIBUTING.md", ...readdirSync("docs").map((name) => `docs/${name}`)];
const blocksOf = (page) =>
  Array.from(readFileSync(page, "utf8").matchAll(/^```toml\n(.*?)^```/gms), ([, body]) => body);

test("the schema and the generated pages are fresh (`npm run docs` writes them)", async () => {
  await expect(`${JSON.stringify(jsonSchema())}\n`).toMatchFileSnapshot("../teasr.schema.json");
  await expect(reference(jsonSchema("inline"))).toMatchFileSnapshot("../docs/reference.md");
  const helpOf = (command, path) => [
    ...(command.commands.length > 0 && path.includes(" ")
      ? []
      : [`## ${path}\n\n\`\`\`\n${command.configureHelp({ helpWidth: 100 }).helpInformation()}\`\`\`\n`]),
    ...command.commands.flatMap((sub) =>
      sub.options.length > 0 || sub.commands.length > 0 ? helpOf(sub, `${path} ${sub.name()}`) : [],
    ),
  ];
  const intro =
    "# Command line\n\nThe exit status is 0 when all is well, 1 for any failure or stale file, 2 for wrong usage, and 130 or 143 on a signal.\n";
  await expect([intro, ...helpOf(createProgram(), "teasr")].join("\n")).toMatchFileSnapshot("../docs/cli.md");
});

test.each(PAGES)("%s has valid TOML and no broken link", async (page) => {
  for (const block of page.endsWith("whole-app.md") ? [] : blocksOf(page))
    expect(
      await mistakesOf(fromToml(block.includes("[[scenes]]") ? block : `${block}\n[[scenes]]\ntype = "terminal"`)),
    ).toBe("");
  const links = Array.from(
    readFileSync(page, "utf8")
      .replace(/^```md\n.*?^```/gms, "")
      .matchAll(/\]\((?!https?:|#)([^)#]+)/g),
    ([, link]) => join(dirname(page), link),
  );
  expect(links.filter((link) => !existsSync(link))).toEqual([]);
});

test("the gallery's lines are those that make its pictures", () => {
  const configs = ["teasr.toml", "examples/together/teasr.toml", "examples/together/tutorial.toml"].map((path) =>
    readFileSync(path, "utf8"),
  );
  for (const block of [blocksOf("README.md")[0], ...blocksOf("docs/gallery.md")])
    expect(configs.join()).toContain(block);
});

test("the blocks of the manual of a whole app are its example", () => {
  expect(blocksOf("docs/whole-app.md").join("\n")).toBe(readFileSync("examples/app/teasr.toml", "utf8"));
});

test("every example is valid", async () => {
  const paths = readdirSync("examples")
    .map((name) => `examples/${name}/teasr.toml`)
    .filter(existsSync);
  for (const path of ["teasr.toml", ...paths])
    expect(await (await loadConfig(path, catalog)).warnings(), path).toEqual([]);
  expect(paths).toHaveLength(8);
});

test("names only source files that exist", () => {
  const text = ["architecture", "walkthrough"].map((page) => readFileSync(`docs/${page}.md`, "utf8")).join();
  const paths = Array.from(text.matchAll(/`([\w-]+\/src\/[^`]+)`/g), ([, path]) => path);
  expect(paths.length).toBeGreaterThan(20);
  expect(paths.filter((path) => !existsSync(join("packages", path)))).toEqual([]);
});
