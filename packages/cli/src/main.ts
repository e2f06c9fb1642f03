import { CommanderError } from "commander";
import { createProgram } from "./program.ts";
import { interruption } from "./signals.ts";

// A reader that has gone away, such as `head`, is no reason to drop the work.
for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});

void main();

async function main(): Promise<void> {
  try {
    await createProgram().parseAsync();
  } catch (error) {
    if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
    else {
      (await import("./problems.ts")).complain(error);
      process.exitCode = 1;
    }
  }

  // A browser or PTY that was given up on may still hold the event loop open.
  await Promise.all(
    [process.stdout, process.stderr].map((stream) => new Promise((flushed) => stream.write("", flushed))),
  );
  process.exit(interruption.status ?? process.exitCode);
}
