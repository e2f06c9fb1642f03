import type { Owner } from "../process/owner.ts";
import { unlessLate } from "../waiting.ts";

const TRIAL_MS = 60_000;

/** Runs a program until its output has `sign`, and returns what is wrong if it never does. */
export async function tryProgram(command: string[], sign: RegExp, owner: Owner): Promise<string | undefined> {
  const family = owner.family();
  try {
    let onOutput = (): void => {};
    const child = await family.start(command, { onOutput: () => onOutput() });
    const hasAnswered = (): boolean => sign.test(child.log(1000));
    // Its end may never come: Chrome on macOS prints the page, and stays.
    const answered = new Promise<undefined>((resolve) => {
      onOutput = () => hasAnswered() && resolve(undefined);
    });
    const status = await unlessLate(TRIAL_MS, Promise.race([child.exited, answered]));
    if (hasAnswered()) return undefined;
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
    // As in a capture. On Windows, a browser may otherwise start itself anew, and the new one's output is lost.
    "--do-not-de-elevate",
    "--edge-skip-compat-layer-relaunch",
    // A new profile would otherwise ask for the keychain's password.
    "--use-mock-keychain",
    "--password-store=basic",
  ];
  const page = "data:text/html,<script>document.write(6*7+'works')</script>";
  return tryProgram(
    [path, ...flags, `--user-data-dir=${owner.tempPath("profile")}`, "--dump-dom", page],
    /42works/,
    owner,
  );
}
