import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { measure, table } from "../measure.js";
import { barePlaywright, serveSite } from "../site.js";
import { showme, WORK } from "../teasr.js";

const VIEWPORTS = [
  { width: 1280, height: 720 },
  { width: 820, height: 1180 },
  { width: 390, height: 844 },
];

function crawl({ url }, viewports) {
  const sizes = viewports.map(({ width, height }) => `{ width = ${width}, height = ${height} }`);
  return showme(`[[scenes]]\ntype = "web"\nurl = "${url}"\nviewport = [${sizes}]\ncrawl = { depth = 9, limit = 1000 }`);
}

export default async function () {
  const [small, large] = [await serveSite(100), await serveSite(1000)];
  writeFileSync(join(WORK, "bare.mjs"), barePlaywright(small, VIEWPORTS));
  const bare = await measure([process.execPath, "bare.mjs"], { cwd: WORK });
  const ours = await crawl(small, VIEWPORTS);
  const rows = [
    [
      "100 pages, three viewports",
      ours.seconds,
      ours.megabytes,
      `${(ours.seconds / bare.seconds).toFixed(2)} times a sequential Playwright script's ${bare.seconds.toFixed(1)} s`,
    ],
  ];
  if (!process.env.BENCH_QUICK) {
    const tenfold = await crawl(large, VIEWPORTS.slice(0, 1));
    rows.push([
      "1,000 pages, one viewport",
      "",
      tenfold.megabytes,
      `${(tenfold.megabytes / ours.megabytes).toFixed(2)} times the memory`,
    ]);
  }
  for (const site of [small, large]) site.close();
  table(["Crawl", "Seconds", "MB", "Result"], rows);
}
