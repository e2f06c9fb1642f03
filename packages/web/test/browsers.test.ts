import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { still } from "../../../tests/support/decode.ts";
import { click, wait } from "../../../tests/support/steps.ts";
import { inWholeBrowser, pages, web } from "../../../tests/support/web.ts";
import { findBrowser } from "../../system/src/programs/browser.ts";

const PAGE = `<style>b { display: block; transition: color .3s, opacity .3s } .on b { color: red; opacity: .5 }</style>
  <h1>Harbour</h1><button onclick="document.body.className = 'on'">Sail</button><b>Lantern</b><p style="margin-top:500px">End`;
const FILM = { fonts: "bundled", formats: ["frames"], interactions: [click("button"), wait(400)] };

async function pixelsOf(p) {
  const names = p.outputs().filter((name) => name.endsWith(".png") && !name.startsWith("other"));
  return Object.fromEntries(
    await Promise.all(
      names.map(async (name) => [name, Buffer.from((await still(p.out(name))).data).toString("base64")]),
    ),
  );
}

test("gives a whole Chromium's pixels in a headless shell, alone, beside other scenes and with --jobs", async () => {
  const p = await pages({
    film: [PAGE, FILM],
    other: [PAGE, { clock: "real" }],
    dense: [PAGE, { ...FILM, scale: 2, formats: ["png"], full_page: true }],
  });
  await p.capture([], inWholeBrowser());
  const baseline = await pixelsOf(p);
  expect(Object.keys(baseline).length).toBeGreaterThan(20);
  for (const args of [
    ["--scene", "film", "--scene", "dense"],
    ["--jobs", "3"],
  ]) {
    await p.capture(["--force", ...args]);
    const own = await pixelsOf(p);
    expect(
      Object.keys({ ...own, ...baseline }).filter((name) => own[name] !== baseline[name]),
      args.join(" "),
    ).toEqual([]);
  }
});

test("fails only the scene whose browser did not start", async () => {
  const p = await web("<body style='background:red'>", [{ name: "a", scale: 2 }, { name: "b" }, { name: "c" }]);
  // The second browser is the first that is not dense. Without a sandbox, each start is one try.
  const script = `case "$*" in *subpixel*) ;; *--no-sandbox*) [ -e '${p.path("tried")}' ] || { touch '${p.path("tried")}'; exit 1; } ;; *) exit 1 ;; esac`;
  p.write("browser", `#!/bin/sh\n${script}\nexec '${findBrowser()}' "$@"`);
  const { scenes } = await p.attempt([], { env: { TEASR_BROWSER: p.path("browser") } });
  expect(scenes.map(({ error }) => error)).toEqual([null, expect.stringContaining("did not start"), null]);
});

test("writes no HAR from a page that cannot say what it hides", async () => {
  const page = `<p class="name">Ada Lovelace</p><script>fetch("/api")</script>`;
  const interactions = [
    { type: "eval", script: "Object.defineProperty(Text.prototype, 'data', { get() { throw new Error('no') } }); 0" },
  ];
  const p = await web(
    page,
    { har: "a.har", redact: { selectors: [".name"] }, interactions },
    { "/api": (_, response) => response.end("Ada Lovelace") },
  );
  expect([(await p.attempt()).status, existsSync(p.path("a.har"))]).toEqual([1, false]);
});
