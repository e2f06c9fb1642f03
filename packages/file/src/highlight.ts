import { basename, extname } from "node:path";
import { brightnessOf, mixColors } from "@teasr/cells";
import type { Theme } from "@teasr/config";
import type { BundledLanguage, BundledTheme, ThemedToken, ThemeRegistration } from "shiki";

// Endings and names that shiki does not know as languages.
const MORE_LANGUAGES: Record<string, string> = {
  h: "c",
  hpp: "cpp",
  cc: "cpp",
  htm: "html",
  svg: "xml",
  ex: "elixir",
  exs: "elixir",
  pl: "perl",
  ml: "ocaml",
  env: "dotenv",
  cfg: "ini",
  conf: "ini",
  patch: "diff",
  gemfile: "ruby",
  justfile: "just",
  bashrc: "bash",
  zshrc: "zsh",
};
const PLAIN = ["text", "txt", "plain", "plaintext", "log", "ans", "ansi", "out", "license", "readme"];

/** The language that `name` means, `"text"` for none, or undefined if it is not known. */
export async function findLanguage(name: string): Promise<string | undefined> {
  const key = name.trim().toLowerCase();
  if (PLAIN.includes(key)) return "text";
  const { bundledLanguages } = await import("shiki/langs");
  return [key, MORE_LANGUAGES[key]].find((known) => known && Object.hasOwn(bundledLanguages, known));
}

/** A file's language: by its extension, else by its name, else by its shebang line. */
export async function languageOfFile(path: string, text: string): Promise<string | undefined> {
  const program = /^#!.*?([a-z]+)[\d.]*\s*$/m.exec(text.slice(0, 200))?.[1]?.replace("node", "js");
  for (const name of [extname(path).slice(1), basename(path).replace(/^\.|\..*/g, ""), program]) {
    const language = name && (await findLanguage(name));
    if (language) return language;
  }
  return undefined;
}

/** Each line as coloured pieces. */
export async function tokenize(code: string, language: string, theme: Theme): Promise<ThemedToken[][]> {
  const { bundledThemes, codeToTokensBase } = await import("shiki");
  const isKnown = theme.name !== undefined && Object.hasOwn(bundledThemes, theme.name);
  return codeToTokensBase(code, {
    lang: language as BundledLanguage,
    theme: isKnown ? (theme.name as BundledTheme) : fromPalette(theme),
    // A time limit would colour a line differently on a busy machine.
    tokenizeTimeLimit: 0,
    tokenizeMaxLineLength: 2000,
  });
}

/** A syntax theme made from a terminal theme's colours, for one that has no editor theme of the same name. */
function fromPalette({ background, foreground, ansi }: Theme): ThemeRegistration {
  // Of each hue, the shade that stands out more.
  const away = (color: string): number => Math.abs(brightnessOf(color) - brightnessOf(background));
  const [, red, green, yellow, blue, magenta, cyan] = ansi
    .slice(0, 8)
    .map((color, index) => [color, ansi[index + 8] as string].sort((a, b) => away(b) - away(a))[0]);
  const scopes = {
    comment: mixColors(background, foreground, 0.5),
    "string, markup.inserted": green,
    "constant, entity.other.attribute-name": yellow,
    "keyword, storage": magenta,
    "entity.name.function, support.function, markup.heading": blue,
    "entity.name.type, entity.name.class, support.type, support.class": cyan,
    "entity.name.tag, markup.deleted": red,
  };
  return {
    name: [background, foreground, ...ansi].join(""),
    bg: background,
    fg: foreground,
    settings: Object.entries(scopes).map(([scope, color]) => ({ scope, settings: { foreground: color } })),
  };
}
