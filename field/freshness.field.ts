import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, onTestFinished, test } from "vitest";
import { otherFonts } from "../tests/support/fonts.ts";
import { busyCores } from "../tests/support/load.ts";
import { project } from "../tests/support/project.ts";
import { APPS, app, CHAT, SCENES } from "./apps.ts";
import { env, HERE, orange, PROGRAMS, RESTLESS } from "./programs.ts";

const CHECKS = 20;
const SEED = 1824;
const TERMINALS = {
  ...Object.fromEntries(Object.entries(PROGRAMS).map(([name, [scene]]) => [name, scene])),
  ...RESTLESS,
};

/** What an edit may change: a word, a colour or a spacing, with a scene that shows it. */
const PAGE_EDITS = {
  flow: ["Harbour supplies", "Place an order", "Storm lantern", "Twelve sailors", "#1d4ed8", "gap: 24px"],
  home: ["The end of the pier", "#ff8800"],
  product: ["#00994d", "in stock"],
  chat: ["Ask the harbour master", "#00994d"],
};
const TERMINAL_EDITS = {
  "starship-zsh": ["harbour"],
  textual: ["schooner", "Evening Star"],
  clack: ["Fit out", "Launch it"],
  "clack-spinner": ["Prepare a voyage", "Loading water", "Plotting the course", "Fair winds"],
  "textual-input": ["of the Wren", "#ff8800", "Nothing written", "Noted", "Weather"],
  "rich-progress": ["timber", "herring", "#00aaff", "80 crates"],
  "node-test": ["bowline", "reef knot"],
};

async function terminals(names) {
  // The copy has to lie below the packages, to find them.
  mkdirSync(join(HERE, ".work"), { recursive: true });
  const cwd = mkdtempSync(join(HERE, ".work/programs-"));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  cpSync(env.PROGRAMS, cwd, { recursive: true });
  const own = { ...env, PROGRAMS: cwd, STARSHIP_CONFIG: join(cwd, "starship.toml") };
  const scenes = names.map((name) => ({
    type: "terminal",
    name,
    env: own,
    formats: ["gif", "png"],
    ...TERMINALS[name],
  }));
  return { ...project({ scenes }, { "a.png": await orange(200, 100) }), cwd };
}

async function check(p, args = [], options = {}) {
  return JSON.parse((await p.run(["check", "--format", "json", ...args], options)).stdout).scenes;
}

async function expectNoAlarm(p, options = (_round) => ({})) {
  await p.capture();
  const alarms = [];
  for (let round = 0; round < CHECKS; round++) {
    if (round === CHECKS / 2) busyCores();
    alarms.push(
      ...(await check(p, [], options(round))).flatMap(({ error }) => (error ? [`check ${round + 1}: ${error}`] : [])),
    );
  }
  expect(alarms).toEqual([]);
}

/** One character, picked by the seed, becomes its neighbour. In a colour that is the first digit of a channel. */
function edited(text, pick) {
  const places = text.startsWith("#")
    ? [1, 3, 5]
    : [...text.matchAll(text.includes("px") ? /\d/g : /[a-z]/g)].map(({ index }) => index);
  const at = places[pick % places.length];
  const fresh = text.startsWith("#")
    ? text[at] === "8"
      ? "4"
      : "8"
    : text[at] === "z"
      ? "y"
      : String.fromCharCode(text.charCodeAt(at) + 1);
  return text.slice(0, at) + fresh + text.slice(at + 1);
}

/** Makes each edit in turn, and returns how many there were. */
async function expectNoMiss(p, edits, options = (_index) => ({})) {
  const sources = readdirSync(p.cwd, { recursive: true }).filter((name) =>
    /\.(jsx?|mjs|css|svelte|md|py|toml)$/.test(name),
  );
  const all = Object.entries(edits).flatMap(([scene, texts]) => texts.map((text) => ({ scene, text })));
  const picks = fc.sample(fc.nat(), { seed: SEED, numRuns: all.length });
  await p.capture();
  const [misses, made] = [[], []];
  for (const [index, { scene, text }] of all.entries()) {
    const files = sources
      .map((name) => [join(p.cwd, name), readFileSync(join(p.cwd, name), "utf8")])
      .filter(([, own]) => own.includes(text));
    if (files.length === 0) continue;
    const fresh = edited(text, picks[index]);
    for (const [path, own] of files) writeFileSync(path, own.replaceAll(text, fresh));
    const [{ error }] = await check(p, ["--scene", scene], options(index));
    for (const [path, own] of files) writeFileSync(path, own);
    made.push(fresh);
    if (!/\.(gif|png) is stale/.test(error) || (/^flow|-/.test(scene) && !error.includes(".gif is stale")))
      misses.push(`${scene}, ${fresh}: ${error}`);
  }
  console.log(`${made.length} edits: ${made.join(", ")}`);
  expect([misses, made.length > all.length / 2]).toEqual([[], true]);
}

describe("terminal programs", () => {
  test.each([
    ["at rest", PROGRAMS],
    ["restless", RESTLESS],
  ])("%s pass 20 checks, ten of them on a busy machine", async (_, some) => {
    await expectNoAlarm(await terminals(Object.keys(some)));
  });

  test("are stale after any one visible edit", async () => {
    await expectNoMiss(await terminals(Object.keys(TERMINAL_EDITS)), TERMINAL_EDITS);
  });
});

describe.each(APPS)("%s", (name) => {
  const everyOther = (p) => (index) => (index % 2 ? otherFonts(p) : {});

  test("passes 20 checks, ten of them on a busy machine and ten with other fonts", async () => {
    const p = await app(name, [...SCENES, CHAT, { name: "site", crawl: true }]);
    await expectNoAlarm(p, everyOther(p));
  });

  test("is stale after any one visible edit, with other fonts too", async () => {
    const p = await app(name, [...SCENES, CHAT]);
    await expectNoMiss(p, PAGE_EDITS, everyOther(p));
  });
});
