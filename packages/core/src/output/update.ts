import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import type { Output } from "@teasr/config";
import { decodeText, isCells } from "@teasr/config";
import { decodeImage } from "@teasr/encoder";
import { stillFor } from "@teasr/take";
import { structuredPatch } from "diff";
import { fingerprintFilm, fingerprintOutput, readFingerprint, showsTheSame, writeFingerprint } from "./fingerprint.ts";
import type { Job } from "./job.ts";
import { differOnlyByNoise } from "./likeness.ts";
import { writeOutputs } from "./write.ts";

/** How one output stands to the file that is there. */
export interface Change {
  output: Output;
  status: "new" | "changed" | "unchanged";
  /** Where the new file is, until it is committed. */
  draft?: string;
  /** Of a terminal's text, in the unified form. */
  diff?: string;
}

/** Writes a draft of each output whose file is missing or stale, or with `force` every one. */
export async function draftChanges(job: Job, force = false): Promise<Change[]> {
  const { renderer, drafts } = job;
  const film = await fingerprintFilm(renderer);
  const plans = await Promise.all(
    renderer.scene.outputs.map(async (output) => {
      const [old, fresh] = [
        await readFingerprint(output),
        fingerprintOutput(film, output, stillFor(renderer.take, output), renderer.spool),
      ];
      return { output, old, fresh, isCurrent: !force && old !== undefined && showsTheSame(old, fresh) };
    }),
  );
  const wanted = plans
    .filter(({ isCurrent }) => !isCurrent)
    .map(({ output, fresh }) => ({ output, comment: writeFingerprint(fresh) }));
  await writeOutputs(wanted, job);

  const changes: Change[] = [];
  for (const { output, old, fresh } of plans) {
    const draft = drafts.pathOf(output.path);
    const isThere = existsSync(output.path);
    const isText = draft && isThere && output.format === "txt";
    // Git may have given the file Windows' line endings.
    const [before, after] = isText
      ? [decodeText(await readFile(output.path)), await readFile(draft, "utf8")]
      : [old?.text, fresh.text];
    const mayBeNoise = !output.film && old?.settings === fresh.settings && !isCells(renderer.scene);
    if (!draft || (!force && (isText ? before === after : mayBeNoise && (await looksAlike(output.path, draft))))) {
      drafts.drop(output.path);
      changes.push({ output, status: "unchanged" });
    } else
      changes.push({
        output,
        draft,
        status: isThere ? "changed" : "new",
        diff: before && before !== after ? textDiff(before, after) : undefined,
      });
  }
  return changes;
}

async function looksAlike(...paths: [string, string]): Promise<boolean> {
  const [a, b] = await Promise.all(paths.map(async (path) => decodeImage(await readFile(path)).catch(() => undefined)));
  return a !== undefined && b !== undefined && differOnlyByNoise(a, b);
}

function textDiff(before: string, after: string): string {
  const { hunks } = structuredPatch("", "", `${before.trimEnd()}\n`, `${after.trimEnd()}\n`, "", "", { context: 2 });
  return hunks
    .map(({ lines }) => lines.join("\n"))
    .join("\n…\n")
    .split("\n")
    .slice(0, 60)
    .join("\n");
}
