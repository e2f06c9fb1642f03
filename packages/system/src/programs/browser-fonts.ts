import { writeFileSync } from "node:fs";
import { cachePath } from "../cache.ts";
import type { Owner } from "../process/owner.ts";

/** Fonts to add to the system's: each file with its family, and which family answers to which other name. */
export interface FontFolder {
  folder: string;
  files: { path: string; family: string }[];
  aliases: [name: string, family: string][];
}

// A whole Chromium hints web fonts as fontconfig says to for a font of no size, and a headless shell does not hint them.
const UNHINTED_WEB_FONTS = `
  <match target="pattern"><edit name="unsized" mode="assign"><bool>true</bool></edit></match>
  <match target="pattern">
    <test name="pixelsize" compare="more"><double>0</double></test>
    <edit name="unsized" mode="assign"><bool>false</bool></edit>
  </match>
  <match target="font">
    <test target="pattern" name="unsized"><bool>true</bool></test>
    <edit name="hinting" mode="assign"><bool>false</bool></edit>
    <edit name="hintstyle" mode="assign"><const>hintnone</const></edit>
  </match>`;

const UNHINTED = `<match target="font"><edit name="hinting" mode="assign"><bool>false</bool></edit></match>`;

/** On Linux, the environment that makes a whole Chromium draw as a headless shell does, and gives either `added`. */
export function fontEnvironment(
  owner: Owner,
  { isWhole, isDense }: { isWhole: boolean; isDense: boolean },
  added?: FontFolder,
): Record<string, string> {
  if (process.platform !== "linux" || !(isWhole || isDense || added)) return {};
  const parts = [
    added && rulesFor(added),
    `<include>${quoted(process.env.FONTCONFIG_FILE ?? "fonts.conf")}</include>`,
    isWhole && UNHINTED_WEB_FONTS,
    isDense && UNHINTED,
  ];
  const path = owner.tempPath("teasr-fonts.conf");
  writeFileSync(path, `<fontconfig>\n${parts.filter(Boolean).join("\n")}\n</fontconfig>\n`);
  return { FONTCONFIG_FILE: path };
}

function rulesFor({ folder, files, aliases }: FontFolder): string {
  const text = (own: string): string => `<string>${quoted(own)}</string>`;
  const rename = (family: string): string =>
    `<edit name="family" mode="assign_replace" binding="strong">${text(family)}</edit>`;
  const unhint = (family: string): string =>
    `<match target="font"><test name="family">${text(family)}</test><edit name="hinting"><bool>false</bool></edit></match>`;
  return [
    `<dir>${quoted(folder)}</dir><cachedir>${quoted(cachePath("fontconfig"))}</cachedir>`,
    ...files.map(
      ({ path, family }) => `<match target="scan"><test name="file">${text(path)}</test>${rename(family)}</match>`,
    ),
    ...aliases.map(
      ([name, family]) => `<match><test name="family" qual="first">${text(name)}</test>${rename(family)}</match>`,
    ),
    ...[...new Set(files.map(({ family }) => family))].map(unhint),
  ].join("\n");
}

function quoted(text: string): string {
  return text.replace(/[&<]/g, (one) => `&#${one.charCodeAt(0)};`);
}
