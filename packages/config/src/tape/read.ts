import { existsSync } from "node:fs";
import { dirname, resolve } from "node:path";
import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import { ConfigError } from "../diagnostics/diagnostic.ts";
import type { KeyPath } from "../diagnostics/mistake.ts";
import type { ConfigDocument } from "../read/document.ts";
import { readConfigText } from "../read/text.ts";
import type { TapeCommand, TapePlace } from "./parse.ts";
import { parseTape } from "./parse.ts";
import { TapeTranslation } from "./translate.ts";

const DEEPEST_SOURCE = 8;
const MOST_COMMANDS = 200_000;

/** A VHS tape as a config. As in VHS, its paths and commands are relative to the working directory. */
export async function readTape(path: string, source: string, folder = process.cwd()): Promise<ConfigDocument> {
  const [commands, mistakes]: [TapeCommand[], Diagnostic[]] = [[], []];

  async function include(file: string, text: string, chain: string[]): Promise<void> {
    const parsed = parseTape(file, text);
    mistakes.push(...parsed.mistakes);
    for (const command of parsed.commands) {
      if (command.name !== "Source") {
        // A tape that is sourced does not say where the files go.
        if (chain.length === 1 || command.name !== "Output") commands.push(command);
        continue;
      }
      const name = command.args[0] as string;
      const found = [resolve(folder, name), resolve(dirname(file), name)].find((candidate) => existsSync(candidate));
      const complain = (message: string): void => void mistakes.push({ ...command.place, message });
      if (!found) complain(`${name} does not exist`);
      else if (chain.includes(found) || chain.length > DEEPEST_SOURCE || commands.length > MOST_COMMANDS)
        complain(`${name} sources itself, or too many others`);
      else
        await readConfigText(found).then(
          (inner) => include(found, inner, [...chain, found]),
          (error: Error) => complain(error.message),
        );
    }
  }
  await include(path, source, [path]);
  const top = { file: path, line: 1, column: 1, length: 1, sourceLine: source.split("\n", 1)[0] ?? "" };
  if (mistakes.length === 0 && commands.every(({ name }) => name === "Output"))
    mistakes.push({ ...top, message: "the tape has nothing to play", hint: 'add a command, such as: Type "hello"' });
  const { data, places, mistakes: more } = new TapeTranslation(commands);
  if (mistakes.length + more.length > 0) throw new ConfigError([...mistakes, ...more].sort((a, b) => a.line - b.line));

  const placeOf = (keys: KeyPath): TapePlace =>
    places.get(keys.slice(2, 4).join(".")) ?? places.get(String(keys[2])) ?? places.get(`${keys[2]}.0`) ?? top;
  return { path, folder, data, locator: async () => placeOf };
}
