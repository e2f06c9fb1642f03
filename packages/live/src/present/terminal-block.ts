import type { TerminalScene } from "@teasr/config";
import type { Services } from "@teasr/core";
import { messageOf, sleep } from "@teasr/system";
import { LiveTerminal } from "../terminal/terminal.ts";
import type { BlockState } from "./state.ts";

const TYPING_MS = 30;

/** A `bash run` block, in a terminal that stays open for the speaker. */
export class TerminalBlock {
  state: BlockState = { status: "idle" };
  terminal: LiveTerminal | undefined;
  /** How far the speaker has scrolled up. */
  rowsBack = 0;
  private runs = 0;
  private ending = new AbortController();

  constructor(
    private readonly services: Services,
    private readonly onChange: () => void,
  ) {}

  /** Aborts when its present terminal goes. */
  get signal(): AbortSignal {
    return this.ending.signal;
  }

  /** Types and runs the commands in a fresh shell, until one fails. */
  async run(scene: TerminalScene, size: { cols: number; rows: number }): Promise<void> {
    const closing = this.close();
    const [run, { signal }] = [++this.runs, this];
    const set = (state: BlockState): void => {
      if (signal.aborted) return;
      this.state = state;
      this.onChange();
    };
    try {
      await closing;
      const sized = { ...scene, ...size, fills: { cols: false, rows: false }, clock: "real" } as const;
      const terminal = await LiveTerminal.of(sized, { folder: scene.folder, services: this.services });
      if (signal.aborted) return await terminal.close();
      this.terminal = terminal;
      const report = (status: "running" | "asking"): void => set({ status, ...size, run });
      for (const step of scene.steps)
        if (step.type === "run" && !(await succeeds(terminal, step.command, report, signal))) break;
      set({ status: "done", ...size, run });
    } catch (error) {
      set({ status: "failed", error: messageOf(error) });
    }
  }

  type(data: string): void {
    this.rowsBack = 0;
    this.terminal?.forward(data);
  }

  /** Up, for a negative number. A full-screen program has no scrollback. */
  scroll(rows: number): void {
    this.rowsBack = Math.max(0, Math.min(this.terminal?.session.emulator.buffer.baseY ?? 0, this.rowsBack - rows));
  }

  async close(): Promise<void> {
    const { terminal, ending } = this;
    this.rowsBack = 0;
    [this.terminal, this.ending] = [undefined, new AbortController()];
    ending.abort();
    await terminal?.close();
  }
}

async function succeeds(
  terminal: LiveTerminal,
  command: string,
  report: (status: "running" | "asking") => void,
  signal: AbortSignal,
): Promise<boolean> {
  const { session } = terminal;
  report("running");
  await sleep(10 * TYPING_MS, signal);
  try {
    await terminal.send([{ type: "run", command, speed: TYPING_MS }]);
    return true;
  } catch {
    // A `run` step fails if its program waits for keys. Here the speaker can type them.
    if (session.state === "running") report("asking");
    while (session.state === "running" && session.exitStatus === undefined) await sleep(50, signal);
    return session.isAtPrompt && session.status === 0;
  }
}
