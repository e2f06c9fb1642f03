import { existsSync, readFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { isCells, type Output, SUBTITLE_FORMATS, TEXT_FORMATS } from "@teasr/config";
import { decodeImage } from "@teasr/encoder";
import { differOnlyByNoise, type FileVerdict, type Freshness } from "@teasr/freshness";
import { verdictOnWords, warnOfCaptions, writtenTogether } from "../tutorial/verdict.ts";
import { freshnessOf, isOutputDamaged, readExisting } from "./freshness.ts";
import type { Job } from "./job.ts";
import { ownerOf } from "./owner.ts";
import { writeOutputs } from "./write.ts";

/** What a capture does to one output's file. */
export interface OutputChange {
  output: Output;
  status: "new" | "changed" | "unchanged";
  /** Where the new file is, until it is committed. */
  draft?: string;
  /** Undefined if there was no file. */
  verdict?: FileVerdict;
}

/** Writes a draft of each output whose file is missing or stale, or with `force` every one. */
export async function draftChanges(job: Job, force = false): Promise<OutputChange[]> {
  const { renderer, drafts } = job;
  const freshness = freshnessOf(renderer);
  const plans: { output: Output; verdict?: FileVerdict; isWanted: boolean }[] = [];
  for (const output of renderer.scene.outputs) {
    const verdict = existsSync(output.path) ? await verdictOn(output, freshness, job) : undefined;
    const isWanted = force || !verdict?.isCurrent;
    plans.push({ output, verdict, isWanted });
  }
  const together = job.isSilent ? [] : plans.filter(({ output }) => writtenTogether(renderer).includes(output));
  for (const plan of together.some(({ isWanted }) => isWanted) ? together : []) plan.isWanted = true;
  await warnOfCaptions(job);
  await writeOutputs(
    plans.flatMap(({ output, isWanted }) => (isWanted ? [output] : [])),
    job,
    (output) => freshness.fingerprintOf(output, job.configPath && ownerOf(job.configPath, output.path)),
  );

  const changes: OutputChange[] = [];
  for (const { output, verdict } of plans) {
    const draft = drafts.pathOf(output.path);
    const mayBeNoise = !force && !output.film && verdict?.hasSameSettings && !isCells(renderer.scene);
    const isAlike =
      draft &&
      verdict &&
      (SUBTITLE_FORMATS.includes(output.format)
        ? !force && readFileSync(output.path).equals(readFileSync(draft))
        : mayBeNoise && (await looksAlike(output.path, draft)));
    const isSame = !draft || isAlike;
    if (isSame) drafts.drop(output.path);
    else if (verdict?.isExposed) drafts.forget(output.path);
    changes.push(
      isSame
        ? { output, verdict, status: "unchanged" }
        : { output, verdict, draft, status: verdict ? "changed" : "new" },
    );
  }
  return changes;
}

async function verdictOn(output: Output, freshness: Freshness, { secrets, renderer }: Job): Promise<FileVerdict> {
  const file = await readExisting(output);
  const verdict =
    (await verdictOnWords(output, file, freshness, renderer)) ?? (await freshness.verdictOn(output, file));
  if (await isOutputDamaged(output, file))
    return {
      ...verdict,
      isCurrent: false,
      hasSameSettings: false,
      reason: "The file is damaged, and cannot be shown.",
    };
  // The old text may hold a secret that no new rule is for, such as another value of `{ env }`.
  const oldText = [
    verdict.diff?.text,
    ...(verdict.diff?.lost.map(({ was }) => was) ?? []),
    verdict.advice,
    TEXT_FORMATS.includes(output.format) && file?.toString(),
  ]
    .filter(Boolean)
    .join("\n");
  const isExposed = secrets !== undefined && secrets.matchesIn(oldText).length > 0;
  return isExposed ? { ...verdict, isCurrent: false, isExposed, diff: undefined, advice: undefined } : verdict;
}

async function looksAlike(...paths: [string, string]): Promise<boolean> {
  const [a, b] = await Promise.all(paths.map(async (path) => decodeImage(await readFile(path)).catch(() => undefined)));
  return a !== undefined && b !== undefined && differOnlyByNoise(a, b);
}
