// A program of its own. It reads what the owner had left to clean up when it died, and cleans it up.
import { rmSync } from "node:fs";
import { text } from "node:stream/consumers";
import { endFamily } from "./end.ts";

const entries = new Map<string | number, string | undefined>();
const lines = (await text(process.stdin)).split("\n").filter(Boolean);
for (const line of lines) {
  const [entry = "", start] = line.slice(1).split("\t");
  if (line.startsWith("+")) entries.set(JSON.parse(entry), start || undefined);
  if (line.startsWith("-")) entries.delete(JSON.parse(entry));
}

if (lines.at(-1) !== "done") {
  const roots = new Map(
    [...entries].filter((entry): entry is [number, string | undefined] => typeof entry[0] === "number"),
  );
  await endFamily(roots, `${process.argv[2]}=`, { signals: ["SIGTERM", "SIGHUP"], graceMs: 1500 });
  for (const path of entries.keys())
    if (typeof path === "string") rmSync(path, { recursive: true, force: true, maxRetries: 3 });
}
