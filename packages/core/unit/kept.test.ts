import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { configOf } from "@teasr/config";
import { expect, onTestFinished, test } from "vitest";
import { captureSettingsOf, changedKey } from "../src/kept/settings.ts";
import { sweepTakes } from "../src/kept/sweep.ts";

const THEME = { background: "#000000", foreground: "#ffffff", cursor: "#ffffff", ansi: Array(16).fill("#808080") };
const CATALOG = { theme: () => THEME, themeNames: () => [], devices: () => ({}) };
const BASES = {
  web: { type: "web", url: "http://localhost/", formats: ["gif"] },
  terminal: { type: "terminal", command: "true", formats: ["gif"] },
  zoomed: { type: "web", url: "http://localhost/", look: { zoom: 2 } },
  sized: { type: "terminal", command: "true", width: 600 },
};

async function keyChangedBy(base, keys) {
  const settingsWith = async (own) =>
    captureSettingsOf((await configOf({ scenes: [{ ...BASES[base], ...own }] }, tmpdir(), CATALOG)).scenes[0]);
  return changedKey(await settingsWith({}), await settingsWith(keys));
}

test.each([
  ["web", { look: { frame: "browser", background: "red", pointer: false, keys: "all", watermark: { text: "a" } } }],
  ["web", { title: "A", alt: "B", intro: { text: "C" }, playback: 2, idle_limit: 500, loop_offset: "50%" }],
  ["web", { seconds: 3, outro_hold_ms: 0, formats: ["mp4"], ignore: ["dates"], scene_timeout: 9, read_only: true }],
  ["terminal", { scale: 2, look: { zoom: 2, padding: 4 } }],
])("needs no capture of a %s scene for %j", async (base, keys) => {
  expect(await keyChangedBy(base, keys)).toBeUndefined();
});

test.each([
  ["web", { url: "http://localhost/a" }],
  ["web", { viewport: { width: 500, height: 500 } }],
  ["web", { scale: 2 }],
  ["web", { look: { zoom: 2 } }, "zoom"],
  ["web", { interactions: [{ type: "wait", duration: 5 }] }],
  ["web", { formats: ["png"] }],
  ["web", { fps: 10 }],
  ["web", { frame_duration: 10 }],
  ["web", { color_scheme: "dark" }],
  ["web", { redact: { literals: ["secret"] } }],
  ["web", { replace: [{ pattern: "a", with: "b" }] }],
  ["web", { ignore: [{ selector: "p" }] }],
  ["web", { hide: ["p"] }],
  ["web", { full_page: true }],
  ["web", { fonts: "bundled" }],
  ["web", { mock: [{ url: "/a", json: {} }] }],
  ["web", { hooks: { before_each: "true" } }],
  ["terminal", { command: "false" }],
  ["terminal", { cols: 40 }],
  ["terminal", { env: { A: "b" } }],
  ["terminal", { font: { size: 20 } }],
  ["terminal", { require: ["git"] }],
  ["zoomed", { formats: ["gif"] }],
  ["sized", { look: { padding: 4 } }, "look"],
])("names the key that needs a capture of a %s scene in %j", async (base, keys, key = Object.keys(keys)[0]) => {
  expect(await keyChangedBy(base, keys)).toBe(key);
});

test("sweeps the takes of a config that is gone, and then the oldest that do not fit", () => {
  const home = mkdtempSync(join(tmpdir(), "teasr-test-"));
  onTestFinished(() => rmSync(home, { recursive: true }));
  for (const [folder, config] of Object.entries({ here: home, gone: join(home, "gone.toml") })) {
    mkdirSync(join(home, folder));
    writeFileSync(join(home, folder, "config"), config);
    for (const time of [1, 2, 3]) {
      writeFileSync(join(home, folder, `take${time}`), "x".repeat(100));
      utimesSync(join(home, folder, `take${time}`), time, time);
    }
  }
  sweepTakes(home, 250);
  expect([existsSync(join(home, "gone")), readdirSync(join(home, "here"))]).toEqual([
    false,
    ["config", "take2", "take3"],
  ]);
});
