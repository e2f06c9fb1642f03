import type { LivePlace, LiveTerminal, Terminals } from "@teasr/live";
import * as z from "zod";
import type { Tool, ToolResult } from "./tool.ts";
import { toolFor } from "./tool.ts";

export interface TerminalContext {
  terminals: Terminals;
  place: LivePlace;
  /** Aborts when the caller cancels. */
  signal?: AbortSignal;
  /** Where a file that the caller names goes. It throws if it may not. */
  outputPath(name: string): string;
}

const tool = toolFor<TerminalContext>();
const id = z.string().describe("The terminal's name.");
const label = z.string().optional().describe("All that have this label.");
const LONGEST_LIFE_MS = 7 * 24 * 3_600_000;
const milliseconds = z.number().min(0).max(3_600_000).optional();

function screenAnswer(terminal: LiveTerminal): ToolResult {
  const [status, text] = [terminal.status(), terminal.reader.text()];
  return { text, data: { ...status, text } };
}

export const TERMINAL_TOOLS: Record<string, Tool<TerminalContext>> = {
  terminal_open: tool(
    "Opens a clean shell, or runs one command, in a new terminal. Returns its name, state and screen.",
    {
      name: z.string().optional().describe("Defaults to t1, t2 and so on."),
      command: z.string().optional().describe("A shell line to run instead of an interactive shell."),
      shell: z.string().optional().describe("Such as bash, zsh or fish."),
      cols: z.int().optional().describe("Defaults to 80."),
      rows: z.int().optional().describe("Defaults to 24."),
      cwd: z.string().optional(),
      env: z.record(z.string(), z.string()).optional(),
      theme: z.string().optional().describe("For screenshots and exports."),
      labels: z
        .array(z.string().regex(/^[^\s,]+$/, "a label has no space or comma"))
        .optional()
        .describe("To list or close several at once."),
      lifetime: z
        .number()
        .min(1)
        .max(LONGEST_LIFE_MS)
        .optional()
        .describe("It closes after this many milliseconds, in use or not."),
      after: z
        .array(id)
        .optional()
        .describe("First wait until the commands in these terminals have ended with status 0."),
      wait_for: z
        .array(z.strictObject({ id, text: z.string().min(1) }))
        .optional()
        .describe("First wait until these terminals have shown these texts."),
      timeout: milliseconds.describe("For those two. Defaults to 60000."),
    },
    async (options, { terminals, place, signal }) => screenAnswer(await terminals.open(options, place, signal)),
  ),
  terminal_send: tool(
    "Sends input, in the order of the arguments, and returns the screen. A slow program may not have answered yet: end with a wait-for step, or call terminal_wait.",
    {
      id,
      steps: z
        .array(z.record(z.string(), z.unknown()))
        .optional()
        .describe(
          'Steps as in teasr.toml: {"type":"run","command":"ls"} types a command and waits for its end (add "exit_code":"any" to allow failure); {"type":"type","text":"hi\\n"}; {"type":"key","key":"ctrl-c"} (also enter, esc, up, F5, or a list); {"type":"click","text":"OK"}; {"type":"click","ref":"c1"} for a control or box of the details view; {"type":"scroll","y":3}; {"type":"resize","cols":100}; {"type":"wait-for","text":"Done"}.',
        ),
      secret: z
        .string()
        .optional()
        .describe(
          "Text to type that is masked in every screen, log and export. End it with a line break to press Enter.",
        ),
      raw: z.string().optional().describe("Bytes to send as they are."),
      signal: z.string().optional().describe("A signal for the program in the foreground, such as SIGTERM."),
    },
    async ({ id, steps = [], secret, raw, signal }, { terminals, signal: cancel }) => {
      const terminal = terminals.get(id);
      await terminal.send(
        steps.map((step) => (step.type === "run" ? { timeout: 60_000, ...step } : step)),
        cancel,
      );
      if (secret) await terminal.typeSecret(secret);
      if (raw) await terminal.write(raw);
      if (signal) terminal.signal(signal);
      return screenAnswer(terminal);
    },
  ),
  terminal_wait: tool(
    "Waits for exactly one condition, and returns the screen. A timeout is an error that shows the screen.",
    {
      id,
      text: z.string().optional().describe("Text that the program shows. The echo of what was typed does not count."),
      pattern: z.string().optional().describe("The same, as a regular expression."),
      idle: milliseconds.describe("No output for this many milliseconds."),
      prompt: z.boolean().optional().describe("The shell is back at its prompt."),
      exit: z.boolean().optional().describe("The command or the shell has ended."),
      absent: z.boolean().optional().describe("Wait for the text or pattern to go."),
      timeout: milliseconds.describe("Defaults to 15000."),
    },
    async ({ id, ...condition }, { terminals, signal }) => {
      const terminal = terminals.get(id);
      await terminal.send([{ type: "wait-for", ...condition }], signal);
      return screenAnswer(terminal);
    },
    true,
  ),
  terminal_read: tool(
    "Reads a terminal, with whether it still runs and its exit status.",
    {
      id,
      view: z
        .enum(["text", "details", "scrollback", "output"])
        .default("text")
        .describe(
          "text: the screen. details: JSON with the cursor, colours, styled spans, boxes and controls. scrollback: up to 2,000 lines. output: what was printed since it was last read.",
        ),
    },
    async ({ id, view }, { terminals }) => {
      const terminal = terminals.get(id);
      const { reader } = terminal;
      const text =
        view === "scrollback" ? reader.scrollback() : view === "output" ? reader.takeOutput() : reader.text();
      return { text, data: { ...terminal.status(), ...(view === "details" ? terminal.details() : { text }) } };
    },
    true,
  ),
  terminal_screenshot: tool(
    "Shows the screen as a PNG.",
    { id },
    async ({ id }, { terminals }) => ({
      text: "",
      images: [{ bytes: await terminals.get(id).screenshot(), type: "image/png" }],
    }),
    true,
  ),
  terminal_export: tool(
    "With no path, returns a [[scenes]] block for teasr.toml that replays what was sent. With a path, writes what happened as a file.",
    {
      id,
      path: z
        .string()
        .optional()
        .describe("Its ending picks the format: gif, png, svg, webp, avif, jpg, mp4, webm, txt or cast."),
    },
    async ({ id, path }, { terminals, outputPath, signal }) => {
      const terminal = terminals.get(id);
      if (path === undefined) return { text: await terminal.toScene() };
      const file = outputPath(path);
      await terminal.save(file, signal);
      return { text: file, data: { path: file } };
    },
  ),
  terminal_list: tool(
    "Lists the open terminals.",
    { label },
    async (choice, { terminals }) => {
      const all = terminals.list(choice);
      return {
        text: all
          .map(({ name, cols, rows, exit_status: status, labels }) =>
            `${name}\t${cols}x${rows}\t${status === null ? "running" : `exited with ${status}`}\t${labels.join(",")}`.trimEnd(),
          )
          .join("\n"),
        data: { terminals: all },
      };
    },
    true,
  ),
  terminal_close: tool(
    "Closes a terminal, or all that have a label, and ends all their processes.",
    { id: id.optional(), label },
    async ({ id, label }, { terminals }) => {
      if ((id === undefined) === (label === undefined)) throw new Error("give either a terminal's name or a label");
      const all = id === undefined ? terminals.list({ label }) : [terminals.get(id).status()];
      await Promise.all(all.map(({ name }) => terminals.close(name)));
      const closed = all.map((status) => ({ ...status, running: false }));
      return { text: "", data: id === undefined ? { terminals: closed } : closed[0] };
    },
  ),
};
