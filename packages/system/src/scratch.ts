import { createHash, randomBytes } from "node:crypto";
import { lstatSync, readdirSync, readlinkSync, rmSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { isAlive } from "./process/table.ts";

const SCRATCH = /^\.teasr-([\da-f]{6})-(\d+)-[\da-f]{6}$/;
/** Earlier releases wrote each file under such a name. */
const OLD_DRAFT = /^\..+\.(png|jpg|gif|webp|mp4|webm|svg|txt|cast|har)\.[\da-f]{8}\.tmp$/;
/** A run on another machine cannot be probed by its id, so its folder is removed only once it is this old. */
const ABANDONED_MS = 24 * 3_600_000;
const OLD_DRAFT_MS = 600_000;

/** Tells which run a temporary folder is of. */
export function scratchName(): string {
  return `.teasr-${place()}-${process.pid}-${randomBytes(3).toString("hex")}`;
}

/** Removes the temporary files that earlier runs left in `folder`, as after a power cut. */
export function sweep(folder: string): void {
  for (const name of attempt(() => readdirSync(folder)) ?? []) {
    const [, where, pid] = SCRATCH.exec(name) ?? [];
    if (!where && !OLD_DRAFT.test(name)) continue;
    attempt(() => {
      const age = Date.now() - lstatSync(join(folder, name)).mtimeMs;
      const isLeft = where === place() ? !isAlive(Number(pid)) : age > (where ? ABANDONED_MS : OLD_DRAFT_MS);
      if (isLeft) rmSync(join(folder, name), { recursive: true, force: true });
    });
  }
}

/** Identifies the host and its PID namespace. Containers may share a folder, but not their process ids. */
function place(): string {
  const space = attempt(() => readlinkSync("/proc/self/ns/pid"));
  return createHash("sha1").update(`${hostname()} ${space}`).digest("hex").slice(0, 6);
}

function attempt<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch {
    // It is another user's, or is gone already.
    return undefined;
  }
}
