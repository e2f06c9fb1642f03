import { writeFileSync } from "node:fs";
import { isWithin, type Scene } from "@teasr/config";
import type { Services } from "../run/services.ts";
import { Drafts } from "./drafts.ts";

/** Writes the HAR file that a scene has just added to, and returns its path. */
export function saveRecording(
  scene: Scene,
  { browsers, owner }: Services,
  root: string | undefined,
): string | undefined {
  const path = "page" in scene ? scene.page.har : undefined;
  if (!path || !browsers.archives.open(path).isNew) return undefined;
  if (root && !isWithin(root, path)) throw new Error(`${path} lies outside ${root}`);
  const drafts = new Drafts(owner);
  try {
    // Synchronous, since scenes that run side by side may share the file.
    writeFileSync(drafts.start(path), browsers.archives.open(path).toText());
    drafts.commit();
    return path;
  } finally {
    drafts.discard();
  }
}
