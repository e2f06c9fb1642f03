import type { Owner } from "../process/owner.ts";
import { unlessLate } from "../waiting.ts";

const TRIAL_MS = 60_000;

/** Runs a program, and returns what is wrong if its output lacks `sign`. */
export async function tryProgram(command: string[], sign: RegExp, owner: Owner): Promise<string | undefined> {
  const family = owner.family();
  try {
    const child = await family.start(command);
    const status = await unlessLate(TRIAL_MS, child.exited);
    if (sign.test(child.log(1000))) return undefined;
    return `${command[0]} ${status === undefined ? "does not answer" : `does not run: ${child.log(2) || `it ends with status ${status}`}`}`;
  } catch (error) {
    return (error as Error).message;
  } finally {
    await family.end({ graceMs: 0 });
  }
}

export function tryBrowser(path: string, owner: Owner): Promise<string | undefined> {
  const flags = [
    "--headless",
    "--no-sandbox",
    "--no-first-run",
    "--disable-gpu",
    "--disable-background-networking",
    "--disable-component-update",
  ];
  const page = "data:text/html,<script>document.write(6*7+'works')</script>";
  return tryProgram(
    [path, ...flags, `--user-data-dir=${owner.tempPath("profile")}`, "--dump-dom", page],
    /42works/,
    owner,
  );
}
