import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { chromium } from "playwright-core";
import { onTestFinished } from "vitest";
import { configOf } from "../../packages/config/src/index.ts";
import { catalog } from "../../packages/core/src/catalog.ts";
import { decodeImage } from "../../packages/encoder/src/index.ts";
import { Freshness } from "../../packages/freshness/src/index.ts";
import { findBrowser } from "../../packages/system/src/programs/browser.ts";
import { Recorder, Spool } from "../../packages/take/src/index.ts";
import { editPage } from "./edit-page.ts";
import { otherFonts } from "./fonts.ts";
import { project, ROOT } from "./project.ts";

const AGENT_OPTIONS = {
  isControlled: false,
  epoch: 0,
  css: "* { caret-color: transparent !important }",
  latencies: { usual: "real", mocks: [] },
  replace: [],
  sceneName: "",
};
const FRAMING = { padding: 0, covers: [], secret: [], ignored: [], inks: {} };

/** Two browsers with teasr's agent in their pages, of which the second has other fonts. */
export async function twoMachines(viewport) {
  const agent = `(() => {${readFileSync(join(ROOT, "dist/assets/agent.js"), "utf8")}\nagent.install(${JSON.stringify(AGENT_OPTIONS)})})()`;
  const p = project();
  const open = async (env) => {
    const browser = await chromium.launch({
      executablePath: findBrowser(),
      env: { ...process.env, ...env },
      args: ["--disable-partial-raster", "--disable-lcd-text"],
    });
    onTestFinished(() => browser.close());
    const context = await browser.newContext({ viewport });
    await context.addInitScript(agent);
    return context.newPage();
  };
  const [scene] = (await configOf({ scenes: [{ type: "web", url: "http://localhost" }] }, p.dir, catalog)).scenes;
  const spool = new Spool(join(p.temp, randomUUID()));
  onTestFinished(() => spool.close());

  /** What teasr would make of a still of the page as it is now. */
  async function freshnessOf(page, png) {
    const outline = JSON.parse(await page.evaluate((framing) => __teasr.outline(framing), FRAMING));
    const recorder = new Recorder(spool, false);
    recorder.madeWith.browser = "1";
    const still = { ...spool.store({ png, outline }), span: 0 };
    recorder.nextSpan({ isSettled: true });
    const take = { ...recorder.take(), still };
    const machine = { system: "", userFonts: [], signal: new AbortController().signal };
    return new Freshness({ scene, take, spool, ...machine, edit: async () => take, inputs: async () => [] });
  }
  return { pages: await Promise.all([open({}), open(otherFonts(p).env)]), freshnessOf, output: scene.outputs[0] };
}

/**
 * Makes `count` seeded edits that show in the first machine's screenshot, one at a time. Returns those that `check` would
 * miss on the second machine, for a file that the first wrote, and how often it was stale there with no edit.
 */
export async function huntMisses({ pages, freshnessOf, output }, url, seed, count) {
  const [here, there] = pages;
  const shoot = (page) => page.screenshot({ caret: "initial" });
  const load = () => Promise.all(pages.map((page) => page.goto(url, { waitUntil: "networkidle" })));
  await load();
  const [plain, elsewhere] = [await shoot(here), await shoot(there)];
  const file = Buffer.from(await (await freshnessOf(here, plain)).fingerprintOf(output));
  const isCurrent = async (png) => (await (await freshnessOf(there, png)).verdictOn(output, file)).isCurrent;
  const [before, misses] = [await decodeImage(plain), []];
  const falseAlarms = Number(!(await isCurrent(elsewhere)));
  for (let [index, shown] = [0, 0]; shown < count; index++) {
    const edit = await here.evaluate(editPage, { seed, index });
    const png = edit && (await shoot(here));
    const shows = png && !png.equals(plain) && differs(before, await decodeImage(png));
    if (shows) {
      shown++;
      await there.evaluate(editPage, { seed, index, chosen: edit.chosen });
      // Only a canvas or a chart is compared by its pixels.
      if (await isCurrent(edit.isDrawing ? await shoot(there) : elsewhere)) misses.push(edit);
    }
    for (const page of pages) await page.evaluate(() => window.undoEdit?.());
    // Some edits cannot be undone, as when a field's type has dropped its value.
    if ((shows || edit?.kind === "attribute") && differs(before, await decodeImage(await shoot(here)))) await load();
    else if (shows && !(await isCurrent(elsewhere))) await load();
  }
  await load();
  return { misses, falseAlarms: falseAlarms + Number(!(await isCurrent(elsewhere))) };
}

/** More than a stray pixel, and by more than a shade. */
function differs(a, b) {
  let count = 0;
  for (let at = 0; at < a.data.length; at++) count += Number(Math.abs(a.data[at] - b.data[at]) > 16);
  return count > 12;
}
