import { cast } from "./decode.ts";
import { project } from "./project.ts";

/** A project with one terminal scene named `t`. */
export const terminal = (scene, files = {}) =>
  project({ scenes: [{ type: "terminal", name: "t", formats: ["txt"], ...scene }] }, files);

export async function textOf(scene) {
  const p = terminal(scene);
  await p.capture();
  return p.text("t.txt").trimEnd();
}

/** A project with terminal scenes named `t0`, `t1` and so on, which share one start of the CLI. */
export const terminals = (scenes, files = {}) =>
  project(
    { scenes: scenes.map((scene, at) => ({ type: "terminal", name: `t${at}`, formats: ["txt"], ...scene })) },
    files,
  );

export async function textsOf(scenes, files = {}) {
  const p = terminals(scenes, files);
  await p.capture();
  return scenes.map((_, at) => p.text(`t${at}.txt`).trimEnd());
}

export async function castsOf(scenes, files = {}) {
  const p = terminals(
    scenes.map((scene) => ({ formats: ["cast"], ...scene })),
    files,
  );
  await p.capture();
  return Promise.all(scenes.map((_, at) => cast(p.out(`t${at}.cast`))));
}
