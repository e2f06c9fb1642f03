import { dirname, relative } from "node:path";
import { type Config, type Output, wantsFilm } from "@teasr/config";
import type { Job, OutputChange, Services } from "@teasr/core";
import { compareFiles, Drafts, formatBytes, sizeOf, writeOutputs } from "@teasr/core";
import type { PreviewFile, PreviewScene } from "./state.ts";
import type { PreviewStore } from "./store.ts";
import { timelineOf } from "./timeline.ts";

const STILL_FORMATS = ["png", "jpg", "webp", "avif", "svg"];

/** What a scene's capture has made. */
export interface PreviewResult extends Pick<PreviewScene, "film" | "still"> {
  files: (PreviewFile & { output: Output; isExposed?: boolean })[];
  timeline: Map<number, [number, number]>;
}

/** Stores a scene's files, how they differ from those in the project, and a video for the player. */
export async function storeResult(
  job: Job,
  changes: OutputChange[],
  store: PreviewStore,
  config: Config,
  services: Services,
): Promise<PreviewResult> {
  const { renderer } = job;
  const { scene, take } = renderer;
  const files: PreviewResult["files"] = [];
  for (const { output, status, draft = output.path, verdict } of changes) {
    const { reason, diff, moment } = (status === "changed" && verdict) || {};
    const film = { moment, fps: scene.timing.fps, duration: take.duration };
    const found =
      status === "changed" && !verdict?.isExposed
        ? await compareFiles(output, [output.path, draft], film, services)
        : undefined;
    files.push({
      output,
      isExposed: verdict?.isExposed,
      path: relative(dirname(config.path), output.path),
      format: output.format,
      status,
      id: store.copy(draft),
      size: formatBytes(sizeOf(draft)),
      oldSize: status === "changed" ? formatBytes(sizeOf(output.path)) : undefined,
      reason,
      diff,
      comparison: found && {
        before: await store.keep(found.before),
        after: await store.keep(found.after),
        difference: await store.keep(found.difference),
        at: found.at,
      },
    });
  }
  const edited = wantsFilm(scene) ? await renderer.edit() : undefined;
  if (edited && renderer.moves(edited)) {
    const video = changes.find(
      ({ output, draft }) => draft && ["mp4", "webm"].includes(output.format) && !output.codec,
    );
    const id = files.find(({ output }) => output === video?.output)?.id ?? (await filmFor(job, store, services));
    return { files, film: { id, duration: edited.duration }, timeline: await timelineOf(renderer) };
  }
  const still = files.find(({ output }) => STILL_FORMATS.includes(output.format) && !output.snapshot);
  const picture = take.still ?? take.shots.at(-1)?.picture;
  return {
    files,
    still: still?.id ?? (picture && (await store.keep(await renderer.still(picture)))),
    timeline: new Map(),
  };
}

async function filmFor(job: Job, store: PreviewStore, { owner }: Services): Promise<string> {
  const [drafts, path] = [new Drafts(owner, true), "film.webm"];
  try {
    await writeOutputs([{ format: "webm", path, film: true }], { ...job, drafts, finishEarly: undefined });
    return store.copy(drafts.pathOf(path) as string);
  } finally {
    drafts.discard();
  }
}
