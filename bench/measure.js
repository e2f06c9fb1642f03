import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";

export const RUNS = Number(process.env.BENCH_RUNS ?? 3);

/** Runs a command to its end. Memory is the peak of it and its descendants together, without a browser or an X server. */
export function measure([file, ...args], options = {}) {
  const start = performance.now();
  const child = spawn(file, args, { stdio: ["ignore", "ignore", "pipe"], ...options });
  let [log, megabytes] = ["", 0];
  child.stderr.on("data", (text) => {
    log += text;
  });
  const timer = setInterval(() => {
    megabytes = Math.max(megabytes, peakOf(child.pid) / 1024);
  }, 50);
  return new Promise((resolve, reject) => {
    child.on("error", reject).on("close", (status) => {
      clearInterval(timer);
      if (status === 0) resolve({ seconds: (performance.now() - start) / 1000, megabytes, log });
      else reject(new Error(`${file} ${args.join(" ")} failed:\n${log}`));
    });
  });
}

/** The median of each figure that `once` returns, with every run under `runs`. */
export async function medianOf(once, count = RUNS) {
  return (await inTurns([once], count))[0];
}

/** As `medianOf`, for rivals. They take turns, so that a machine whose speed drifts favours none. */
export async function inTurns(rivals, count = RUNS) {
  const all = rivals.map(() => []);
  for (let run = 0; run < count; run++) for (const [index, once] of rivals.entries()) all[index].push(await once());
  return all.map((runs) => {
    const entries = Object.keys(runs[0]).map((key) => [key, median(runs.map((run) => run[key]))]);
    return { ...Object.fromEntries(entries), runs };
  });
}

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
export const digest = (bytes) => createHash("sha1").update(bytes).digest("hex");

/** How many of the values are the commonest one. */
export function agreement(values) {
  return `${Math.max(...values.map((value) => values.filter((other) => other === value).length))} of ${values.length}`;
}

export async function withBusyCores(work) {
  const burners = [0, 1].map(() => spawn(process.execPath, ["-e", "for(;;);"]));
  try {
    return await work();
  } finally {
    for (const burner of burners) burner.kill();
  }
}

export function table(header, rows) {
  const cell = (value) => (typeof value === "number" ? value.toFixed(value >= 100 ? 0 : 2) : value);
  for (const row of [header, header.map(() => "---"), ...rows]) console.log(`| ${row.map(cell).join(" | ")} |`);
}

export function peakOf(pid) {
  try {
    const status = readFileSync(`/proc/${pid}/status`, "utf8");
    if (/^Name:\s+(chrom|headless|Xvfb)/.test(status)) return 0;
    const children = readdirSync(`/proc/${pid}/task`).flatMap((task) =>
      readFileSync(`/proc/${pid}/task/${task}/children`, "utf8").split(" ").filter(Boolean),
    );
    return children.reduce((sum, child) => sum + peakOf(child), Number(/VmHWM:\s+(\d+)/.exec(status)?.[1] ?? 0));
  } catch {
    return 0;
  }
}
