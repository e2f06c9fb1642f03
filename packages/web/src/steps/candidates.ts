import { decodeImage } from "@teasr/encoder";
import type { Candidate } from "@teasr/page-agent";
import { bestEffort } from "@teasr/system";
import { isInked, runsOf } from "@teasr/take";
import type { PageClock } from "../clock/clock.ts";
import type { Visit } from "../visit.ts";

const ANSWER_MS = 10_000;

/**
 * What a step could aim at. An error may quote their text, so they have it only if it can be read in the window, or
 * names a control beyond that.
 */
export async function readCandidates(visit: Visit, clock: PageClock): Promise<Candidate[]> {
  const { tab, scene, context } = visit;
  // The scene's own timeout must not take the place of the error.
  context.allow(ANSWER_MS);
  const found = await Promise.all(
    tab.documents.map((frame) =>
      bestEffort(
        ANSWER_MS,
        frame.evaluate((hidden) => __teasr.candidates(hidden), scene.redact.selectors),
      ),
    ),
  );
  const legible = ((await bestEffort(ANSWER_MS, legibleText(visit, clock))) ?? "").toLowerCase();
  const mayBeQuoted = ({ text, isControl, isInWindow }: Candidate): boolean =>
    isControl && !isInWindow
      ? scene.redact.regions.length === 0
      : (text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? []).every((word) => legible.includes(word));
  return found
    .flatMap((some) => some ?? [])
    .filter(({ text }) => context.secrets.mask(text) === text)
    .map((one) => (mayBeQuoted(one) ? one : { ...one, text: "" }));
}

async function legibleText({ scene }: Visit, { pictures, outlineLog }: PageClock): Promise<string> {
  const outline = await outlineLog.outlines.read(pictures.area);
  if (!outline) return "";
  const { png, crop } = await pictures.take();
  const bitmap = await decodeImage(png);
  const [x, y] = [(crop?.x ?? 0) / scene.scale, (crop?.y ?? 0) / scene.scale];
  const runs = Array.from(runsOf(outline.root), ({ run }) => ({
    ...run,
    boxes: run.boxes?.map((length, index) => length + ([x, y][index % 4] ?? 0)),
  }));
  return runs
    .map((run) => (run.reach && !run.isCovered && !run.isUnread && isInked(run, bitmap, scene.scale) ? run.text : " "))
    .join("");
}
