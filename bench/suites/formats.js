import { statSync } from "node:fs";
import { table } from "../measure.js";
import { LOOK, output, showme, WORKLOADS } from "../teasr.js";

const FORMATS = ["gif", "webp", "avif", "mp4", "webm"];

export default async function () {
  const rows = [];
  for (const [label, name, config] of [
    ["A terminal", "shell", WORKLOADS],
    ["A page", "tour", WORKLOADS],
    ["A page with a frame and zoom", "tour", LOOK + WORKLOADS],
  ]) {
    const sizeOf = (format) => (statSync(output(`${name}.${format}`)).size / 1000).toFixed(0);
    await showme(config, "--scenes", name, "--formats", FORMATS.join());
    const sizes = FORMATS.map(sizeOf);
    // An SVG has the page captured at another density, which would change the other files.
    await showme(config.replaceAll('["gif"]', '["svg"]'), "--scenes", name);
    rows.push([label, ...sizes, sizeOf("svg")]);
  }
  table(["KB", ...[...FORMATS, "svg"].map((format) => `\`${format}\``)], rows);
}
