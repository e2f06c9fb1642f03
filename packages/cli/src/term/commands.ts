import { LIMITS, TIME_UNITS } from "@teasr/config/names";
import { type Command, InvalidArgumentError, Option } from "commander";
import { formatOption, repeated } from "../flags.ts";
import { print, say } from "../style.ts";
import { numberIn, shellLine } from "../values.ts";
import type { TermReply } from "./socket.ts";

type Args = Record<string, unknown>;
type Flags = Args & { format: string };

const client = () => import("./client.ts");

export function addTermCommands(term: Command): void {
  const command = (name: string, description: string): Command =>
    term.command(name).description(description).addOption(formatOption());
  const named = (name: string, description: string): Command => command(name, description).argument("<NAME>");
  const cells = numberIn(1, LIMITS.cells, true);
  const milliseconds = numberIn(0, LIMITS.filmMs);

  command("open", "open a shell, or run a command, and print the terminal's name")
    .argument("[COMMAND...]")
    .option("--name <NAME>", "default: t1, t2 and so on")
    .option("--cols <N>", "default: 80", cells)
    .option("--rows <N>", "default: 24", cells)
    .option("--cwd <DIR>", "where it starts")
    .option("--env <NAME=VALUE>", "may be repeated", repeated)
    .option("--shell <SHELL>", "such as zsh")
    .option("--theme <NAME>", "for pictures")
    .option("--label <LABEL>", "to list or close several at once; may be repeated", repeated)
    .option("--after <NAME>", "first wait until the command there has ended with status 0; may be repeated", repeated)
    .option("--wait-for <NAME:TEXT>", "first wait until that terminal has shown the text; may be repeated", awaitedText)
    .option("--timeout <TIME>", "for those two (default: 1m)", timeOf)
    .option("--lifetime <TIME>", "close it after this long, such as 90s or 2h", timeOf)
    .action(async (words: string[], { format, env, label, waitFor, ...options }: Flags & { env?: string[] }) => {
      const variables = env && Object.fromEntries(env.map((pair) => pair.split(/=(.*)/s, 2)));
      await report(
        "terminal_open",
        {
          ...options,
          labels: label,
          wait_for: waitFor,
          env: variables,
          command: words.length > 0 ? shellLine(words) : undefined,
        },
        format,
        ({ data }) => (data as { name: string }).name,
      );
    });

  // One list for all these flags keeps the order that they were given in.
  const inputs: Args[] = [];
  const collect =
    (toArgs: (value: string) => Args) =>
    (value: string): number =>
      inputs.push(toArgs(value));
  const step = (fields: (value: string) => Args) => collect((value) => ({ steps: [fields(value)] }));
  named("send", "send input, in the order of the flags")
    .option(
      "--type <TEXT>",
      "type text",
      step((text) => ({ type: "type", text })),
    )
    .option(
      "--key <KEY>",
      "press a key, such as enter or ctrl-c",
      step((key) => ({ type: "key", key })),
    )
    .option(
      "--run <COMMAND>",
      "type a command and wait for it; fails if it does",
      step((line) => ({ type: "run", command: line })),
    )
    .option(
      "--click <TEXT>",
      "click on text, or on the box or control with this ref",
      step((text) => ({ type: "click", text })),
    )
    .option(
      "--resize <COLSxROWS>",
      "such as 100x30",
      step((size) => ({ type: "resize", cols: size.split("x")[0], rows: size.split("x")[1] })),
    )
    .option("--step <JSON>", "any step of teasr.toml", step(parseStep))
    .option(
      "--secret-env <NAME>",
      "type a variable's value, and mask it",
      collect((name) => ({ secret: secretIn(name) })),
    )
    .option(
      "--raw <BYTES>",
      "send bytes as they are",
      collect((raw) => ({ raw })),
    )
    .option(
      "--signal <NAME>",
      "signal the program in the foreground",
      collect((signal) => ({ signal })),
    )
    .action(async (id: string, { format }: Flags, self: Command) => {
      if (inputs.length === 0) self.error("error: there is nothing to send");
      for (const input of inputs)
        await report("terminal_send", { id, ...input }, input === inputs.at(-1) ? format : "human", () => "");
    });

  named("wait", "wait for one condition; with --exit, end with the program's status")
    .option("--text <TEXT>", "that the program shows")
    .option("--pattern <REGEX>", "that matches what it shows")
    .option("--absent", "wait for either to go")
    .option("--idle <MS>", "no output for this long", milliseconds)
    .option("--prompt", "the shell's prompt")
    .option("--exit", "the program's end")
    .option("--timeout <MS>", "default: 15000", milliseconds)
    .action(async (id: string, { format, ...condition }: Flags) => {
      const { data } = await report("terminal_wait", { id, ...condition }, format, () => "");
      if (condition.exit) process.exitCode = (data as { exit_status: number }).exit_status;
    });
  named("read", "print the screen; as JSON, with cursor, colours, boxes and controls")
    .addOption(new Option("--scrollback", "with what has scrolled away").conflicts("output"))
    .option("--output", "what was printed since it was last read")
    .addOption(new Option("--follow", "that, and all that follows until the program ends").conflicts("scrollback"))
    .action(async (id: string, { format, scrollback, output, follow }: Flags) => {
      if (follow) return (await client()).stream("follow", { id, json: format === "json" });
      await report(
        "terminal_read",
        { id, view: scrollback ? "scrollback" : output ? "output" : format === "json" ? "details" : "text" },
        format,
      );
    });
  named("shot", "write the screen as a PNG")
    .option("-o, --output <FILE>", "default: NAME.png")
    .action(async (id: string, { format, output = `${id}.png` }: Flags) => {
      await report("terminal_export", { id, path: String(output).replace(/(\.png)?$/i, ".png") }, format);
    });
  named("export", "print a scene that replays what was sent, or write what happened as a file")
    .option("-o, --output <FILE>", "such as demo.gif or demo.cast")
    .action(
      async (id: string, { format, output }: Flags) =>
        void (await report("terminal_export", { id, path: output }, format, ({ text }) => text.trimEnd())),
    );
  term
    .command("attach")
    .description("use it yourself; Ctrl-] leaves it running")
    .argument("<NAME>")
    .option("--read-only", "only watch; q and Ctrl-C leave too")
    .action(async (id: string, { readOnly }: Args) => (await client()).attach(id, Boolean(readOnly)));
  const label = (): Option => new Option("--label <LABEL>", "all that have this label");
  term
    .command("events")
    .description("print what happens as JSON lines: open, output, prompt, exit and close")
    .argument("[NAME]", "only this terminal, until it closes")
    .addOption(label())
    .action(async (id: string | undefined, flags: Args) => (await client()).stream("events", { id, ...flags }));
  command("list", "list the open terminals")
    .addOption(label())
    .action(async ({ format, ...choice }: Flags) => void (await report("terminal_list", choice, format)));
  command("close", "close it, and end its processes")
    .argument("[NAME]")
    .addOption(label())
    .action(async (id: string | undefined, { format, ...choice }: Flags, self: Command) => {
      if ((id === undefined) === (choice.label === undefined)) self.error("error: give either a NAME or --label");
      const { data } = await report("terminal_close", { id, ...choice }, format);
      if ((data as { terminals?: unknown[] }).terminals?.length === 0)
        say(`no terminal has the label "${choice.label}"`);
    });
}

async function report(
  tool: string,
  args: Args,
  format: string,
  plain = ({ text }: TermReply): string => text,
): Promise<TermReply> {
  const reply = await (await client()).call(tool, args);
  const text = format === "json" ? JSON.stringify(reply.data ?? { text: reply.text }) : plain(reply);
  if (text) print(text);
  return reply;
}

function parseStep(json: string): Args {
  try {
    return JSON.parse(json);
  } catch {
    throw new InvalidArgumentError('Write it as {"type":"key","key":"enter"}.');
  }
}

function awaitedText(pair: string, earlier: Args[] = []): Args[] {
  const [id, text] = pair.split(/:(.*)/s, 2);
  if (!id || !text)
    throw new InvalidArgumentError("Write it as server:Listening, a terminal's name and then the text.");
  return [...earlier, { id, text }];
}

function timeOf(text: string): number {
  const [, number, unit = "ms"] = /^(\d+\.?\d*)([a-z]+)?$/.exec(text.trim()) ?? [];
  const ms = Number(number) * (TIME_UNITS[unit as keyof typeof TIME_UNITS] ?? Number.NaN);
  if (!(ms > 0)) throw new InvalidArgumentError("It must be milliseconds, or a time such as 90s, 10m or 2h.");
  return ms;
}

function secretIn(name: string): string {
  if (!process.env[name]) throw new InvalidArgumentError("That variable is not set.");
  return process.env[name];
}
