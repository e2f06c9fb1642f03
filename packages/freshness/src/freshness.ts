import { readFile } from "node:fs/promises";
import { screenText } from "@teasr/cells";
import { decodeText, type Output, VARYING_KINDS, type VaryingKind } from "@teasr/config";
import type { Renderer } from "@teasr/render";
import { escapePattern } from "@teasr/system";
import { type Stored, stillFor } from "@teasr/take";
import type { Evidence } from "./evidence.ts";
import { judge } from "./judge.ts";
import { withoutIgnored } from "./marks/varying.ts";
import { digest, maskingOf, settingsOf, withOptions } from "./settings.ts";
import { readFingerprint } from "./stored.ts";
import { type Study, study } from "./study.ts";
import type { Subject } from "./subject.ts";
import { Subjects } from "./subjects.ts";
import { diffLines, linesIn } from "./text-diff.ts";
import { explain, ignoreAdvice, type Verdict } from "./verdict.ts";
import { type Fingerprint, fingerprintFilm, fingerprintOutput, showsTheSame } from "./version-1.ts";
import { MOST_SECTIONS, writeFingerprint } from "./version-2.ts";

const OTHER_SETTINGS = "The scene's steps or look, or the format's options, have changed.";

/** Tells whether a scene's files show what has just been captured, and makes the fingerprints of new ones. */
export class Freshness {
  private readonly subjects: Subjects;
  private readonly studies = [new Map<Subject, Promise<Study>>(), new Map<Subject, Promise<Study>>()] as const;
  private settings: Promise<string> | undefined;
  private firstVersion: Promise<Fingerprint> | undefined;

  constructor(private readonly renderer: Renderer) {
    this.subjects = new Subjects(renderer);
  }

  async verdictOn(output: Output): Promise<Verdict> {
    if (output.format === "txt") return this.ofText(output);
    const old = await readFingerprint(output);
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
  async hasOtherSettings(output: Output): Promise<boolean> {
    const old = await readFingerprint(output);
    return !old || (old.version === 2 && old.settings !== (await this.settingsFor(output)));
  }

  private async settingsFor(output: Output): Promise<string> {
    const deep = async (one: Renderer): Promise<string> =>
      digest(await settingsOf(one), maskingOf(one), await Promise.all((one.parts ?? []).map(deep)));
    this.settings ??= deep(this.renderer);
    const [settings, { alt }] = [await this.settings, this.renderer.scene];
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
    const { scene } = this.renderer;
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
    const { take, spool, scene } = this.renderer;
    this.firstVersion ??= fingerprintFilm(this.renderer);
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
  private async ofText(output: Output): Promise<Verdict> {
    const { take, spool, scene } = this.renderer;
    const bytes = await readFile(output.path).catch(() => undefined);
    // Git may have given the file Windows' line endings.
    const [before, after] = [
      bytes && decodeText(bytes),
      `${screenText(spool.screen(stillFor(take, output) as Stored))}\n`,
    ];
    if (before === undefined || before === after)
      return { isCurrent: before === after, hasSameSettings: true, notes: [] };
    const [subject] = await this.subjects.of(output);
    const { said, stretches } = await this.studyOf(subject as Subject);
    const moving = said.flatMap(({ text }) =>
      text.includes("⋯")
        ? [
            new RegExp(
              `^\\s*${text
                .trim()
                .split(/\s*⋯\s*/)
                .map(escapePattern)
                .join(".*")
                .replace(/ +/g, " +")}$`,
            ),
          ]
        : [],
    );
    const plain = (text: string, kinds: VaryingKind[]): string =>
      linesIn(text)
        .filter((line) => !stretches[0]?.isReal || /[\p{L}\p{N}]/u.test(line.text))
        .map(
          (line) =>
            moving.find((pattern) => pattern.test(line.text))?.source ??
            withoutIgnored(line.text, { ...scene.ignore, kinds }),
        )
        .join("\n");
    const agrees = (kinds: VaryingKind[]): boolean => plain(before, kinds) === plain(after, kinds);
    const varying = agrees([...VARYING_KINDS])
      ? VARYING_KINDS.filter(
          (kind) => !scene.ignore.kinds.includes(kind) && !agrees(VARYING_KINDS.filter((other) => other !== kind)),
        )
      : [];
    return {
      isCurrent: agrees(scene.ignore.kinds),
      hasSameSettings: true,
      notes: [],
      reason: "The text has changed.",
      diff: diffLines(linesIn(before), linesIn(after), scene.ignore)?.text,
      advice: ignoreAdvice(varying, scene),
    };
  }
}
