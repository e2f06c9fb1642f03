import { didYouMean } from "../diagnostics/suggest.ts";
import { quoterFor } from "../expand/quoting/choose.ts";
import { PHRASES, type Phrases } from "../phrases.ts";
import type { SceneBase } from "../scene.ts";
import type { SceneSource } from "./source.ts";

const OUT = /\{\{ *out *\}\}/g;

export function resolveVoice({ written, settings, at, settingsAt, resolver }: SceneSource): SceneBase["voice"] {
  const voice = written.voice ?? settings.voice;
  if (!voice) return undefined;
  const place = [...(written.voice ? at : settingsAt), "voice"];
  if (voice.command.search(OUT) < 0)
    resolver.mistake(
      [...place, "command"],
      "a voice's command needs {{out}}, the sound file to write",
      'as in "espeak-ng -w {{out}} --stdin"',
    );
  if (written.loop_offset)
    resolver.mistake(
      [...at, "loop_offset"],
      '"loop_offset" would cut a spoken line in two',
      'remove it, or set "voice = false"',
    );
  return { command: voice.command, folder: resolver.origins.folderOf(place) };
}

/** The shell line that writes a line's sound to `path`. */
export function voiceCommand(command: string, path: string): string {
  const slots = Array.from(command.matchAll(OUT), ({ 0: found, index }) => ({
    start: index,
    end: index + found.length,
    value: path,
  }));
  return quoterFor(["voice", "command"], command, {})(command, slots);
}

/** `guide` is also a likely name for a project's own words, so only a near miss gets a warning. */
export function resolvePhrases({ scope, warnings }: SceneSource): Phrases {
  const names = Object.keys(PHRASES).map((name) => `guide.${name}`);
  for (const name of scope.names().filter((one) => one.startsWith("guide.") && !names.includes(one))) {
    const hint = didYouMean(name.slice("guide.".length), Object.keys(PHRASES));
    if (hint) warnings.push(`the variable "${name}" is no phrase of a guide; ${hint}`);
  }
  const slotsIn = (text: string): string => [...new Set(text.match(/(?<=\{ *)\w+(?= *\})/g))].sort().join();
  const phrases = Object.entries(PHRASES).map(([name, english]) => {
    const own = scope.get(`guide.${name}`) ?? english;
    if (slotsIn(own) !== slotsIn(english))
      warnings.push(`the variable "guide.${name}" must have the same names in braces as "${english}"`);
    return [name, own];
  });
  return Object.fromEntries(phrases) as Phrases;
}
