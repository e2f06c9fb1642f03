import type { Hook, Hooks } from "@teasr/config";
import { abortable, type Family, type Owner, seconds, withLog } from "@teasr/system";
import type { Log } from "./log.ts";

export class HookError extends Error {
  constructor(
    message: string,
    readonly hook: Hook,
  ) {
    super(message);
  }
}

/** Runs the commands of hooks. What one leaves running, such as a database, lives until `endAll`. */
export class HookRunner {
  private readonly families: Family[] = [];

  constructor(
    private readonly owner: Owner,
    private readonly log: Log,
  ) {}

  /** Stops at the first that fails. `timeout` is how long one may print nothing. */
  async before(when: "before_all" | "before_each", hooks: Hooks, timeout: number, signal: AbortSignal): Promise<void> {
    for (const hook of hooks[when]) await this.run(when, hook, timeout, signal);
  }

  /** Runs them all, whatever has failed or been stopped, and then throws the first failure. */
  async after(when: "after_all" | "after_each", hooks: Hooks, timeout: number): Promise<void> {
    const failures: unknown[] = [];
    for (const hook of hooks[when])
      await this.run(when, hook, timeout, new AbortController().signal).catch((error) => failures.push(error));
    if (failures.length > 0) throw failures[0];
  }

  async endAll(): Promise<void> {
    await Promise.all(this.families.splice(0).map((family) => family.end()));
  }

  private async run(when: keyof Hooks, hook: Hook, timeout: number, signal: AbortSignal): Promise<void> {
    const { log, owner, families } = this;
    const { command, folder } = hook;
    signal.throwIfAborted();
    log.emit({ type: when.endsWith("all") ? "message" : "detail", text: `running ${when}: ${command}` });
    const [family, silence] = [owner.family(), new AbortController()];
    const timer = setTimeout(() => silence.abort(), timeout);
    const onOutput = (text: string): void => {
      timer.refresh();
      log.emit({ type: "detail", text: `${when}: ${text.trimEnd()}` });
    };
    families.push(family);
    try {
      const child = await family.start(command, { cwd: folder, onOutput });
      const status = await abortable(child.exited, AbortSignal.any([signal, silence.signal])).catch(() => undefined);
      if (status === undefined || family.members()?.length === 0) {
        families.splice(families.indexOf(family), 1);
        await family.end();
      }
      signal.throwIfAborted();
      const problem =
        status === undefined
          ? `printed nothing for ${seconds(timeout)}. If it needs longer, raise "scene_timeout".`
          : `exited with status ${status}`;
      if (status !== 0)
        throw new HookError(log.mask(withLog(`the ${when} hook \`${command}\` ${problem}`, child.log())), hook);
    } finally {
      clearTimeout(timer);
    }
  }
}
