import type { Labels } from "@teasr/compositor";
import { needsBrowser, type Scene } from "@teasr/config";
import { relabelled } from "../spool.ts";
import type { Shot, Stored, Take } from "../take.ts";

/** A page's take has its address, title and colours. This keeps those that the scene's frame shows. */
export function withFrameLabels(take: Take, scene: Scene): Take {
  if (!needsBrowser(scene)) return take;
  const { frame } = scene.look;
  const unseen: (keyof Labels)[] =
    frame === "browser" ? ["title"] : frame === "window" ? ["address"] : ["title", "address", "colors"];
  const known = new Map<Stored, Stored>();
  const of = (picture: Stored): Stored => {
    const labels = Object.entries(picture.labels).filter(([key]) => !unseen.includes(key as keyof Labels));
    if (!known.has(picture)) known.set(picture, relabelled(picture, Object.fromEntries(labels)));
    return known.get(picture) as Stored;
  };
  const shots: Shot[] = [];
  for (const shot of take.shots) {
    const [last, picture] = [shots.at(-1), of(shot.picture)];
    const isRepeat = last?.picture.hash === picture.hash && scene.record === "film";
    if (!isRepeat) shots.push({ ...shot, picture });
    else if (shot.endsStep) last.endsStep = true;
  }
  return {
    ...take,
    shots,
    moments: take.moments?.map((moment) => ({ ...moment, picture: moment.picture && of(moment.picture) })),
    still: take.still && of(take.still),
    snapshots: take.snapshots && new Map([...take.snapshots].map(([step, picture]) => [step, of(picture)])),
  };
}
