import { statSync } from "node:fs";
import { table } from "../measure.js";
import { LOOK, output, showme, WORKLOADS } from "../teasr.js";

const FORMATS = ["gif", "webp", "avif", "mp4", "webm", "svg"];

export default async function () {
  const rows = [];
  for (const [label, name, config] of [
    ["A terminal", "shell", WORKLOADS],
    ["A page", "tour", WORKLOADS],
    ["A page with a frame and zoom", "tour", LOOK + WORKLOADS],
  ]) {
    await showme(config, "--scenes", name, "--formats", FORMATS.join());
    const sizes = FORMATS.map((format) => statSync(output(`${name}.${format}`), { throwIfNoEntry: false })?.size);
    rows.push([label, ...sizes.map((bytes) => (bytes ? (bytes / 1000).toFixed(0) : ""))]);
  }
  table(["KB", ...FORMATS.map((format) => `\`${format}\``)], rows);
}
