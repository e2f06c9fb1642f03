import { mkdirSync, rmSync, statSync } from "node:fs";
import { delimiter } from "node:path";
import { inTurns, measure, table } from "../measure.js";
import { vhsFolder } from "../peers.js";
import { CLI, output, WORK } from "../teasr.js";

export default async function () {
  // The machine's own ffmpeg comes first.
  const PATH = [process.env.PATH, vhsFolder()].join(delimiter);
  const rows = [];
  for (const name of ["shell", "fzf"]) {
    const run = (command) => async () => {
      rmSync(output(""), { recursive: true, force: true });
      mkdirSync(output(""));
      const cost = await measure([...command, `${name}.tape`], {
        cwd: WORK,
        env: { ...process.env, PATH, VHS_NO_SANDBOX: "1" },
      });
      return { ...cost, kilobytes: statSync(output(`${name}.gif`)).size / 1000 };
    };
    const [ours, vhs] = await inTurns([run([process.execPath, CLI, "showme", "-c"]), run(["vhs"])]);
    rows.push([
      `\`${name}.tape\``,
      ours.seconds,
      vhs.seconds,
      vhs.seconds / ours.seconds,
      ours.kilobytes,
      vhs.kilobytes,
      ours.kilobytes / vhs.kilobytes,
    ]);
  }
  table(["Tape", "teasr, s", "VHS, s", "Times as fast", "teasr, KB", "VHS, KB", "Bytes ÷ VHS's"], rows);
}
