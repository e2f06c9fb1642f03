import { createHash } from "node:crypto";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import type { FontRegistry } from "./registry.ts";

export interface FontChoice {
  families: string[];
  path?: string;
  size: number;
  lineHeight: number;
  letterSpacing: number;
  ligatures?: boolean;
}

export interface UserFont {
  family: string;
  /** Empty for a font of the system, whose files are not known. */
  files: string[];
}

/** `Fira Code` for `FiraCode Nerd Font Mono`, whose icons are bundled; as a folder or package name, `fira-code`. */
export function fontSlug(family: string): string {
  const base = family.replace(/\s*(nerd\s*font|\bNF[MP]?\b).*$/i, "").trim();
  const slug = base
    .replace(/(?<=[a-z])(?=(Code|Mono|Sans|Pro|Term|Plex)\b)/g, " ")
    .toLowerCase()
    .replace(/[^a-z\d]+/g, "-");
  return RENAMED[slug.replaceAll("-", "")] ?? slug;
}

// Nerd Fonts renames the families whose licences reserve their names.
const RENAMED: Record<string, string> = {
  caskaydiacove: "cascadia-code",
  caskaydiamono: "cascadia-mono",
  saucecodepro: "source-code-pro",
  blexmono: "ibm-plex-mono",
};

export const BUNDLED_FAMILY = "JetBrains Mono";

/** Registers the fonts that a scene names. `fetched` is the folder that `teasr fonts` fills. */
export function findUserFonts(
  choice: FontChoice,
  registry: FontRegistry,
  fetched: string,
  warn: (message: string) => void,
): UserFont[] {
  const fonts: UserFont[] = [];
  if (choice.path) {
    const family = `teasr-${createHash("sha1").update(choice.path).digest("hex").slice(0, 8)}`;
    if (!registry.register({ family, path: choice.path })) {
      throw new Error(
        `${choice.path} ${existsSync(choice.path) ? "is not a TTF, OTF or WOFF font" : "does not exist"}. Check "font.path".`,
      );
    }
    fonts.push({ family, files: [choice.path] });
  }
  for (const name of choice.families) {
    const slug = fontSlug(name);
    if (slug === fontSlug(BUNDLED_FAMILY) || slug === "monospace") break;
    const font = fromFolder(join(fetched, slug), slug, registry) ?? fromSystem(name, registry);
    if (font) fonts.push(font);
    else if (!choice.path)
      warn(`the font "${name}" is not installed, so the next one is used. Try: teasr fonts "${name}"`);
  }
  return fonts;
}

function fromFolder(folder: string, slug: string, registry: FontRegistry): UserFont | undefined {
  const names = existsSync(folder) ? readdirSync(folder).filter((name) => name.endsWith(".woff2")) : [];
  const family = `teasr-user-${slug}`;
  const files = names
    .sort()
    .map((name) => join(folder, name))
    .filter((path) => registry.register({ family, path }));
  return files.length ? { family, files } : undefined;
}

function fromSystem(name: string, registry: FontRegistry): UserFont | undefined {
  const families = registry.systemFamilies();
  const family =
    families.find((known) => known.toLowerCase() === name.toLowerCase()) ??
    families.find((known) => fontSlug(known) === fontSlug(name));
  return family ? { family, files: [] } : undefined;
}
