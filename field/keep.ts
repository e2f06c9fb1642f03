import { cpSync, existsSync } from "node:fs";
import { join } from "node:path";

/** Copies a project's pictures to `name` in the folder that FIELD_KEEP names, if it names one. */
export function keepPictures(p, name) {
  const folder = process.env.FIELD_KEEP;
  if (folder && existsSync(p.out())) cpSync(p.out(), join(folder, name), { recursive: true });
}
