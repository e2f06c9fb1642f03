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
  record: "film",
  viewport: {},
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
  expect(all.map((one) => kindOf(one, () => undefined).drawsBeyondWindow)).toEqual([
    true,
    true,
    true,
    false,
    false,
    false,
  ]);
});

test("lets a page paint by itself on the real clock, live, in a crawl, or where it has turned out to need that", () => {
  const all = [
    scene({}, { clock: "real" }),
    scene({}, { isLive: true }),
    scene({}, { crawl: {} }),
    needing({ ownRefresh: true })(scene()),
  ];
  expect(all.filter((one) => kindOf(one, () => undefined).drivesFrames)).toEqual([]);
  expect(kindOf(scene(), () => undefined).drivesFrames).toBe(process.platform === "linux");
});

test.runIf(process.platform === "linux")(
  "films on a display where that is quicker, and can show what a screenshot does",
  () => {
    const hasDisplay = (one, hasShell = true) => kindOf(one, () => ({ hasShell })).hasDisplay;
    const dense = (page, own) => scene(page, { density: 1.6, ...own });
    expect([hasDisplay(dense()), hasDisplay(scene(), false), hasDisplay(scene())]).toEqual([true, true, false]);
    const others = [
      dense({}, { outputs: [PNG] }),
      dense({}, { clock: "real" }),
      dense({ transparent: true }),
      dense({}, { viewport: { device: { mobile: true } } }),
      dense({}, { outputs: [{ format: "svg", film: true }] }),
      needing({ screenshots: true })(dense()),
    ];
    expect(others.filter((one) => hasDisplay(one))).toEqual([]);
  },
);
