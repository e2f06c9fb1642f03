import { needsBrowser, type Scene, withParts } from "@teasr/config";
import { hasOlderFile } from "../output/freshness.ts";

/** Has each page filmed by screenshots if a file that shows it can be judged only by those. */
export async function captureRuleFor(scenes: Scene[]): Promise<<Own extends Scene>(scene: Own) => Own> {
  const older = new Set<Scene>();
  for (const scene of scenes)
    if (withParts(scene).some(needsBrowser) && (await hasOlderFile(scene)))
      for (const part of withParts(scene)) older.add(part);
  const rule = <Own extends Scene>(scene: Own): Own => {
    if (!older.has(scene)) return scene;
    if (scene.type === "reel") return { ...scene, parts: scene.parts.map(rule) };
    return "page" in scene
      ? { ...scene, page: { ...scene.page, needs: { ...scene.page.needs, screenshots: true } } }
      : scene;
  };
  return rule;
}
