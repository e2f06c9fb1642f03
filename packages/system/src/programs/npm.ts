import { mkdir, readdir, rename, rm } from "node:fs/promises";
import { dirname, join } from "node:path";
import { withLog } from "../errors.ts";
import type { Owner } from "../process/owner.ts";

interface PackageRequest {
  spec: string;
  /** Where the result goes, whole or not at all. */
  target: string;
  /** Makes the result from the unpacked package, and returns its path. */
  prepare(unpacked: string): Promise<string>;
}

export class PackageNotFound extends Error {}

/** Fetches a package with the user's own npm, and so through their registry and proxy. None of its scripts run. */
export async function fetchPackage({ spec, target, prepare }: PackageRequest, owner: Owner): Promise<void> {
  const folder = `${target}.${process.pid}.partial`;
  const remove = owner.guard(folder);
  const run = async (command: string[]): Promise<void> => {
    const child = await owner.family().start(command, { cwd: folder });
    if (!(await child.exited)) return;
    const log = child.log(4);
    const message = withLog(`could not fetch ${spec} from npm`, log);
    throw log.includes("404") ? new PackageNotFound(message) : new Error(message);
  };
  try {
    await mkdir(folder, { recursive: true });
    await run(["npm", "pack", spec, "--ignore-scripts", "--loglevel=error", "--pack-destination", folder]);
    const [archive = ""] = await readdir(folder);
    // GNU tar would take the drive of a whole Windows path for a host.
    await run(["tar", "-xf", archive]);
    const result = await prepare(join(folder, "package"));
    await mkdir(dirname(target), { recursive: true });
    await rm(target, { recursive: true, force: true });
    await rename(result, target);
  } finally {
    remove();
  }
}
