import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { agreement, inTurns, measure, medianOf, table, withBusyCores } from "../measure.js";
import { barePlaywright, serveSite } from "../site.js";
import { gifOf, showme, WORK } from "../teasr.js";

export default async function () {
  const tour = await medianOf(() => gifOf("tour"), 5);
  const busy = await withBusyCores(() => gifOf("tour"));
  const site = await serveSite(20);
  const scenes = site.paths.map((path) => `[[scenes]]\ntype = "web"\nurl = "${site.url}${path}"`).join("\n");
  writeFileSync(join(WORK, "bare.mjs"), barePlaywright(site, [{ width: 1280, height: 720 }], { freshContexts: true }));
  const [ours, bare] = await inTurns([
    () => showme(scenes),
    () => measure([process.execPath, "bare.mjs"], { cwd: WORK }),
  ]);
  site.close();
  const same = `the same bytes in ${agreement(tour.runs.map((run) => run.digest))} runs`;
  table(
    ["Scene", "Seconds", "MB", "Result"],
    [
      [
        "`tour`",
        tour.seconds,
        tour.megabytes,
        `${(tour.seconds / tour.playing).toFixed(2)} of its ${tour.playing} s; ${same}`,
      ],
      [
        "`tour`, both cores busy",
        busy.seconds,
        busy.megabytes,
        busy.digest === tour.digest ? "the same bytes" : "other bytes",
      ],
      [
        "20 stills",
        ours.seconds,
        ours.megabytes,
        `${(ours.seconds / bare.seconds).toFixed(2)} times a bare Playwright script's ${bare.seconds.toFixed(2)} s`,
      ],
    ],
  );
}
