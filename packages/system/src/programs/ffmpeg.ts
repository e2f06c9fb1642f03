import { existsSync, readdirSync } from "node:fs";
import { cachePath } from "../cache.ts";
import { which } from "./which.ts";

/** Where `teasr setup` has conda put it. */
export const CONDA_FOLDER = "conda-ffmpeg";

export function findFfmpeg(): string | undefined {
  const named = process.env.TEASR_FFMPEG;
  if (!named) return ["ffmpeg", ...inCache()].map((name) => which(name)).find(Boolean);
  const path = which(named);
  if (!path)
    throw new Error(
      `TEASR_FFMPEG names ${named}, which is not a program. Correct it, or unset it to let teasr find ffmpeg.`,
    );
  return path;
}

/** With the builds that earlier releases fetched. */
function inCache(): string[] {
  const fetched = (existsSync(cachePath()) ? readdirSync(cachePath()) : []).filter((name) =>
    name.startsWith(`ffmpeg-${process.platform}-${process.arch}-`),
  );
  return [`${CONDA_FOLDER}/bin`, `${CONDA_FOLDER}/Library/bin`, ...fetched].map((folder) =>
    cachePath(folder, "ffmpeg"),
  );
}
