import { readFileSync, statSync } from "node:fs";
import { LIMITS } from "../limits.ts";
import { commandsOf } from "../read/shell-script.ts";
import { decodeText } from "../read/text.ts";
import type { Step, TerminalScene } from "../scene.ts";
import type { WrittenSceneOf } from "../schema/scenes.ts";
import { stepSchema } from "../schema/steps.ts";
import type { SceneSource } from "./source.ts";

const PAUSE_MS = 500;
/** These would end or upset a shell that is typed into. Any command that fails ends the scene anyway. */
const UNTYPED = /^(#!|# *shellcheck |set( +-[euxvE]+| +-[euxvE]*o +(pipefail|errexit|nounset|xtrace))+$|exit( 0)?$)/;

/** What a terminal's `script` makes of its scene: a `run` step for each command, before the scene's own steps. */
export function withShellScript(
  scene: TerminalScene,
  { written, at, resolver }: SceneSource<WrittenSceneOf<"terminal">>,
): TerminalScene {
  if (written.script === undefined) return scene;
  const [source, mistakes] = [[...at, "script"], resolver.mistakes.length];
  const refuse = (message: string, hint?: string): TerminalScene => {
    resolver.mistake(source, message, hint);
    return scene;
  };
  if (scene.command !== undefined) return refuse('a terminal takes only one of "script" and "command"');
  const path = resolver.input(written.script, source);
  if (resolver.mistakes.length > mistakes) return scene;
  const info = statSync(path, { throwIfNoEntry: false });
  if (!info?.isFile()) return refuse(`${path} is not a file`, "a script is read before anything runs");
  if (info.size > LIMITS.fileBytes) return refuse(`${path} is over the limit of 4 MB`);
  const text = decodeText(readFileSync(path));
  const shell = scene.shell ?? /^#!\s*(?:\S*\/env +)?(?:\S*\/)?([\w.-]+)/.exec(text)?.[1] ?? "bash";
  if (!/(?:^|[\\/])((?:ba|da|z|k)?sh)(?:\.exe)?$/.test(shell))
    return refuse(`a script is for bash, zsh or sh, and not for ${shell}`, 'use "run" steps');
  const commands = commandsOf(text).filter((command) => !UNTYPED.test(command));
  if (commands.length === 0) return refuse(`${path} has no commands`);
  if (2 * commands.length > LIMITS.steps) return refuse(`${path} is over the limit of ${LIMITS.steps} steps`);
  const own = commands.flatMap((command) => [
    { type: "wait", duration: PAUSE_MS },
    // A typed tab would ask for completion.
    {
      type: "run",
      command: command
        .replace(/^\t+/gm, (tabs) => (command.includes("<<-") ? "" : "  ".repeat(tabs.length)))
        .replaceAll("\t", " "),
    },
  ]);
  const steps = [...own.map((step) => ({ ...stepSchema.parse(step), source })), ...scene.steps];
  return {
    ...scene,
    shell,
    steps: steps.map((step, index) => ({ ...step, number: index + 1 }) as Step),
  };
}
