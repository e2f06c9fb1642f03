import { isAbsolute, relative } from "node:path";

const CODES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, cyan: 36 };

export function paint(color: keyof typeof CODES, text: string, stream: NodeJS.WriteStream = process.stderr): string {
  const hasColor = stream.isTTY && !process.env.NO_COLOR && process.env.TERM !== "dumb";
  return hasColor ? `\x1b[${CODES[color]}m${text}\x1b[0m` : text;
}

export function say(line: string): void {
  process.stderr.write(`${line}\n`);
}

export function print(line: string): void {
  process.stdout.write(`${line}\n`);
}

/** A message that starts with `file:line:column` gets no prefix, so that editors and terminals make a link of that. */
export function sayError(message: string, hasPosition: boolean): void {
  say(hasPosition ? message : `${paint("red", "error:")} ${message}`);
}

export function shortPath(path: string): string {
  const short = relative(process.cwd(), path);
  return short.length < path.length && !isAbsolute(short) ? short || "." : path;
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
