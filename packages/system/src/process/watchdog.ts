// A program of its own. It reads what the owner had left to clean up when it died, and cleans it up.
import { rmSync } from "node:fs";
import { text } from "node:stream/consumers";
import { endFamily } from "./end.ts";

const entries = new Set<string | number>();
const lines = (await text(process.stdin)).split("\n").filter(Boolean);
for (const line of lines) {
  if (line.startsWith("+")) entries.add(JSON.parse(line.slice(1)));
  if (line.startsWith("-")) entries.delete(JSON.parse(line.slice(1)));
}

if (lines.at(-1) !== "done") {
  const pids = new Set([...entries].filter((entry) => typeof entry === "number"));
  await endFamily(pids, `${process.argv[2]}=`, { signals: ["SIGTERM", "SIGHUP"], graceMs: 1500 });
  for (const path of entries)
    if (typeof path === "string") rmSync(path, { recursive: true, force: true, maxRetries: 3 });
}
