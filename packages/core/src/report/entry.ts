import { relative } from "node:path";
import { encodeStill } from "@teasr/encoder";
import type { Bitmap } from "@teasr/encoder/frame";
import { sizeOf } from "../output/drafts.ts";
import type { Job } from "../output/job.ts";
import { formatBytes } from "../output/max-size.ts";
import type { OutputChange } from "../output/update.ts";
import type { Services } from "../run/services.ts";
import { closeUp, compareFiles, type PictureComparison, placeIn } from "./comparison.ts";
import { escapeHtml, pictureTag, playingTimeOf, previewOf } from "./previews.ts";

const WITHHELD = 'The old file is left out, since it may show what "redact" now hides.';
const CHECKED = { new: "missing", changed: "stale", unchanged: "current" };

/** What a report says of one file. */
export interface FileEntry {
  /** From the output folder. */
  path: string;
  status: string;
  isChanged: boolean;
  bytes: number;
  html: string;
  /** The changed part as PNG files, and how wide to show those. */
  closeUp?: { before: Uint8Array; after: Uint8Array; width: number };
}

export async function entryFor(
  { output, status, draft = output.path, verdict }: OutputChange,
  { renderer }: Job,
  { outputDir, isCheck, services }: { outputDir: string; isCheck: boolean; services: Services },
): Promise<FileEntry> {
  const { scene, take } = renderer;
  const { scale } = scene;
  // Under `check`, the scene's error already holds the reason and the diff.
  const { reason, diff } = (status === "changed" && !isCheck && verdict) || {};
  const film = { moment: verdict?.moment, fps: scene.timing.fps, duration: take.duration, scale };
  const showsOld = status === "changed" && !verdict?.isExposed;
  const comparison = showsOld ? await compareFiles(output, [output.path, draft], film, services) : undefined;
  const bothFiles = async (): Promise<string> => {
    const views = [
      figure("Before", await previewOf(output, output.path)),
      figure("After", await previewOf(output, draft)),
    ];
    const edited = output.film ? await renderer.edit() : undefined;
    const length = edited && renderer.moves(edited) && Math.max(edited.duration, await playingTimeOf(output.path));
    return `<div class="row"${length ? ` data-length="${Math.ceil(length)}"` : ""}>${views.join("")}</div>`;
  };
  const parts = [
    reason && `<p>${escapeHtml(reason)}</p>`,
    diff && `<pre>${escapeHtml(diff.text)}</pre>`,
    comparison && (await comparisonRow(comparison, scale)),
    comparison &&
      verdict?.isFromElsewhere &&
      "<p>The two were drawn on different machines, so text and what it moves are marked too.</p>",
    status === "changed" && !showsOld && `<p>${WITHHELD}</p>`,
    !showsOld && `<div class="row">${figure("", await previewOf(output, draft))}</div>`,
    showsOld && (output.film || !comparison) && (await bothFiles()),
  ];
  const [path, bytes, word] = [relative(outputDir, output.path), sizeOf(draft), isCheck ? CHECKED[status] : status];
  const heading = `<h3>${escapeHtml(path)} <b class="${status}">${word}</b> <small>${formatBytes(bytes)}</small></h3>`;
  const part = comparison && closeUp(comparison, scale);
  const png = (bitmap: Bitmap): Promise<Uint8Array> => encodeStill("png", bitmap, { matte: "#ffffff" });
  return {
    path,
    bytes,
    status: word,
    isChanged: status !== "unchanged",
    html: `<article class="${status}">${heading}${parts.filter(Boolean).join("")}</article>`,
    closeUp: part && {
      before: await png(part.before),
      after: await png(part.after),
      width: Math.round(part.after.width / scale),
    },
  };
}

async function comparisonRow(comparison: PictureComparison, scale: number): Promise<string> {
  const { before, after, difference, part } = comparison;
  const [place, width] = [placeIn(comparison, scale), part && part.width / scale];
  const views = [
    figure(`Before${place}`, await pictureTag(before, width)),
    figure(`After${place}`, await pictureTag(after, width)),
    figure("Difference", await pictureTag(difference, width)),
  ];
  return `<div class="row${part ? " close" : ""}">${views.join("")}</div>`;
}

function figure(caption: string, view: string): string {
  return `<figure><figcaption>${caption}</figcaption><div>${view}</div></figure>`;
}
