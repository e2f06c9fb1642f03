import { fillEach, type Quoter, Unquotable } from "./quoter.ts";

const PLAIN = /^[\p{L}\p{N}_@+:,./-]+$/u;

/** A value is one word, or a part of the quoted word that it stands in. `shell` is a program's name or path. */
export function forShell(shell: string): Quoter {
  const name = /([\w-]+?)(\.exe)?$/i.exec(shell.trim())?.[1]?.toLowerCase();
  const quote = name === "cmd" ? forCmd : name === "pwsh" || name === "powershell" ? forPowerShell : forPosix;
  return fillEach(({ start, value }, line) => {
    // A terminal's line editor would take these for keys.
    if (/[^\P{Cc}\n]/u.test(value)) throw new Unquotable("it holds a control character");
    return quote(value, line.slice(0, start));
  });
}

function forPosix(value: string, before: string): string {
  const open = openQuote(before, "\\");
  // After a name such as $HOME, plain letters would become a part of that name.
  const isAfterName = open !== "'" && /\$\w*$/.test(before);
  if (PLAIN.test(value) && !isAfterName) return value;
  if (open === "#") return value.replaceAll("\n", " ");
  if (open === "`" || /(^|[^<])<<(?!<).*\n/.test(before))
    throw new Unquotable("it would be read as code in backticks or a here-document");
  // A backslash goes outside the quotes, since fish reads it inside them.
  const inner = value.replace(/['\\]/g, "'\\$&'");
  if (open === "'") return inner;
  if (open !== '"') return `'${inner}'`;
  return /["$`\\!]/.test(value) || isAfterName ? `"'${inner}'"` : value;
}

function forPowerShell(value: string, before: string): string {
  const open = openQuote(before, "`");
  if (open === '"') return value.replace(/["“”„$`]/g, "`$&");
  const inner = value.replace(/['‘’‚‛]/g, "$&$&");
  return open === "'" || /^[\p{L}\p{N}_./]+$/u.test(value) ? inner : `'${inner}'`;
}

function forCmd(value: string, before: string): string {
  if (/["%\n]|\\$/.test(value)) throw new Unquotable('cmd cannot quote a line break, a " or a %');
  return PLAIN.test(value) || before.split('"').length % 2 === 0 ? value : `"${value}"`;
}

/** The innermost thing that is open at the end of `text`: a quote, a backtick, a bracket or a comment. */
function openQuote(text: string, escaper: string): string | undefined {
  const open: string[] = [];
  for (let at = 0; at < text.length; at++) {
    const [letter, inner] = [text.charAt(at), open.at(-1)];
    if (inner === "'" || inner === "#") {
      if (letter === (inner === "#" ? "\n" : "'")) open.pop();
    } else if (letter === escaper) at++;
    else if (letter === (inner === "(" ? ")" : inner)) open.pop();
    else if (letter === "`" || (letter === "(" && (inner !== '"' || text[at - 1] === "$"))) open.push(letter);
    else if (inner !== '"' && (/['"]/.test(letter) || (letter === "#" && /^\s?$/.test(text.charAt(at - 1)))))
      open.push(letter);
  }
  return open.includes("`") ? "`" : open.at(-1);
}
