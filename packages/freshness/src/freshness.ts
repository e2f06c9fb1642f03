import { screenText } from "@teasr/cells";
import { decodeText, type Output } from "@teasr/config";
import { type Stored, stillFor } from "@teasr/take";
import type { CapturedScene } from "./captured.ts";
import { compareText } from "./compare-text.ts";
import type { Evidence } from "./evidence.ts";
import { judge } from "./judge.ts";
import { digest, maskingOf, settingsOf, withOptions } from "./settings.ts";
import { fingerprintIn } from "./stored.ts";
import { type Study, study } from "./study.ts";
import type { Subject } from "./subject.ts";
import { Subjects } from "./subjects.ts";
import { diffLines, linesIn } from "./text-diff.ts";
import { explain, type Verdict } from "./verdict.ts";
import { type Fingerprint, fingerprintFilm, fingerprintOutput, showsTheSame } from "./version-1.ts";
import { MOST_SECTIONS, writeFingerprint } from "./version-2.ts";

const OTHER_SETTINGS = "The scene's steps or look, or the format's options, have changed.";

/** Tells whether a scene's files show what has just been captured, and makes the fingerprints of new ones. */
export class Freshness {
  private readonly subjects: Subjects;
  private readonly studies = [new Map<Subject, Promise<Study>>(), new Map<Subject, Promise<Study>>()] as const;
  private settings: Promise<string> | undefined;
  private firstVersion: Promise<Fingerprint> | undefined;

  constructor(private readonly captured: CapturedScene) {
    this.subjects = new Subjects(captured);
  }

  /** `file` is what the output's path holds now, or undefined if that cannot be read. */
  async verdictOn(output: Output, file: Buffer | undefined): Promise<Verdict> {
    if (output.format === "txt") return this.ofText(output, file);
    const old = fingerprintIn(file, output);
    if (old) return old.version === 1 ? this.byFirstVersion(old, output) : this.bySecondVersion(old, output);
    return {
      isCurrent: false,
      hasSameSettings: false,
      notes: [],
      reason: "It has no fingerprint that this teasr can read. An optimizer may have removed that.",
    };
  }

  async fingerprintOf(output: Output): Promise<string | undefined> {
    if (output.format === "txt") return undefined;
    const { settings, subjects } = await this.describe(output);
    const studies: Study[] = [];
    for (const subject of subjects) studies.push(await this.studyOf(subject));
    return writeFingerprint(
      settings,
      studies,
      subjects.map(({ surface }) => surface === "cells"),
    );
  }

  /** Whether a film's file is stale whatever the take shows. */
  async hasOtherSettings(output: Output, file: Buffer | undefined): Promise<boolean> {
    const old = fingerprintIn(file, output);
    return !old || (old.version === 2 && old.settings !== (await this.settingsFor(output)));
  }

  private async settingsFor(output: Output): Promise<string> {
    const deep = async (one: CapturedScene): Promise<string> =>
      digest(await settingsOf(one), maskingOf(one), await Promise.all((one.parts ?? []).map(deep)));
    this.settings ??= deep(this.captured);
    const [settings, { alt }] = [await this.settings, this.captured.scene];
    return withOptions(alt && output.format === "svg" ? digest(settings, alt) : settings, output);
  }

  private async describe(output: Output): Promise<{ settings: string; subjects: Subject[]; isSummary: boolean }> {
    const [settings, subjects] = [await this.settingsFor(output), await this.subjects.of(output)];
    if (subjects.length <= MOST_SECTIONS) return { settings, subjects, isSummary: false };
    return {
      settings: digest(settings, await Promise.all(subjects.map((subject) => subject.exact()))),
      subjects: [],
      isSummary: true,
    };
  }

  private studyOf(subject: Subject, heedsRules = true): Promise<Study> {
    const known = this.studies[heedsRules ? 1 : 0];
    if (!known.has(subject)) known.set(subject, study(subject, heedsRules));
    return known.get(subject) as Promise<Study>;
  }

  private async bySecondVersion(old: { settings: string; sections: Evidence[] }, output: Output): Promise<Verdict> {
    const { settings, subjects, isSummary } = await this.describe(output);
    const { scene } = this.captured;
    const notes = isSummary
      ? [`it has over ${MOST_SECTIONS} parts or slides, so only their exact pictures were compared.`]
      : [];
    if (old.settings !== settings || old.sections.length !== subjects.length) {
      const [before, after] = [old.sections[0], subjects[0]];
      const diff = before && after && diffLines(before.said, (await this.studyOf(after)).said, scene.ignore)?.text;
      return { isCurrent: false, hasSameSettings: false, notes, diff, reason: isSummary ? undefined : OTHER_SETTINGS };
    }
    for (const [index, subject] of subjects.entries()) {
      const evidence = old.sections[index] as Evidence;
      const { difference, notes: own } = await judge(evidence, subject, (heedsRules) =>
        this.studyOf(subject, heedsRules),
      );
      notes.push(...own);
      if (difference)
        return {
          isCurrent: false,
          hasSameSettings: true,
          notes,
          ...(await explain(difference, evidence, subject, scene)),
        };
    }
    return { isCurrent: true, hasSameSettings: true, notes };
  }

  private async byFirstVersion(old: Fingerprint, output: Output): Promise<Verdict> {
    const { take, spool, scene } = this.captured;
    this.firstVersion ??= fingerprintFilm(this.captured);
    const fresh = fingerprintOutput(await this.firstVersion, output, stillFor(take, output), spool);
    const [isCurrent, hasSameSettings] = [showsTheSame(old, fresh), old.settings === fresh.settings];
    const isWeak = isCurrent && output.film && !(old.frames && fresh.frames);
    return {
      isCurrent,
      hasSameSettings,
      reason: hasSameSettings ? undefined : OTHER_SETTINGS,
      diff: old.text ? diffLines(linesIn(old.text), linesIn(fresh.text), scene.ignore)?.text : undefined,
      notes: isWeak
        ? [
            "its fingerprint is of version 1, so only the states that steps end on were compared. `teasr showme --force` writes a stronger one.",
          ]
        : [],
    };
  }

  /** Plain text has no place for a fingerprint, and is simply compared. */
  private async ofText(output: Output, file: Buffer | undefined): Promise<Verdict> {
    const { take, spool, scene } = this.captured;
    const after = `${screenText(spool.screen(stillFor(take, output) as Stored))}\n`;
    // Git may have given the file Windows' line endings.
    const before = file && decodeText(file);
    if (before === undefined || before === after)
      return { isCurrent: before === after, hasSameSettings: true, notes: [] };
    const [subject] = await this.subjects.of(output);
    return compareText(before, after, await this.studyOf(subject as Subject), scene);
  }
}
