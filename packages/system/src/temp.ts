import { mkdirSync } from "node:fs";

/** Runs `work` with a new folder as the system's temporary one, for a library that takes no such option. */
export async function withTempFolder<Result>(folder: string, work: () => Promise<Result>): Promise<Result> {
  const variable = process.platform === "win32" ? "TEMP" : "TMPDIR";
  const before = process.env[variable];
  mkdirSync(folder);
  process.env[variable] = folder;
  try {
    return await work();
  } finally {
    if (before === undefined) delete process.env[variable];
    else process.env[variable] = before;
  }
}
