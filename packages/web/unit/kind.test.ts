import { expect, test } from "vitest";
import { kindOf, needing } from "../src/browser/kind.ts";

const [PNG, GIF] = [
  { format: "png", film: false },
  { format: "gif", film: true },
];
const scene = (page = {}, own = {}) => ({
  type: "web",
  clock: "controlled",
  scale: 1,
  density: 1,
  steps: [],
  outputs: [GIF],
  page,
  ...own,
});

test("draws beyond the window for stills, and for a film only if it has a still that may need that", () => {
  const all = [
    scene({}, { outputs: [PNG] }),
    scene({ fullPage: true }, { outputs: [GIF, PNG] }),
    scene({}, { steps: [{ type: "snapshot", full: true }] }),
    scene({}, { outputs: [GIF, PNG] }),
    scene({ selector: "main" }),
    needing({ windowOnly: true })(scene({ fullPage: true }, { outputs: [GIF, PNG] })),
  ];
  expect(all.map((one) => kindOf(one).drawsBeyondWindow)).toEqual([true, true, true, false, false, false]);
});

test("lets a page paint by itself on the real clock, live, in a crawl, or where it has turned out to need that", () => {
  const all = [
    scene({}, { clock: "real" }),
    scene({}, { isLive: true }),
    scene({}, { crawl: {} }),
    needing({ ownRefresh: true })(scene()),
  ];
  expect(all.filter((one) => kindOf(one).drivesFrames)).toEqual([]);
  expect(kindOf(scene()).drivesFrames).toBe(process.platform === "linux");
});
