import { mkdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { basename, delimiter, join, resolve } from "node:path";
import type { Owner } from "../process/owner.ts";

/** `env`, with the `bin` programs of the package in `folder` first on its PATH, as they would be once installed. */
export function withOwnPrograms(env: Record<string, string>, folder: string, owner: Owner): Record<string, string> {
  const programs = binsOf(folder);
  if (programs.length === 0) return env;
  const bin = owner.tempPath("bin");
  mkdirSync(join(bin, ".links"), { recursive: true });
  const added: Record<string, string> = { PATH: [bin, env.PATH].filter(Boolean).join(delimiter) };
  for (const [index, [name, file]] of programs.entries()) {
    if (process.platform === "win32") {
      // cmd reads a script in the console's code page, and expands each % in it. A variable holds any path.
      added[`TEASR_PROGRAM_${index}`] = file;
      writeFileSync(join(bin, `${name}.cmd`), `@node "%TEASR_PROGRAM_${index}%" %*\r\n`);
    } else {
      // The file may not be executable until npm installs it. Through a link, it still learns its installed name.
      symlinkSync(file, join(bin, ".links", name));
      const usual = /\.[cm]?[jt]s$/.test(file) ? "node" : "";
      const interpreter = /^#!(.*)/.exec(readFileSync(file, "latin1"))?.[1]?.trim() ?? usual;
      writeFileSync(join(bin, name), `#!/bin/sh\nexec ${interpreter} "\${0%/*}/.links/\${0##*/}" "$@"\n`, {
        mode: 0o755,
      });
    }
  }
  return { ...env, ...added };
}

function binsOf(folder: string): [name: string, file: string][] {
  try {
    const { name, bin = {} } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8")) as {
      name: string;
      bin?: string | Record<string, string>;
    };
    return Object.entries(typeof bin === "string" ? { [name]: bin } : bin)
      .map(([program, file]): [string, string] => [basename(program), resolve(folder, file)])
      .filter(([program, file]) => /^\w/.test(program) && statSync(file, { throwIfNoEntry: false })?.isFile());
  } catch {
    // Most projects have no package.json, and a broken one is not a terminal's to report.
    return [];
  }
}
