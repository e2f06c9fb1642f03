const STATUSES = { SIGHUP: 129, SIGINT: 130, SIGTERM: 143 } as const;

const LONGEST_STOP_MS = 1500;

/** The exit status for the signal that stopped the run, if one did. */
export const interruption: { status?: number } = {};

/** Aborts on Ctrl-C or SIGTERM, so that the run can clean up. A second one exits at once, and leaves that to the watchdog. */
export function interruptSignal(): AbortSignal {
  const controller = new AbortController();
  let firstAt = 0;
  for (const [name, status] of Object.entries(STATUSES)) {
    process.on(name, () => {
      // npm passes on the Ctrl-C that the terminal has already sent, so two close together are one.
      if (firstAt && Date.now() - firstAt > 300) process.exit(status);
      // Hooks get their time. A server that takes its time to stop is left to the watchdog.
      if (!firstAt) void giveUp(name, status);
      firstAt ||= Date.now();
      interruption.status = status;
      controller.abort(new Error(`stopped by ${name}`));
    });
  }
  return controller.signal;
}

async function giveUp(signal: string, status: number): Promise<void> {
  await (await import("@teasr/core")).untilTidied();
  await new Promise((resolve) => setTimeout(resolve, LONGEST_STOP_MS).unref());
  process.stderr.write(`stopped by ${signal}\n`);
  process.exit(status);
}
