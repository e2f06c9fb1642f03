import { createHash } from "node:crypto";
import { rmSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { which } from "../packages/system/src/programs/which.ts";
import { film, still } from "../tests/support/decode.ts";
import { busyCores } from "../tests/support/load.ts";
import { APPS, app, CHAT, click, SCENES } from "./apps.ts";

const [GREEN, BLUE, ORANGE] = ["#00994d", "#1d4ed8", "#ff8800"];

function fullChromium() {
  const path = ["chromium", "google-chrome", "chromium-browser"].map((name) => which(name)).find(Boolean);
  expect(path, "the field suite needs a full Chromium on PATH").toBeTruthy();
  return { env: { TEASR_BROWSER: path } };
}

describe.each(APPS)("%s", (name) => {
  test("gives the same bytes cold and warm, idle and busy, in both browsers", async () => {
    const runs = {};
    for (const load of ["idle", "busy"]) {
      if (load === "busy") busyCores(4);
      for (const [browser, options] of Object.entries({ shell: {}, full: fullChromium() })) {
        const p = await app(name, SCENES);
        for (const cache of ["cold", "warm"]) {
          rmSync(p.out(), { recursive: true, force: true });
          expect((await p.capture([], options)).warnings).toEqual([]);
          const digests = p
            .outputs()
            .map((file) => `${file} ${createHash("sha1").update(p.bytes(file)).digest("hex")}`);
          runs[`${load} ${browser} ${cache}`] = digests;
        }
        if (Object.keys(runs).length > 2) continue;
        const { frames, last } = await film(p.out("flow.gif"));
        const green = frames.filter((frame) => frame.has(GREEN, 8)).reduce((sum, { duration }) => sum + duration, 0);
        const [home, product] = [await still(p.out("home.png")), await still(p.out("product.png"))];
        expect([green > 1000, last.has(BLUE, 8), home.has(ORANGE), product.has(GREEN)]).toEqual([
          true,
          true,
          true,
          true,
        ]);
      }
    }
    for (const [run, digests] of Object.entries(runs)) expect.soft(digests, run).toEqual(runs["idle shell cold"]);
  });

  test.each(["idle", "busy"])(
    "plays a streamed answer at its own pace, zoomed, on a machine that is %s",
    async (load) => {
      if (load === "busy") busyCores(4);
      const p = await app(name, [{ ...CHAT, scale: 2, look: { zoom: 1.1 } }]);
      expect((await p.capture()).warnings).toEqual([]);
      const { frames } = await film(p.out("chat.gif"));
      const [first, last] = [GREEN, BLUE].map(
        (color) => frames.find((frame) => frame.find(color, 4).count > 5000).start,
      );
      expect(Math.abs(last - first - 3000)).toBeLessThanOrEqual(300);
    },
  );

  test("is crawled with a cold cache", async () => {
    const p = await app(name, [{ name: "site", crawl: true }]);
    expect((await p.capture()).warnings).toEqual([]);
    expect(p.outputs()).toEqual(["site", ...["chat", "index", "order", "product"].map((page) => `site/${page}.png`)]);
    expect((await still(p.out("site/product.png"))).has(GREEN)).toBe(true);
  });
});

test("Next.js fails a scene only with an error that covers the page", async () => {
  const p = await app("next", [
    { name: "keys", url: "/faults/keys" },
    { name: "year", url: "/faults/year", time: "2001-01-01" },
    { name: "throws", url: "/faults/throws", interactions: [click("Sail")] },
  ]);
  const [keys, year, throws] = (await p.attempt()).scenes;
  expect(keys.warnings).toEqual([expect.stringContaining('Each child in a list should have a unique "key" prop')]);
  expect(year.warnings).toEqual([expect.stringContaining("Hydration failed")]);
  expect(throws.error).toMatch(/shows an error in the page.*The ship has sunk/s);
  expect(p.outputs()).toEqual(["keys.png", "year.png"]);
  expect((await still(p.out("year.png"))).has(GREEN)).toBe(true);
});
