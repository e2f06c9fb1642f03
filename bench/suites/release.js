import { execSync } from "node:child_process";
import { statSync } from "node:fs";
import { serveApp } from "../app.js";
import { inTurns, RUNS, table } from "../measure.js";
import { RELEASE, releaseCli } from "../peers.js";
import { LOOK, output, showme, showmeBy, WORKLOADS } from "../teasr.js";

export default async function () {
  const [cli, rows] = [releaseCli(), []];
  async function compare(label, file, config, { args = [], env, runs = RUNS } = {}) {
    const [scene, format] = file.split(".");
    const by = (own) => async () => ({
      ...(await showmeBy({ ...own, env }, config, "--scenes", scene, "--formats", format, ...args)),
      kilobytes: statSync(output(file)).size / 1000,
    });
    const [ours, old] = await inTurns([by({}), by({ cli })], runs);
    rows.push([label, ours.seconds, old.seconds, ours.seconds / old.seconds, ours.kilobytes, old.kilobytes]);
  }

  await compare("`shell` to GIF", "shell.gif", WORKLOADS, { runs: 3 * RUNS });
  await compare("`tour` to GIF", "tour.gif", WORKLOADS);
  const chromium = execSync("command -v chromium || command -v google-chrome", { encoding: "utf8" }).trim();
  await compare("The same with only a whole Chromium and Xvfb", "tour.gif", WORKLOADS, {
    env: { TEASR_BROWSER: chromium },
  });
  await compare("The same by screenshots, as on macOS", "tour.gif", WORKLOADS, {
    env: { TEASR_BROWSER: chromium, TEASR_DISPLAY: "false" },
  });
  await compare("`tour` with a frame and zoom, to a 30 fps MP4", "tour.mp4", LOOK + WORKLOADS, {
    args: ["--fps", "30"],
  });
  await compare("The same to a 25 fps GIF", "tour.gif", LOOK + WORKLOADS, { runs: 1 });
  const stillsWith = (keys) =>
    Array.from(
      { length: 12 },
      (_, index) =>
        `[[scenes]]\ntype = "file"\nname = "s${index}"\npath = "site/index.html"\nscale = 2\n${keys}\ninteractions = [{ type = "click", selector = "#add" }]\n`,
    ).join("");
  const [stills, redrawn, old] = await inTurns([
    () => showme(stillsWith("read_only = true")),
    () => showmeBy({ command: "redraw" }, `[look]\nframe = "browser"\nbackground = "teal"\n${stillsWith("")}`),
    () => showmeBy({ cli }, stillsWith("")),
  ]);
  for (const [label, { seconds }] of [
    ["12 read-only stills of `site` at scale 2, one click each", stills],
    ["A new look for those, by `redraw`", redrawn],
  ])
    rows.push([label, seconds, old.seconds, seconds / old.seconds, "", ""]);
  const app = await serveApp();
  try {
    await showmeBy({}, app.config);
    await compare("A flow in VitePress's dev server, to GIF", "flow.gif", app.config);
  } finally {
    await app.close();
  }
  table(["Work", "Seconds", `At ${RELEASE}`, "Ratio", "KB", `KB at ${RELEASE}`], rows);
}
