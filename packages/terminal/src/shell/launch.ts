import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { assetPath, PTY, usualShells, which } from "@teasr/system";
import { cmdLaunch } from "./cmd.ts";
import type { Environment } from "./environment.ts";

export type ShellKind = "bash" | "zsh" | "fish" | "sh" | "powershell" | "cmd" | "other";

export interface Program {
  shell?: string;
  prompt: string;
  /** Run in place of an interactive shell, after `setup`. */
  command?: string;
  setup: string[];
  /** What the script will type, where that is known. */
  lines?: string[];
  env: Environment;
}

export interface Launch {
  kind: ShellKind;
  file: string;
  /** A string is a whole Windows command line. */
  args: string[] | string;
  env: Environment;
}

const KINDS: [RegExp, ShellKind][] = [
  [/^bash/, "bash"],
  [/^zsh/, "zsh"],
  [/^fish/, "fish"],
  [/^(d?a?sh|m?ksh)$/, "sh"],
  [/^(pwsh|powershell)/, "powershell"],
  [/^cmd$/, "cmd"],
];

// A PTY loses unread output when its last process exits, so this one outlives the program and reports its status.
// It starts the program once it has read a line.
const HOLDER = `trap : INT QUIT; read -r mark; mark=$1; shift; "$@"; printf '\\033]%s;exit;%s\\007' "$mark" $?; kill -STOP $$`;

const POWERSHELL_EXIT = `if (-not $?) {
  if ($Error.Count -and $Error[0].Exception -is [Management.Automation.CommandNotFoundException]) { exit 127 }
  exit [Math]::Max(1, $LASTEXITCODE)
}`;

/** How to start the program so that it sends `mark`, an OSC code and a secret, at each prompt and at its end. */
export function planLaunch(program: Program, mark: string): Launch {
  const file = findShell(program);
  const name = basename(file)
    .toLowerCase()
    .replace(/\.exe$/, "");
  const kind = KINDS.find(([pattern]) => pattern.test(name))?.[1] ?? "other";
  const { args, env } =
    program.command === undefined ? interactive(kind, program, mark) : oneCommand(kind, program, mark);
  const launch = { kind, file, args, env: { ...program.env, ...env } };
  if (!PTY.isPosix) return launch;
  return { ...launch, file: "/bin/sh", args: ["-c", HOLDER, "sh", mark, file, ...[args].flat()] };
}

function findShell({ shell, env }: Program): string {
  const usual = usualShells(env.SHELL);
  for (const name of shell ? [shell] : usual) {
    const path = which(name, env.PATH) ?? which(name);
    if (path) return path;
  }
  throw new Error(
    `the shell "${shell ?? usual.at(-1)}" was not found. Install it, or set "shell" to one that is on PATH.`,
  );
}

function interactive(kind: ShellKind, { prompt, lines = [] }: Program, mark: string): Pick<Launch, "args" | "env"> {
  // Line editors take bytes between 1 and 2 to have no width.
  // biome-ignore lint/suspicious/noControlCharactersInRegex: matches colour codes
  const hooks = { TEASR_MARK: mark, TEASR_PROMPT: prompt.replace(/\x1b\[[\d;:]*m/g, "\x01$&\x02") };
  switch (kind) {
    case "bash": {
      const env = { ...hooks, TEASR_INIT: assetPath("shell/bash.sh"), PROMPT_COMMAND: '. "$TEASR_INIT"' };
      return { args: ["--noprofile", "--norc", "-i"], env };
    }
    case "zsh":
      return { args: ["-d", "-i"], env: { ...hooks, ZDOTDIR: assetPath("shell/zsh") } };
    case "fish": {
      const env = { ...hooks, TEASR_INIT: assetPath("shell/fish.fish") };
      return { args: ["--no-config", "--private", "-i", "-C", "source $TEASR_INIT"], env };
    }
    case "sh":
      return { args: ["-i"], env: { ...hooks, ENV: assetPath("shell/sh.sh") } };
    case "powershell":
      return {
        args: ["-NoExit", ...powershellArguments(readFileSync(assetPath("shell/powershell.ps1"), "utf8"))],
        env: hooks,
      };
    case "cmd":
      return cmdLaunch(prompt, mark, lines);
    default:
      return { args: [], env: { PS1: prompt } };
  }
}

function oneCommand(kind: ShellKind, { command = "", setup }: Program, mark: string): Pick<Launch, "args" | "env"> {
  const begin = `\x1b]${mark};begin\x07`;
  if (kind === "cmd") {
    const lines = setup.length ? [...setup, `<nul set /p "=${begin}"`] : [];
    return { args: `/d /s /c "${lines.length ? `${lines.join(" && ")} & ` : ""}${command}"`, env: {} };
  }
  if (kind === "powershell") {
    const lines = [...setup.map((line) => `${line}\nif (-not $?) { exit 1 }`), `[Console]::Write('${begin}')`, command];
    return {
      args: powershellArguments(`${lines.join("\n")}\n${POWERSHELL_EXIT}`),
      env: {},
    };
  }
  const quote = (line: string): string =>
    `'${kind === "fish" ? line.replace(/['\\]/g, "\\$&") : line.replaceAll("'", "'\\''")}'`;
  const lines = setup.length ? [...setup.map((line) => `eval ${quote(line)} || exit`), `printf '%s' '${begin}'`] : [];
  const clean = { bash: ["--noprofile", "--norc"], zsh: ["-f"], fish: ["--no-config"], sh: [], other: [] }[kind];
  return { args: [...clean, "-c", [...lines, command].join("\n")], env: {} };
}

function powershellArguments(script: string): string[] {
  return ["-NoLogo", "-NoProfile", "-EncodedCommand", Buffer.from(script, "utf16le").toString("base64")];
}
