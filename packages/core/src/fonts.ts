import { existsSync, readdirSync } from "node:fs";
import { mkdir, readdir, rename } from "node:fs/promises";
import { join } from "node:path";
import { BUNDLED_FAMILY, FontRegistry, fontSlug } from "@teasr/cells";
import { abortable, cachePath, fetchPackage, Owner, PackageNotFound } from "@teasr/system";

export interface FontEntry {
  family: string;
  source: "bundled" | "fetched" | "system";
}

export async function listFonts(): Promise<FontEntry[]> {
  const fetched = existsSync(cachePath("fonts"))
    ? readdirSync(cachePath("fonts")).filter((name) => !name.includes("."))
    : [];
  const system = [...new Set((await FontRegistry.load()).systemFamilies())].sort();
  return [
    { family: BUNDLED_FAMILY, source: "bundled" },
    ...fetched.map((family): FontEntry => ({ family, source: "fetched" })),
    ...system.map((family): FontEntry => ({ family, source: "system" })),
  ];
}

/** Fetches a family's Latin faces from its Fontsource package. Returns their folder, or nothing for the bundled font. */
export async function fetchFont(family: string, signal: AbortSignal): Promise<string | undefined> {
  const slug = fontSlug(family);
  if (slug === fontSlug(BUNDLED_FAMILY)) return undefined;
  if (!/^[a-z\d][a-z\d-]*$/.test(slug))
    throw new Error(`"${family}" is not the name of a font family. Try one such as "Fira Code".`);
  const target = cachePath("fonts", slug);
  const prepare = async (unpacked: string): Promise<string> => {
    const faces = (await readdir(join(unpacked, "files"))).filter((name) =>
      /-latin-[47]00-(normal|italic)\.woff2$/.test(name),
    );
    if (faces.length === 0) throw new Error(`"${family}" has no regular Latin face. Download it, and set "font.path".`);
    const kept = join(unpacked, "kept");
    await mkdir(kept);
    for (const name of faces) await rename(join(unpacked, "files", name), join(kept, name));
    return kept;
  };
  const owner = new Owner();
  try {
    await abortable(fetchPackage({ spec: `@fontsource/${slug}`, target, prepare }, owner), signal);
    return target;
  } catch (error) {
    if (!(error instanceof PackageNotFound)) throw error;
    throw new Error(
      `Fontsource has no family "${family}" (@fontsource/${slug}). Check the name, or download it and set "font.path".`,
    );
  } finally {
    await owner.close();
  }
}
