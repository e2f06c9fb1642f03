import { Argument, Command, Option } from "commander";
import type { InitKind } from "./commands/init.ts";
import type { PresentFlags } from "./commands/present.ts";
import type { PreviewFlags } from "./commands/preview.ts";
import type { ShotFlags } from "./commands/shot.ts";
import type { CaptureFlags } from "./commands/showme.ts";
import { configOption, pruneOption, withCaptureFlags, withRedrawFlags, withShotFlags } from "./flags.ts";
import type { McpFlags } from "./mcp/server.ts";
import type { RecordFlags } from "./record/destination.ts";
import { print } from "./style.ts";
import { addTermCommands } from "./term/commands.ts";
import { list, listOf, numberIn } from "./values.ts";
import { VERSION } from "./version.ts";

/** The commands and their flags. Each loads its code only when it runs, so that `--help` is instant. */
export function createProgram(): Command {
  const program = new Command("teasr")
    .description("Screenshots, GIFs and videos of terminals, web pages, files and desktop apps, from one teasr.toml.")
    .version(`teasr ${VERSION}`, "-V, --version", "print the version")
    .enablePositionalOptions()
    .showHelpAfterError("(add --help to see the usage)")
    .configureHelp({ helpWidth: Math.min(process.stdout.columns || 100, 100) })
    .exitOverride();
  addCapturing(program);
  addWriting(program);
  addPages(program);
  addLive(program);
  addTools(program);
  return program;
}

function addCapturing(program: Command): void {
  const showme = () => import("./commands/showme.ts");
  withCaptureFlags(program.command("showme").alias("run").description("capture the scenes of teasr.toml"))
    .addOption(pruneOption())
    .action(async (flags: CaptureFlags) => (await showme()).showme(flags));
  withCaptureFlags(
    program.command("check").description("capture, change nothing, and fail if a file is missing or stale"),
  ).action(async (flags: CaptureFlags) => (await showme()).showme({ ...flags, check: true }));
  withRedrawFlags(
    program.command("redraw").description("write the files again from the last takes, in today's look; run nothing"),
  ).action(async (flags: CaptureFlags) => (await showme()).showme({ ...flags, redraw: true }));
  withShotFlags(
    program
      .command("shot")
      .description("one capture with no config")
      .argument("<TARGET...>", "a URL, a file, - for HTML on standard input, or -- and a command"),
  ).action(async (words: string[], flags: ShotFlags, command: Command) =>
    (await import("./commands/shot.ts")).shot(words, flags, command),
  );
  program
    .command("validate")
    .description("check the config, and run nothing")
    .addOption(configOption())
    .option("--list", "print the scenes and the files that it comes to")
    .action(async (flags: { config?: string; list?: boolean }) =>
      (await import("./commands/validate.ts")).validate(flags),
    );
}

function addWriting(program: Command): void {
  program
    .command("init")
    .description("write a teasr.toml for this project")
    .addArgument(new Argument("[KIND]", "only this kind of scene").choices(["terminal", "web", "markdown"]))
    .option("--list", "list the kinds")
    .option("--force", "replace a teasr.toml that is there")
    .action(async (kind: InitKind | undefined, flags: { list?: boolean; force?: boolean }) =>
      (await import("./commands/init.ts")).init(kind, flags),
    );
  program
    .command("import")
    .description("print a VHS tape as TOML")
    .argument("<TAPE>")
    .action(async (tape: string) => (await import("./commands/validate.ts")).printTape(tape));
  program
    .command("record")
    .description("use a shell or a page as usual, and add what you did to teasr.toml as a scene")
    .argument("[URL]", "a page to open in a window, or a path on the dev server")
    .option("-o, --output <FILE>", "the config to add it to, or - for standard output", "teasr.toml")
    .option("--name <NAME>", "of the scene")
    .option("--session <NAME>", "of the config's sessions, to record signed in")
    .option("--shell <SHELL>", "in place of your own")
    .action(async (url: string | undefined, flags: RecordFlags) =>
      url === undefined
        ? (await import("./record/terminal.ts")).recordTerminal(flags)
        : (await import("./record/page.ts")).recordInBrowser(url, flags),
    );
}

function addPages(program: Command): void {
  const port = (): Option =>
    new Option("--port <N>", "on 127.0.0.1 (default: any that is free)").argParser(numberIn(1, 65_535, true));
  program
    .command("preview")
    .description("a local page that shows the scenes, and captures them again on save")
    .addOption(configOption())
    .option("--scenes <LIST>", "only scenes with these names or types", list)
    .addOption(port())
    .action(async (flags: PreviewFlags) => (await import("./commands/preview.ts")).preview(flags));
  program
    .command("present")
    .description("show a deck in a browser, with live terminals")
    .argument("<DECK>", "a Markdown file")
    .option("-c, --config <FILE>", "for its settings (default: the teasr.toml nearest to the deck, if there is one)")
    .option("--autoplay", "go through the slides, and run their blocks")
    .addOption(port())
    .action(async (deck: string, flags: PresentFlags) => (await import("./commands/present.ts")).present(deck, flags));
}

function addLive(program: Command): void {
  const mcp = program.command("mcp").description("live terminals, live pages and captures for agents");
  const withLimits = (command: Command): Command =>
    command
      .option(
        "--allow <LIST>",
        "the scene types on offer; only terminal lets commands run (default: web,file)",
        listOf(["terminal", "web", "file", "screen"]),
      )
      .option("--root <DIR>", "files are read only under this folder", ".")
      .option("-o, --output <DIR>", "and written only under this one (default: teasr-output in the root)");
  const server = () => import("./mcp/server.ts");
  withLimits(mcp.command("serve").description("serve MCP on standard input and output")).action(
    async (flags: McpFlags) => (await server()).serve(flags),
  );
  withLimits(mcp.command("tools").description("print the tools as JSON")).action(async (flags: McpFlags) =>
    (await server()).printTools(flags),
  );
  addTermCommands(program.command("term").description("live terminals for shell scripts"));
}

function addTools(program: Command): void {
  const tools = () => import("./commands/tools.ts");
  program
    .command("setup")
    .description("try the browser, ffmpeg and Xvfb, and install those that are missing")
    .option("--check", "only say what is missing, as `doctor` does")
    .option("--fonts [NAME]", "list or fetch fonts, as `fonts` does")
    .action(async ({ check, fonts }: { check?: boolean; fonts?: string | true }) =>
      fonts ? (await tools()).fonts(fonts === true ? undefined : fonts) : (await tools()).setup(!check),
    );
  program
    .command("doctor")
    .description("say what is missing, and how to get it")
    .action(async () => (await tools()).setup(false));
  program
    .command("fonts")
    .description("list fonts, or fetch a family from Fontsource")
    .argument("[NAME]", 'a family, such as "Fira Code"')
    .action(async (name?: string) => (await tools()).fonts(name));
  program
    .command("themes")
    .description("list the terminal themes")
    .action(async () => (await tools()).themes());
  program
    .command("completions")
    .description("print a shell's completions")
    .addArgument(new Argument("<SHELL>").choices(["bash", "zsh", "fish", "powershell"]))
    .action(async (shell: string) => print((await import("./commands/completions.ts")).completions(program, shell)));
  program
    .command("version")
    .description("print the version")
    .action(() => print(`teasr ${VERSION}`));
}
