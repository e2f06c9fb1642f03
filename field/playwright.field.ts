import { execFile } from "node:child_process";
import { cpSync, symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { findBrowsers } from "../packages/system/src/programs/browser.ts";
import { film, still } from "../tests/support/decode.ts";
import { project, ROOT } from "../tests/support/project.ts";
import { delayed, html, serve } from "../tests/support/servers.ts";
import { inWholeBrowser } from "../tests/support/web.ts";

const APP =
  html(`<style>body { background: white } @media (prefers-color-scheme: dark) { body { background: black; color: white } }
  main { width: 200px; height: 120px; background: teal }</style>
<main><p>Key sk-live-1234</p><button onclick="document.querySelector('main').style.background = 'blue'">Save</button>
<select><option>A<option>B</select><b id=late></b></main><aside style="background:red">Advert</aside>
<script>fetch("/late").then((r) => r.text()).then((text) => late.textContent = text)</script>`);

test("captures from inside another release of Playwright's test runner, in two workers, and checks", async () => {
  let word = "Anchor";
  const site = await serve({ "/": APP, "/late": (...args) => delayed(100, "text/plain", word)(...args) });
  const p = project({
    scale: 2,
    hide: "aside",
    redact: { literals: ["sk-live-1234"] },
    session: "none",
    sessions: { none: {} },
    server: { url: site.url, command: "exit 1" },
  });
  cpSync(`${ROOT}/field/playwright`, p.dir, { recursive: true });
  for (const name of ["dist", "package.json"])
    cpSync(`${ROOT}/${name}`, p.path(`node_modules/teasr/${name}`), { recursive: true });
  symlinkSync(`${ROOT}/node_modules`, p.path("node_modules/teasr/node_modules"));
  symlinkSync(`${ROOT}/node_modules/@playwright`, p.path("node_modules/@playwright"));
  const run = (env, ...args) =>
    new Promise((resolve) => {
      const all = {
        SITE: site.url,
        SHELL_PATH: findBrowsers()[0],
        WHOLE_PATH: inWholeBrowser().env.TEASR_BROWSER,
        FORCE_COLOR: "0",
        ...env,
      };
      const command = [
        `${ROOT}/node_modules/@playwright/test/cli.js`,
        "test",
        "--workers",
        "2",
        "--reporter",
        "line",
        ...args,
      ];
      execFile(process.execPath, command, { cwd: p.dir, env: p.environment(all) }, (_, stdout, stderr) =>
        resolve(stdout + stderr),
      );
    });

  expect(await run({})).toMatch(/using 2 workers.* 4 passed/s);
  const [light, dark, marked, popup] = await Promise.all(
    ["app/home-light", "app/home-dark", "marked", "popup"].map((name) => still(p.out(`${name}.png`))),
  );
  expect([light.width, light.hex(790, 590), dark.hex(790, 590), light.has("#ff0000")]).toEqual([
    800,
    "#ffffff",
    "#000000",
    false,
  ]);
  expect(light.hex(130, 50)).toBe(light.hex(150, 45));
  expect(light.hex(130, 50)).not.toBe("#008080");
  expect([marked.hex(2, 2), marked.has("#008080"), popup.hex(100, 100)]).toEqual(["#ff00ff", true, "#ffa500"]);
  const { frames, last } = await film(p.out("saving.gif"));
  expect([frames[0].has("#008080"), last.has("#0000ff")]).toEqual([true, true]);
  expect(p.text("marked.svg")).toContain("<path");

  expect(await run({ TEASR_MODE: "check" }, "--grep", "stills|film", "--workers", "1")).toContain("2 passed");
  word = "Sail";
  const before = p.bytes("app/home-light.png");
  expect(await run({ TEASR_MODE: "check" }, "--grep", "stills")).toMatch(
    /home-light.png is stale.*-.*Anchor.*\+.*Sail.*1 failed/s,
  );
  expect([p.bytes("app/home-light.png").equals(before), p.survivors()]).toEqual([true, []]);
}, 240_000);
