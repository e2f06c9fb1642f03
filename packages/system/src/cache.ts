import { homedir } from "node:os";
import { join } from "node:path";

/** A path in teasr's cache, which holds only what can be fetched or made again. */
export function cachePath(...parts: string[]): string {
  return join(userCache(), "teasr", ...parts);
}

export function userCache(): string {
  const { XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  if (process.platform === "win32") return LOCALAPPDATA ?? join(homedir(), "AppData", "Local");
  return process.platform === "darwin"
    ? join(homedir(), "Library", "Caches")
    : XDG_CACHE_HOME || join(homedir(), ".cache");
}
