import { closeSync, openSync, readdirSync, readSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";

const POSTSCRIPT_NAME = 6;

export const USER_FONT_FOLDERS = [
  ...[".fonts", ".local/share/fonts", "Library/Fonts", "AppData/Local/Microsoft/Windows/Fonts"].map((folder) =>
    join(homedir(), folder),
  ),
  "/usr/local/share/fonts",
  "/Library/Fonts",
];
const SYSTEM_FOLDERS = ["/usr/share/fonts", "/System/Library/Fonts", join(process.env.WINDIR ?? "C:/Windows", "Fonts")];

const indexes = new Map<string, Map<string, string>>();

/** The file of an installed font. `first` is a folder to look in before the machine's. */
export function findFontFile(postScriptName: string, first: string): string | undefined {
  for (const folder of [first, ...USER_FONT_FOLDERS, ...SYSTEM_FOLDERS]) {
    if (!indexes.get(folder)?.size) indexes.set(folder, indexOf(folder));
    const index = indexes.get(folder) as Map<string, string>;
    // An instance of a variable font has a name of its own.
    const stem = postScriptName.replace(/[-_].*/, "");
    const path = index.get(postScriptName) ?? index.get(`${stem}-Regular`) ?? index.get(stem);
    if (path) return path;
  }
  return undefined;
}

/** A face's PostScript name, its file, and its place there if that is a collection. */
interface InstalledFont {
  name: string;
  path: string;
  index: number;
}

export function installedFonts(): InstalledFont[] {
  return [...USER_FONT_FOLDERS, ...SYSTEM_FOLDERS].flatMap(fontsIn);
}

function indexOf(folder: string): Map<string, string> {
  return new Map(fontsIn(folder).map(({ name, path }) => [name, path]));
}

function fontsIn(folder: string): InstalledFont[] {
  try {
    const files = readdirSync(folder, { recursive: true, encoding: "utf8" }).sort();
    const paths = files.filter((file) => /\.(ttf|otf|ttc|otc)$/i.test(file)).map((file) => join(folder, file));
    return paths.flatMap((path) => namesIn(path).map((name, index) => ({ name, path, index })));
  } catch {
    // No system has all of the folders.
    return [];
  }
}

/** Only the table of names is read, since a system's fonts come to gigabytes. */
function namesIn(path: string): string[] {
  let file: number | undefined;
  const read = (position: number, length: number): Buffer => {
    const bytes = Buffer.alloc(length);
    file ??= openSync(path, "r");
    readSync(file, bytes, 0, length, position);
    return bytes;
  };
  const nameAt = (start: number): string[] => {
    const tables = read(start + 12, 16 * read(start, 6).readUInt16BE(4));
    const offset = tables.readUInt32BE(tables.indexOf("name") + 8);
    const header = read(offset, 6);
    const records = read(offset + 6, 12 * header.readUInt16BE(2));
    for (let at = 0; at < records.length; at += 12) {
      if (records.readUInt16BE(at + 6) !== POSTSCRIPT_NAME) continue;
      const text = read(offset + header.readUInt16BE(4) + records.readUInt16BE(at + 10), records.readUInt16BE(at + 8));
      // It is ASCII, in one byte for each letter or in two.
      return [text.toString("latin1").replaceAll("\0", "")];
    }
    return [];
  };
  try {
    const head = read(0, 12);
    const count = head.toString("latin1", 0, 4) === "ttcf" ? Math.min(256, head.readUInt32BE(8)) : 0;
    return count
      ? Array.from({ length: count }, (_, index) => read(12 + 4 * index, 4).readUInt32BE()).flatMap(nameAt)
      : nameAt(0);
  } catch {
    return [];
  } finally {
    if (file !== undefined) closeSync(file);
  }
}
