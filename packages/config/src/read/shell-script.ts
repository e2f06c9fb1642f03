const OPENING = new Set(["if", "for", "while", "until", "select", "case", "{"]);
const CLOSING = new Set(["fi", "done", "esac", "}"]);
/** After these, a word is again in the place of a command. */
const LEADING = new Set(["if", "then", "elif", "else", "while", "until", "do", "!", "{", "time"]);
const TOKEN = [
  /(?<=^|[\s;&|(])#[^\n]*/,
  /<<<|<<-?[ \t]*(?:'[^'\n]*'|"[^"\n]*"|\\?[\w.-]+)/,
  /\$?\(\([^\n]*?\)\)|\$\{[^}\n]*\}/,
  /\$'(?:[^'\\]|\\.)*'|'[^']*'|`[^`]*`|\\./,
  /"(?:\$\((?:"[^"]*"|'[^']*'|[^()"']|\([^()]*\))*\)|[^"\\]|\\.)*"/,
  /&&|\|\||[\n;&|()]|[^\s;&|()'"`\\<$]+|\S/,
]
  .map(({ source }) => source)
  .join("|");

/** A POSIX shell script's commands, each with all its lines and the number of its first. A comment on a line of its own counts as one. */
export function commandsOf(script: string): { command: string; line: number }[] {
  const [commands, token] = [[] as string[], new RegExp(TOKEN, "gs")];
  const open: string[] = [];
  let [start, isFirstWord, goesOn, markers] = [0, true, false, [] as string[]];
  for (let match = token.exec(script); match; match = token.exec(script)) {
    const [word] = match;
    if (word.startsWith("#")) continue;
    if (word === "\n") {
      for (const marker of markers) token.lastIndex = endOfDocument(script, token.lastIndex, marker);
      [markers, isFirstWord] = [[], true];
      if (open.length > 0 || goesOn) continue;
      commands.push(script.slice(start, token.lastIndex));
      start = token.lastIndex;
      continue;
    }
    if (/^<<[^<]/.test(word)) markers.push(word.replace(/^<<-?\s*|['"\\]/g, ""));
    // In a `case`, a pattern ends with a bracket that nothing has opened.
    if (word === "(" || ((isFirstWord || word === "{") && OPENING.has(word))) open.push(word);
    else if (word === ")" ? open.at(-1) === "(" : isFirstWord && CLOSING.has(word)) open.pop();
    goesOn = ["&&", "||", "|"].includes(word) || /^[\w:-]+ *\(\)$/.test(script.slice(start, token.lastIndex).trim());
    isFirstWord = /^[;&|()]+$/.test(word) || (isFirstWord && LEADING.has(word));
  }
  let next = 1;
  return [...commands, script.slice(start)].flatMap((text) => {
    const [command, line] = [text.trim(), next];
    next += text.split("\n").length - 1;
    return command ? [{ command, line }] : [];
  });
}

function endOfDocument(script: string, from: number, marker: string): number {
  let end = from;
  for (const line of script.slice(from).split("\n")) {
    end += line.length + 1;
    if (line.replace(/^\t+/, "") === marker) break;
  }
  return Math.min(end, script.length);
}
