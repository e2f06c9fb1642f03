import { dirname, relative } from "node:path";
import { type Config, type Output, wantsFilm } from "@teasr/config";
import type { Job, OutputChange, Services } from "@teasr/core";
import { compareFiles, Drafts, formatBytes, narrationOf, placeIn, sizeOf, writeOutputs } from "@teasr/core";
import type { PreviewFile, PreviewScene } from "./state.ts";
import type { PreviewStore } from "./store.ts";
import { timelineOf, unfilmedEnds } from "./timeline.ts";

const STILL_FORMATS = ["png", "jpg", "webp", "avif", "svg"];

/** What a scene's capture has made. */
export interface PreviewResult extends Pick<PreviewScene, "film" | "still"> {
  files: (PreviewFile & { output: Output; isExposed?: boolean })[];
  timeline: Map<number, [number, number]>;
  /** The pictures of steps whose ends the film does not show, by their numbers. */
  frames: Map<number, string>;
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
    const film = { moment, fps: scene.timing.fps, duration: take.duration, scale: scene.scale };
    const showsOld = status === "changed" && !verdict?.isExposed;
    const found = showsOld ? await compareFiles(output, [output.path, draft], film, services) : undefined;
    const id = store.copy(draft);
    const vectors =
      showsOld && output.format === "svg"
        ? { before: store.copy(output.path), after: id, place: "", isCloseUp: false }
        : undefined;
    files.push({
      output,
      isExposed: verdict?.isExposed,
      path: relative(dirname(config.path), output.path),
      format: output.format,
      status,
      id,
      size: formatBytes(sizeOf(draft)),
      oldSize: status === "changed" ? formatBytes(sizeOf(output.path)) : undefined,
      reason,
      diff: diff?.text,
      comparison: found
        ? {
            before: await store.keep(found.before),
            after: await store.keep(found.after),
            difference: await store.keep(found.difference),
            place: placeIn(found, scene.scale),
            isCloseUp: found.part !== undefined,
          }
        : vectors,
    });
  }
  const { take: edited, holds = [] } = (wantsFilm(scene) && (await narrationOf(job))) || {};
  if (edited && renderer.moves(edited)) {
    const video = changes.find(
      ({ output, draft }) => draft && ["mp4", "webm"].includes(output.format) && !output.codec,
    );
    const id = files.find(({ output }) => output === video?.output)?.id ?? (await filmFor(job, store, services));
    const [timeline, frames] = [await timelineOf(renderer, holds), new Map<number, string>()];
    for (const [number, picture] of await unfilmedEnds(renderer))
      frames.set(number, await store.keep(await renderer.still(picture)));
    return { files, film: { id, duration: edited.duration }, timeline, frames };
  }
  const still = files.find(({ output }) => STILL_FORMATS.includes(output.format) && !output.snapshot);
  const picture = take.still ?? take.shots.at(-1)?.picture;
  return {
    files,
    still: still?.id ?? (picture && (await store.keep(await renderer.still(picture)))),
    timeline: new Map(),
    frames: new Map(),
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
