import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { chromium } from "playwright-core";
import { expect, onTestFinished } from "vitest";
import { configOf } from "../../packages/config/src/index.ts";
import { catalog } from "../../packages/core/src/catalog.ts";
import { decodeImage } from "../../packages/encoder/src/index.ts";
import { Freshness } from "../../packages/freshness/src/index.ts";
import { findBrowser } from "../../packages/system/src/programs/browser.ts";
import { Recorder, Spool } from "../../packages/take/src/index.ts";
import { Outlines } from "../../packages/web/src/stills/outlines.ts";
import { editPage } from "./edit-page.ts";
import { otherFonts } from "./fonts.ts";
import { project, ROOT } from "./project.ts";

const NO_CARET = "* { caret-color: transparent !important }";
const AGENT_OPTIONS = {
  isControlled: false,
  epoch: 0,
  css: "",
  latencies: { usual: "real", mocks: [] },
  replace: [],
  sceneName: "",
};

/** Two browsers with teasr's agent in their pages, of which the second has other fonts. */
export async function twoMachines(viewport, family = undefined) {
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

  const pages = await Promise.all([open({}), open(otherFonts(p, family).env)]);
  const context = { allow() {}, warn: (message) => expect.unreachable(message) };
  const readerOf = async (page) =>
    new Outlines({ scene, page, context, tabs: { inks: {} }, tab: { cdp: await sessionOf(page) } });
  const outlines = new Map(await Promise.all(pages.map(async (page) => [page, await readerOf(page)])));

  /** What teasr would make of a still of the page as it is now. */
  async function freshnessOf(page, png) {
    const outline = await outlines.get(page).read(undefined);
    const recorder = new Recorder(spool, false);
    recorder.madeWith.browser = "1";
    const still = { ...spool.store({ png, outline }), span: 0 };
    recorder.nextSpan({ isSettled: true });
    const take = { ...recorder.take(), still };
    const machine = { system: "", userFonts: [], signal: new AbortController().signal };
    return new Freshness({ scene, take, spool, ...machine, edit: async () => take, inputs: async () => [] });
  }
  return { pages, freshnessOf, output: scene.outputs[0] };
}

async function sessionOf(page) {
  const cdp = await page.context().newCDPSession(page);
  await cdp.send("Page.enable");
  return cdp;
}

/**
 * Makes `count` seeded edits that show in the first machine's screenshot, one at a time, to the page that `open` loads.
 * Returns those that `check` would miss on the second machine, for a file that the first wrote, and how often it was stale
 * there with no edit. A page has loaded once it has not changed for `restMs`.
 */
export async function huntMisses({ pages, freshnessOf, output }, open, seed, count, restMs = 0) {
  const [here, there] = pages;
  const shoot = (page) => page.screenshot({ caret: "initial" });
  const shootAtRest = async (page) => {
    for (let last = Buffer.alloc(0); ; await page.waitForTimeout(restMs)) {
      const png = await shoot(page);
      if (restMs === 0 || last.equals(png)) return png;
      last = png;
    }
  };
  const isCurrent = async (png) => (await (await freshnessOf(there, png)).verdictOn(output, file)).isCurrent;
  let [plain, before, elsewhere, file, falseAlarms] = [undefined, undefined, undefined, undefined, 0];
  /** An application may look another way after each load, so the file is made anew. */
  async function load() {
    await Promise.all(pages.map((page) => open(page).then(() => page.addStyleTag({ content: NO_CARET }))));
    [plain, elsewhere] = await Promise.all(pages.map(shootAtRest));
    [before, file] = [
      await decodeImage(plain),
      Buffer.from(await (await freshnessOf(here, plain)).fingerprintOf(output)),
    ];
    falseAlarms += Number(!(await isCurrent(elsewhere)));
  }
  await load();
  const misses = [];
  for (let [index, shown] = [0, 0]; shown < count && falseAlarms === 0; index++) {
    // One edit in eight is made in a frame, if there is one.
    const [own, other] = pages.map((page) => (index % 8 === 7 && page.frames()[1]) || page.mainFrame());
    const edit = await own.evaluate(editPage, { seed, index });
    const png = edit && (await shoot(here));
    const isSeen = png && !png.equals(plain) && differs(before, await decodeImage(png));
    const shows = isSeen && (await other.evaluate(editPage, { seed, index, chosen: edit.chosen }));
    // Only a canvas or a chart is compared by its pixels.
    const isMissed = shows && (await isCurrent(edit.isDrawing ? await shoot(there) : elsewhere));
    for (const frame of [own, other]) await frame.evaluate(() => window.undoEdit?.());
    // Some edits cannot be undone, as when a field's type has dropped its value.
    const isLeft = (isSeen || edit?.kind === "attribute") && differs(before, await decodeImage(await shoot(here)));
    // A style is always undone, so what is left then is the page's own doing, and may be all that showed.
    const counts = shows && !(isLeft && /rule|pseudo/.test(edit.kind));
    shown += Number(Boolean(counts));
    if (counts && isMissed) misses.push(edit);
    if (isLeft || (shows && !(await isCurrent(elsewhere)))) await load();
  }
  return { misses, falseAlarms };
}

/** The misses that docs/ci.md does not list: all but a labelled chart's shapes, and pixels in an element's own `style`. */
export function unlisted(misses) {
  const families = [
    /(width|height|(inline|block)-size)/,
    /(top|right|bottom|left|inset[a-z-]*)/,
    /transform/,
    /translate/,
  ];
  const isMeasured = ({ kind, what, own }) =>
    families.some(({ source }) => {
      const sets = (text, value) => new RegExp(`(^|;)\\s*(min-|max-)?${source}:${value}`).test(text);
      return sets(what, "") && sets(kind === "inline" ? `${own};${what}` : own, "[^;]*px");
    });
  return misses.flatMap((miss) =>
    isMeasured(miss) || miss.isChartShape ? [] : [`${miss.kind} ${miss.what} ${miss.element}`],
  );
}

/** More than a stray pixel, and by more than a shade. */
function differs(a, b) {
  let count = 0;
  for (let at = 0; at < a.data.length; at++) count += Number(Math.abs(a.data[at] - b.data[at]) > 16);
  return count > 12;
}
