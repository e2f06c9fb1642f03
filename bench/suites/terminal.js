import { agreement, measure, medianOf, table } from "../measure.js";
import { gifOf, WORK, WORKLOADS } from "../teasr.js";

export default async function () {
  const shell = await medianOf(() => gifOf("shell"), 10);
  const progress = await medianOf(() => gifOf("progress"));
  const bare = await medianOf(() => measure(["./harbour", "unload"], { cwd: WORK }));
  const ticker = await medianOf(() => gifOf("ticker"));
  const flood = await medianOf(() => gifOf("flood"));
  const tenfold = await gifOf("flood", WORKLOADS.replace("seq 2000000", "seq 20000000"));
  const row = (name, { seconds, megabytes }, result) => [name, seconds, megabytes, result];
  table(
    ["Scene", "Seconds", "MB", "Result"],
    [
      row(
        "`shell`",
        shell,
        `1/${(shell.playing / shell.seconds).toFixed(1)} of its ${shell.playing} s; the same bytes in ${agreement(shell.runs.map((run) => run.digest))} runs`,
      ),
      row("`progress`", progress, `${(progress.seconds - bare.seconds).toFixed(2)} s more than the program alone`),
      row("`ticker`", ticker, `${(ticker.seconds / ticker.playing).toFixed(2)} of its ${ticker.playing} s`),
      row("`flood`", flood, ""),
      row(
        "`flood`, ten times the output",
        tenfold,
        `${(tenfold.megabytes / flood.megabytes).toFixed(2)} times the memory`,
      ),
    ],
  );
}
