import type { Scene, StepOf } from "@teasr/config";
import { withLog } from "@teasr/system";
import type { Capturer, SceneContext } from "./capturer.ts";

/** Performs an `exec` step, and tells the surfaces that its work may reach. */
export async function execute(
  { command, folder }: StepOf<"exec">,
  scene: Scene,
  context: SceneContext,
  capturers: Capturer[],
): Promise<void> {
  const family = context.owner.family();
  context.defer(() => family.end());
  const where = scene.type === "terminal" ? { cwd: scene.cwd, env: scene.env } : { cwd: folder };
  const child = await family.start(command, where);
  const status = await child.exited;
  if (status) throw new Error(withLog(`\`${command}\` exited with status ${status}`, child.log()));
  for (const capturer of capturers) {
    capturer.noteOutsideAction?.();
    await capturer.afterExec?.(family);
  }
}
