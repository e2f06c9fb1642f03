import { setTimeout as sleep } from "node:timers/promises";
import { chromium, devices } from "playwright-core";
import { parseChord } from "../../packages/config/src/chord.ts";
import { findBrowser } from "../../packages/system/src/programs/browser.ts";

/** How long a page must stand still to be at rest: between steps, and for a still, before which teasr runs timers for 1 s. */
const [QUIET_MS, STILL_MS] = [250, 1200];
const LIMIT_MS = 90_000;
/** These would change what the page does, and the witness has no plain form of them. */
const UNKNOWN_KEYS = ["mock", "har", "auth", "crawl", "replace", "style", "hide", "latency"];

/**
 * Plays a scene in plain Playwright. `states` is all that the page showed, in order. `marks` has, for the load and then
 * for each step, the index of the state when its input was `sent`, and of the state at which the page came to `rest`.
 */
export async function playPlain(scene, { proxy, script, steady }) {
  const unknown = UNKNOWN_KEYS.find((key) => key in scene);
  if (unknown) throw new Error(`the witness cannot play a scene with "${unknown}"`);
  const browser = await chromium.launch({ executablePath: findBrowser() });
  try {
    const page = await browser.newPage(optionsOf(scene));
    page.setDefaultTimeout(LIMIT_MS);
    page.on("dialog", (dialog) => dialog.accept());
    const log = await logStates(page, script, steady);
    const steps = [{ type: "goto", url: new URL(scene.url ?? "/", proxy.url).href }, ...scene.interactions];
    const marks = [];
    for (const [number, step] of steps.entries()) {
      await perform(page, step).catch(async ({ message }) => {
        await log.look();
        const shown = log.states.at(-1)?.lines.join(" | ");
        throw new Error(`the witness failed in step ${number} (${step.type}): ${message}\nThe page shows: ${shown}`);
      });
      await log.look();
      marks.push({ sent: log.states.length - 1 });
      // What a `wait-for` looks for may be gone once the page is at rest.
      if (number > 0 && steps[number + 1]?.type === "wait-for") continue;
      await rest(log, proxy, number === 0 || step.type === "snapshot" ? STILL_MS : QUIET_MS);
      for (const mark of marks) mark.rest ??= log.states.length - 1;
    }
    return { states: log.states, marks, writes: [...proxy.writes] };
  } finally {
    await browser.close();
  }
}

function optionsOf({ viewport = { width: 1280, height: 720 }, color_scheme, locale = "en-US", timezone }) {
  const { userAgent } = devices["iPhone 14"];
  const phone = { viewport: { width: 390, height: 844 }, userAgent, isMobile: true, hasTouch: true };
  return { ...(viewport === "mobile" ? phone : { viewport }), colorScheme: color_scheme, locale, timezoneId: timezone };
}

/** An observer catches the states that are too brief for a poll. It only reads. */
async function logStates(page, script, steady) {
  const states = [];
  function note(reading) {
    const state = steady(reading);
    if (JSON.stringify(state) !== JSON.stringify(states.at(-1))) states.push(state);
  }
  await page.exposeFunction("noteState", note);
  const look = `{
    window.stateObserver ??= new MutationObserver(() => noteState(${script}));
    stateObserver.observe(document, { subtree: true, childList: true, characterData: true });
    noteState(${script}).then(() => document.readyState === "complete" &&
      !document.getAnimations().some((one) => one.playState === "running" && one.effect.getComputedTiming().endTime < 3000));
  }`;
  // It fails between two documents.
  return { states, look: () => page.evaluate(look).catch(() => false) };
}

async function rest({ states, look }, proxy, quiet) {
  const start = Date.now();
  for (let [since, count] = [start, states.length]; Date.now() - since < quiet; count = states.length) {
    await sleep(80);
    if (!(await look()) || proxy.pending.size > 0 || states.length > count) since = Date.now();
    if (Date.now() - start < LIMIT_MS) continue;
    const pending = [...proxy.pending].map(({ url }) => url);
    throw new Error(`the witness's page never came to rest: ${JSON.stringify({ pending, last: states.slice(-2) })}`);
  }
}

/** One step, as a hand-written script would take it. */
export async function perform(page, step) {
  const { keyboard, mouse } = page;
  const { type, selector, text } = step;
  if (["snapshot", "zoom", "caption", "annotate"].includes(type)) return;
  if ("answer" in step) throw new Error("it accepts every dialog");
  if (type === "goto") return page.goto(new URL(step.url, page.url()).href);
  if (type === "eval") return page.evaluate(step.script);
  if (type === "wait") return sleep(millisecondsOf(step.duration ?? 1000));
  if (type === "wait-for") return waitFor(page, step);
  if (type === "click") return (await find(page, step)).click({ button: step.button, clickCount: step.count });
  if (type === "hover") return (await find(page, step)).hover();
  if (type === "select") return (await find(page, step)).selectOption(step.value);
  if (type === "scroll-to") return (await find(page, step)).scrollIntoViewIfNeeded();
  if (type === "type") {
    if (selector) await (await find(page, { selector })).click();
    if (step.replace) await keyboard.press("ControlOrMeta+a");
    return keyboard.type(text, { delay: 10 });
  }
  if (type === "key") {
    for (let count = 0; count < (step.count ?? 1); count++)
      for (const name of [step.key].flat()) await keyboard.press(playwrightKey(name));
    return;
  }
  if (type !== "drag") throw new Error("it has no plain form of this step");
  await (await find(page, { selector: step.from })).hover();
  await mouse.down();
  const { x, y, width, height } = await (await find(page, { selector: step.to })).boundingBox();
  await mouse.move(x + width / 2, y + height / 2, { steps: 8 });
  await mouse.up();
}

/** The first visible match. Text that is all of an element's beats text that is part. */
async function find(page, { selector, text }) {
  const visible = (locator) => locator.filter({ visible: true }).first();
  if (selector) return visible(page.locator(selector));
  const [whole, part] = [true, false].map((exact) => visible(page.getByText(text, { exact })));
  await part.waitFor();
  return (await whole.count()) ? whole : part;
}

async function waitFor(page, { text, selector, script, absent = false }) {
  if (selector) return (await find(page, { selector })).waitFor({ state: absent ? "detached" : "visible" });
  if (!text && !script) throw new Error("it waits only for a text, a selector or a script");
  const condition = script ?? `document.body?.innerText.replaceAll("\\u00a0", " ").includes(${JSON.stringify(text)})`;
  await page.waitForFunction(`Boolean(${condition}) !== ${absent}`);
}

function playwrightKey(name) {
  const { key, ctrl, alt, shift, meta, primary } = parseChord(name);
  const held = Object.entries({ Control: ctrl, Alt: alt, Shift: shift, Meta: meta, ControlOrMeta: primary });
  return [...held.flatMap(([modifier, isHeld]) => (isHeld ? [modifier] : [])), key].join("+");
}

function millisecondsOf(duration) {
  if (typeof duration !== "number") throw new Error("it takes a duration only as a number of milliseconds");
  return duration;
}
