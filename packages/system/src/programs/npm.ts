import { createHash } from "node:crypto";
import { mkdir, readdir, readFile, rename, rm } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { withLog } from "../errors.ts";
import type { Owner } from "../process/owner.ts";

interface Fetch {
  /** A package name, with a version if it is pinned. */
  spec: string;
  integrity?: string;
  /** Where the result goes, whole or not at all. */
  target: string;
  /** Makes the result from the unpacked package, and returns its path. `untar` unpacks an archive where it lies. */
  prepare(unpacked: string, untar: (archive: string) => Promise<void>): Promise<string>;
}

/** Fetches a package with the user's own npm, and so through their registry and proxy. None of its scripts run. */
export async function fetchPackage({ spec, integrity, target, prepare }: Fetch, owner: Owner): Promise<void> {
  const folder = `${target}.${process.pid}.partial`;
  const remove = owner.guard(folder);
  const run = async (command: string[], cwd = folder): Promise<void> => {
    const child = await owner.family().start(command, { cwd });
    if (await child.exited) throw new Error(withLog(`could not fetch ${spec} from npm`, child.log(4)));
  };
  // GNU tar would take the drive of a whole Windows path for a host.
  const untar = (archive: string): Promise<void> => run(["tar", "-xf", basename(archive)], dirname(archive));
  try {
    await mkdir(folder, { recursive: true });
    await run(["npm", "pack", spec, "--ignore-scripts", "--loglevel=error", "--pack-destination", folder]);
    const [archive = ""] = await readdir(folder);
    const found = `sha512-${createHash("sha512")
      .update(await readFile(join(folder, archive)))
      .digest("base64")}`;
    if (integrity && found !== integrity)
      throw new Error(`${spec} from npm is not the build that teasr pins, so it was not used`);
    await untar(join(folder, archive));
    const result = await prepare(join(folder, "package"), untar);
    await mkdir(dirname(target), { recursive: true });
    await rm(target, { recursive: true, force: true });
    await rename(result, target);
  } finally {
    remove();
  }
}
