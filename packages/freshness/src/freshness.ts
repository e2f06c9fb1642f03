import { screenText } from "@teasr/cells";
import { altOf, decodeText, type Output, withParts } from "@teasr/config";
import { withoutComment } from "@teasr/encoder";
import { type Stored, stillFor } from "@teasr/take";
import { analyzeSection, type SectionAnalysis } from "./analysis.ts";
import { MOST_MASK_RULES, MOST_SECTIONS, writeFingerprint } from "./codec.ts";
import { compareSection } from "./compare-section.ts";
import { compareText } from "./compare-text.ts";
import type { FreshnessInput } from "./input.ts";
import { legibleLines } from "./legible.ts";
import type { Reading, Section } from "./section.ts";
import { Sections } from "./sections.ts";
import { digest, maskingOf, rulesOfMasks, settingsOf, withOptions } from "./settings.ts";
import type { ShownLine } from "./shown-lines.ts";
import { fingerprintIn, type LaterFingerprint } from "./stored.ts";
import type { SectionSummary } from "./summary.ts";
import { diffLines, linesIn } from "./text-diff.ts";
import { explain, type FileVerdict } from "./verdict.ts";
import { type FingerprintV1, fingerprintFilm, fingerprintOutput, showsTheSame } from "./version-1.ts";

const OTHER_SETTINGS = "The scene's steps or look, or the format's options, have changed.";

/** Tells whether a scene's files show what has just been captured, and makes the fingerprints of new ones. */
export class Freshness {
  private readonly sections: Sections;
  private readonly analyses = new Map<Section, Map<string, Promise<SectionAnalysis>>>();
  private settings: Promise<string> | undefined;
  private firstVersion: Promise<FingerprintV1> | undefined;

  constructor(private readonly captured: FreshnessInput) {
    this.sections = new Sections(captured);
  }

  /** `file` is what the output's path holds now, or undefined if that cannot be read. */
  async verdictOn(output: Output, file: Buffer | undefined): Promise<FileVerdict> {
    if (output.format === "txt") return this.byText(output, file);
    const old = fingerprintIn(file, output);
    const reason = "It has no fingerprint that this teasr can read. An optimizer may have removed that.";
    const verdict = !old
      ? { isCurrent: false, hasSameSettings: false, notes: [], reason }
      : await (old.version === 1 ? this.byFirstVersion(old, output) : this.byLaterVersion(old, output));
    // An older file does not say which rules it was made with, but their number is among its settings.
    const masks = rulesOfMasks(this.captured).slice(0, MOST_MASK_RULES);
    const isExposed =
      old?.version === 3
        ? masks.some((rule) => !old.masks.includes(rule))
        : masks.length > 0 && !verdict.hasSameSettings;
    return isExposed ? { ...verdict, isExposed, diff: undefined, advice: undefined } : verdict;
  }

  /**
   * Subtitles and a guide are compared with `fresh`, which is what would be written now. `plain` leaves out what may differ,
   * and with that the settings must be the same.
   */
  async verdictOnWords(
    output: Output,
    file: Buffer | undefined,
    fresh: string,
    plain?: (text: string) => string,
  ): Promise<FileVerdict> {
    const old = withoutComment(file ? decodeText(file) : "", "teasr-fingerprint:");
    const all = withParts(this.captured.scene).map(({ ignore }) => ignore);
    const ignore = {
      kinds: all.flatMap(({ kinds }) => kinds),
      patterns: all.flatMap(({ patterns }) => patterns),
      selectors: [],
    };
    const [before, after] = [old, fresh].map((text) => linesIn(plain?.(text) ?? text)) as [ShownLine[], ShownLine[]];
    const diff = diffLines(
      before,
      after,
      output.format === "guide" ? ignore : { kinds: [], patterns: [], selectors: [] },
    );
    const stamp = plain && fingerprintIn(file, output);
    const hasSameSettings = !stamp || stamp.settings === (await this.settingsFor(output));
    const reason = diff ? "The text has changed." : OTHER_SETTINGS;
    return { isCurrent: !diff && hasSameSettings, hasSameSettings: false, notes: [], reason, diff };
  }

  async fingerprintOf(output: Output, owner?: string): Promise<string | undefined> {
    if (output.format === "txt" || output.format === "srt") return undefined;
    if (output.format === "vtt") return writeFingerprint(await this.settingsFor(output), [], [], [], owner);
    if (output.format === "guide") return writeFingerprint("", [], [], [], owner);
    const { settings, sections } = await this.describe(output, 3);
    const analyses: SectionAnalysis[] = [];
    for (const section of sections) {
      const analysis = await this.analyze(section);
      analyses.push({ ...analysis, shownLines: await legibleLines(analysis, section) });
    }
    return writeFingerprint(
      settings,
      analyses,
      sections.map(({ surface }) => surface === "cells"),
      rulesOfMasks(this.captured),
      owner,
    );
  }

  /** Whether a film's file is stale whatever the take shows. */
  async hasOtherSettings(output: Output, file: Buffer | undefined): Promise<boolean> {
    const old = fingerprintIn(file, output);
    return !old || (old.version !== 1 && old.settings !== (await this.settingsFor(output)));
  }

  private async settingsFor(output: Output): Promise<string> {
    const deep = async (one: FreshnessInput): Promise<string> =>
      digest(await settingsOf(one), maskingOf(one), await Promise.all((one.parts ?? []).map(deep)));
    this.settings ??= deep(this.captured);
    const [settings, alt] = [await this.settings, altOf(this.captured.scene, output)];
    const words = output.format === "html" ? await this.captured.words?.() : output.format === "svg" && alt;
    return withOptions(words ? digest(settings, words) : settings, output);
  }

  private async describe(
    output: Output,
    version: Reading["version"],
  ): Promise<{ settings: string; sections: Section[]; isOverLimit: boolean }> {
    const [settings, sections] = [await this.settingsFor(output), await this.sections.of(output)];
    if (sections.length <= MOST_SECTIONS) return { settings, sections, isOverLimit: false };
    return {
      settings: digest(settings, await Promise.all(sections.map((section) => section.exact(version)))),
      sections: [],
      isOverLimit: true,
    };
  }

  private analyze(section: Section, reading: Reading = { version: 3, heedsRules: true }): Promise<SectionAnalysis> {
    const [known, key] = [this.analyses.get(section) ?? new Map(), `${reading.version} ${reading.heedsRules}`];
    this.analyses.set(section, known);
    if (!known.has(key)) known.set(key, analyzeSection(section, reading));
    return known.get(key) as Promise<SectionAnalysis>;
  }

  private async byLaterVersion(old: LaterFingerprint, output: Output): Promise<FileVerdict> {
    const read = (section: Section, heedsRules = true): Promise<SectionAnalysis> =>
      this.analyze(section, { version: old.version, heedsRules });
    const { settings, sections, isOverLimit } = await this.describe(output, old.version);
    const { scene } = this.captured;
    const notes = isOverLimit
      ? [`it has over ${MOST_SECTIONS} parts or slides, so only their exact pictures were compared.`]
      : [];
    if (old.settings !== settings || old.sections.length !== sections.length) {
      const [before, after] = [old.sections[0], sections[0]];
      const diff =
        before && after && diffLines(before.shownLines, await legibleLines(await read(after), after), scene.ignore);
      return {
        isCurrent: false,
        hasSameSettings: false,
        notes,
        diff,
        reason: isOverLimit ? undefined : OTHER_SETTINGS,
      };
    }
    for (const [index, section] of sections.entries()) {
      const summary = old.sections[index] as SectionSummary;
      const {
        difference,
        notes: own,
        isFromElsewhere,
      } = await compareSection(summary, section, old.version, (heedsRules) => read(section, heedsRules));
      notes.push(...own);
      if (difference)
        return {
          isCurrent: false,
          hasSameSettings: true,
          notes,
          isFromElsewhere,
          ...(await explain(difference, summary, section, scene, isFromElsewhere)),
        };
    }
    return { isCurrent: true, hasSameSettings: true, notes };
  }

  private async byFirstVersion(old: FingerprintV1, output: Output): Promise<FileVerdict> {
    const { take, spool, scene } = this.captured;
    this.firstVersion ??= fingerprintFilm(this.captured);
    const fresh = fingerprintOutput(await this.firstVersion, output, stillFor(take, output), spool);
    const [isCurrent, hasSameSettings] = [showsTheSame(old, fresh), old.settings === fresh.settings];
    const isWeak = isCurrent && output.film && !(old.frames && fresh.frames);
    return {
      isCurrent,
      hasSameSettings,
      reason: hasSameSettings ? undefined : OTHER_SETTINGS,
      diff: old.text ? diffLines(linesIn(old.text), linesIn(fresh.text), scene.ignore) : undefined,
      notes: isWeak
        ? [
            "its fingerprint is of version 1, so only the states that steps end on were compared. `teasr showme --force` writes a stronger one.",
          ]
        : [],
    };
  }

  /** Plain text has no place for a fingerprint, and is simply compared. */
  private async byText(output: Output, file: Buffer | undefined): Promise<FileVerdict> {
    const { take, spool, scene } = this.captured;
    const after = `${screenText(spool.screen(stillFor(take, output) as Stored))}\n`;
    // Git may have given the file Windows' line endings.
    const before = file && decodeText(file);
    if (before === undefined || before === after)
      return { isCurrent: before === after, hasSameSettings: true, notes: [] };
    const [section] = await this.sections.of(output);
    return compareText(before, after, await this.analyze(section as Section), scene);
  }
}
