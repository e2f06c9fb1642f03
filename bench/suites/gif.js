import { chmodSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { psnrOf } from "../fidelity.js";
import { measure, medianOf, table } from "../measure.js";
import { gifOf, output, showme, WORKLOADS } from "../teasr.js";

const GIFSKI = fileURLToPath(new URL("../node_modules/gifski/bin/debian/gifski", import.meta.url));
// With an alpha channel, ffmpeg would store every frame whole.
const PALETTE = "format=rgb24,split[a][b];[a]palettegen[p];[b][p]paletteuse=diff_mode=rectangle";
const kilobytes = (path) => statSync(path).size / 1000;

export default async function () {
  chmodSync(GIFSKI, 0o755);
  const [rows, ratios] = [[], []];
  for (const name of ["shell", "progress", "tour"]) {
    const ours = await medianOf(() => gifOf(name));
    // The true frames come from the same capture as the GIF that is compared with them.
    await showme(WORKLOADS, "--scenes", name, "--formats", "gif,frames");
    const [folder, gif, other] = [output(name), output(`${name}.gif`), output("peer.gif")];
    Object.assign(ours, { kilobytes: kilobytes(gif), psnr: await psnrOf(gif, folder) });
    const peer = async (command) => ({
      ...(await medianOf(() => measure(command))),
      kilobytes: kilobytes(other),
      psnr: await psnrOf(other, folder),
    });
    const files = readdirSync(folder).map((file) => join(folder, file));
    const gifski = await peer([
      GIFSKI,
      "-q",
      "--fps",
      "25",
      "--quality",
      "90",
      "--width",
      "9999",
      "-o",
      other,
      ...files,
    ]);
    const ffmpeg = await peer([
      "ffmpeg",
      "-y",
      "-framerate",
      "25",
      "-i",
      join(folder, "%04d.png"),
      "-lavfi",
      PALETTE,
      other,
    ]);
    await measure(["gifsicle", "-O3", gif, "-o", other]);
    for (const [tool, { seconds, megabytes, kilobytes, psnr }] of Object.entries({ teasr: ours, gifski, ffmpeg }))
      rows.push([`\`${name}\``, tool, seconds, megabytes, kilobytes, Number.isFinite(psnr) ? psnr : "exact"]);
    const quicker = Math.min(gifski.seconds, ffmpeg.seconds);
    const saving = `${(100 - (100 * kilobytes(other)) / ours.kilobytes).toFixed(1)}%`;
    ratios.push([
      `\`${name}\``,
      quicker / ours.seconds,
      ours.kilobytes / Math.min(gifski.kilobytes, ffmpeg.kilobytes),
      saving,
    ]);
  }
  table(["Scene", "Tool", "Seconds", "MB", "KB", "PSNR, dB"], rows);
  console.log();
  table(["Scene", "Quicker peer ÷ whole run", "Bytes ÷ smaller peer's", "`gifsicle -O3` saves"], ratios);

  const [once, tenfold] = [await gifOf("shell"), await gifOf("shell", repeated(10))];
  const times = (key) => (tenfold[key] / once[key]).toFixed(2);
  console.log(
    `\n\`shell\` at ${times("playing")} times the length takes ${times("seconds")} times the time and ${times("megabytes")} times the memory.`,
  );
}

function repeated(count) {
  return WORKLOADS.replace(/(?<=interactions = \[\n).*?(?=^\])/ms, (steps) => steps.repeat(count));
}
