import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { findBrowser } from "../packages/system/src/programs/browser.ts";
import { still } from "./support/decode.ts";
import { project, ROOT } from "./support/project.ts";

const SCRIPT = `import { chromium } from "${ROOT}node_modules/playwright-core/index.mjs";
  import { capture } from "${ROOT}dist/playwright.js";
  const browser = await chromium.launch({ executablePath: process.argv[2] });
  const page = await browser.newPage({ viewport: { width: 200, height: 100 } });
  await page.setContent('<body style="background:teal"><p style="margin:0;font-size:40px">hunter22</p><b>Anchor</b>');
  const failure = (options) => capture(page, "own", options).then(() => "", ({ message }) => message);
  const said = [await failure({}), await failure({ locale: "de-DE" })];
  process.env.TEASR_MODE = "check";
  said.push(await failure({}));
  await page.locator("b").evaluate((word) => word.replaceChildren("Sail"));
  console.log(JSON.stringify([...said, await failure({}), await page.evaluate(() => "__teasr" in window)]));
  await browser.close();`;

test("captures and checks a user's own page under the config's rules, and leaves it", async () => {
  const p = project({ redact: { literals: ["hunter22"] } }, { "own.mjs": SCRIPT });
  const options = { cwd: p.dir, env: p.environment() };
  const { stdout } = await promisify(execFile)(process.execPath, ["own.mjs", findBrowser()], options);
  expect(JSON.parse(stdout)).toEqual([
    "",
    expect.stringContaining('"locale" cannot work on a page that is already loaded'),
    "",
    expect.stringMatching(/own.png is stale.*-.*Anchor.*\+.*Sail/s),
    false,
  ]);
  const { hex } = await still(p.out("own.png"));
  const across = new Set(Array.from({ length: 100 }, (_, x) => hex(20 + x, 32)));
  expect([hex(190, 90), across.size, across.has("#008080")]).toEqual(["#008080", 1, false]);
});
