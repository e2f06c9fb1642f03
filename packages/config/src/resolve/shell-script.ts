import { readFileSync, statSync } from "node:fs";
import { LIMITS } from "../limits.ts";
import { commandsOf } from "../read/shell-script.ts";
import { decodeText } from "../read/text.ts";
import type { Step, TerminalScene } from "../scene.ts";
import type { WrittenSceneOf } from "../schema/scenes.ts";
import { stepSchema } from "../schema/steps.ts";
import type { SceneSource } from "./source.ts";

const PAUSE_MS = 500;
const UNTYPED = /^(#!|# *shellcheck |exit( 0)?$)/;
const OPTIONS = /^set( +-[a-zA-Z]+( +[a-z]{4,})?)+$/;
/** `set -e` lets these end with another status than 0. */
const CONDITION = /&&|\|\||^!/;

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
  const all = commandsOf(text).filter(({ command }) => !UNTYPED.test(command));
  const first = all.findIndex(({ command }) => !command.startsWith("#") && !OPTIONS.test(command));
  const options = all.slice(0, Math.max(0, first)).filter(({ command }) => OPTIONS.test(command));
  const commands = first < 0 ? [] : all.filter((one) => !options.includes(one));
  if (commands.length === 0) return refuse(`${path} has no commands`);
  if (2 * commands.length > LIMITS.steps) return refuse(`${path} is over the limit of ${LIMITS.steps} steps`);
  let exits = false;
  const last = commands.findLast(({ command }) => !command.startsWith("#"));
  const own = all.flatMap((one) => {
    const { command, line } = one;
    const sign = /^set\b.* ([-+])(?:[a-zA-Z]*e|o +errexit)/.exec(command)?.[1];
    exits = sign ? sign === "-" : exits;
    const isExempt = command.startsWith("#") || CONDITION.test(command);
    const failure = one === last || (exits && !isExempt) ? "fails" : isExempt ? "passes" : "warns";
    const run = stepSchema.parse({ type: "run", command });
    const pause = stepSchema.parse({ type: "wait", duration: PAUSE_MS });
    const scripted = { place: `${written.script}:${line}`, failure };
    return options.includes(one)
      ? []
      : [
          { ...pause, source },
          { ...run, source, scripted },
        ];
  });
  const steps = [...own, ...scene.steps];
  return {
    ...scene,
    shell,
    // `set -x` and `set -v` are undone, since they would print teasr's own prompt hook.
    setup: [...scene.setup, ...options.map(({ command }) => `${command}; set +xv`)],
    steps: steps.map((step, index) => ({ ...step, number: index + 1 }) as Step),
  };
}
