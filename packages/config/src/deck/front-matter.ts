const KEY = /^([\w-]+):(?:\s+(.*?))?\s*$/;

/** The top-level keys of some YAML, with the values that stand on their lines. Undefined if it is not settings, but prose. */
export function settingsIn(lines: string[]): Map<string, string> | undefined {
  const settings = new Map<string, string>();
  for (const [index, line] of lines.entries()) {
    const [, key, value = ""] = KEY.exec(line) ?? [];
    if (key) settings.set(key, value.replace(/^(["'])(.*)\1$/, "$2"));
    // A heading has a blank line under it.
    else if (!(settings.size > 0 ? /^([\s#-]|$)/.test(line) : line.startsWith("#") && lines[index + 1]?.trim()))
      return undefined;
  }
  return settings.size > 0 ? settings : undefined;
}

/** The front matter that the `---` in line `start` opens, and the line that closes it. */
export function frontMatterAt(
  lines: string[],
  start: number,
): { settings: Map<string, string>; end: number } | undefined {
  const end =
    lines[start]?.trimEnd() === "---"
      ? lines.findIndex((line, index) => index > start && line.trimEnd() === "---")
      : -1;
  const inner = lines.slice(start + 1, Math.max(0, end));
  const settings = settingsIn(inner);
  // At the top, a key in the first line is enough.
  if (start === 0)
    return settings || /^[\w-]+:/.test(inner[0] ?? "") ? { settings: settings ?? new Map(), end } : undefined;
  // Further down, "Note: …" or "Step 1: …" may be a whole slide.
  const isSettings = settings && inner.at(-1)?.trim() && [...settings.keys()].every((key) => /^[a-z_]/.test(key));
  return isSettings ? { settings, end } : undefined;
}

export function withoutFrontMatter(text: string): string {
  const lines = text.startsWith("---") ? text.split("\n") : [];
  const end = frontMatterAt(lines, 0)?.end;
  return end === undefined ? text : lines.slice(end + 1).join("\n");
}
