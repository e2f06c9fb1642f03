import { relative } from "node:path";
import { LIMITS } from "@teasr/config";
import { LiveTerminal } from "@teasr/live";
import { interruptSignal } from "../signals.ts";
import { paint, say } from "../style.ts";
import { Destination, type RecordFlags } from "./destination.ts";

export async function recordTerminal(flags: RecordFlags): Promise<void> {
  const { stdin, stderr } = process;
  if (flags.session) throw new Error("--session is for recording a page. Give its URL too.");
  if (!stdin.isTTY || !stderr.isTTY) throw new Error("record needs a terminal. From a script, use `teasr term`.");
  const destination = await Destination.open(flags);
  const { name, folder } = destination;
  const size = { cols: Math.min(LIMITS.cells, stderr.columns || 80), rows: Math.min(LIMITS.cells, stderr.rows || 24) };
  const terminal = await LiveTerminal.open(
    { name, shell: flags.shell, ...size, cwd: relative(folder, process.cwd()) || undefined },
    { folder },
  );

  const { session } = terminal;
  // The person's own terminal answers the programs' questions.
  session.emulator.onReply = () => {};
  stderr.write(`${paint("dim", "recording; type exit or press Ctrl-D to end")}\n${terminal.reader.text()} `);
  stdin
    .setRawMode(true)
    .setEncoding("utf8")
    .on("data", (data: string) => terminal.forward(data));
  stderr.on(
    "resize",
    () => void terminal.send([{ type: "resize", cols: stderr.columns, rows: stderr.rows }]).catch(() => {}),
  );
  await new Promise<void>((ended) => {
    interruptSignal().addEventListener("abort", () => ended());
    session.listeners.add((text) => {
      stderr.write(text);
      if (session.exitStatus !== undefined) ended();
    });
  });
  stdin.setRawMode(false);
  const scene = await terminal.toScene(withoutLeaving).finally(terminal.close);
  const news = destination.add(scene);
  if (news) say(`${news}. Now run: teasr showme --scene ${name}`);
}

/** Leaving the shell is how a recording is ended, and no part of it. */
function withoutLeaving(steps: Record<string, unknown>[]): Record<string, unknown>[] {
  const kept = steps.at(-1)?.exit ? steps.slice(0, -1) : steps;
  if (kept.at(-1)?.key === "ctrl+d") return kept.slice(0, -1);
  return /^(exit|logout)\b/.test(String(kept.at(-2)?.text)) ? kept.slice(0, -2) : kept;
}
