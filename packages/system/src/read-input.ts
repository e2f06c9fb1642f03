import { readFile } from "node:fs/promises";

export function readInput(path: string): Promise<Buffer> {
  return readFile(path).catch((error: NodeJS.ErrnoException) => {
    if (error.code === "ENOENT")
      throw new Error(`${path} does not exist. Check the path, which in a config is relative to its folder.`);
    throw new Error(
      error.code === "EISDIR" ? `${path} is a folder. Name a file in it.` : `${path} cannot be read (${error.code})`,
    );
  });
}
