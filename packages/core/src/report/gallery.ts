import { dirname, join } from "node:path";
import type { Config } from "@teasr/config";
import type { Report, SceneReport } from "../api.ts";
import { embedOf, isPicture, pairedUp, type SceneFile } from "../docs/figures.ts";
import { markupFor } from "../docs/markup.ts";
import { addressIn } from "../docs/pages.ts";
import type { Job } from "../output/job.ts";
import type { OutputChange } from "../output/update.ts";
import type { RunObserver } from "../run/context.ts";
import type { Services } from "../run/services.ts";
import { DOCS } from "../run/upkeep.ts";
import { entryFor, type FileEntry } from "./entry.ts";
import { strangerIn, writeReport } from "./folder.ts";
import { pictureTag, widthOf } from "./previews.ts";

/** Gathers the report of a run. */
export class Gallery implements RunObserver {
  private readonly scenes = new Map<string, { entries: FileEntry[]; files: SceneFile[] }>();
  /** Under `check`, a stale picture's new file is gone by the end of the run. */
  private readonly widths = new Map<string, number | undefined>();
  private readonly errorPictures = new Map<string, string>();

  constructor(
    private readonly folder: string,
    private readonly config: Config,
    private readonly isCheck = false,
  ) {
    const path = strangerIn(folder);
    if (path)
      throw new Error(`${path} is not a report of teasr's, and would be replaced. Give --report a folder of its own.`);
  }

  async addFiles(job: Job, changes: OutputChange[], services: Services): Promise<void> {
    const [{ scene }, entries] = [job.renderer, [] as FileEntry[]];
    for (const change of changes) {
      const { output, draft = output.path } = change;
      entries.push(await entryFor(change, job, { outputDir: this.config.outputDir, isCheck: this.isCheck, services }));
      if (scene.scale > 1) this.widths.set(output.path, await widthOf(draft));
    }
    this.scenes.set(scene.name, {
      entries,
      files: changes.flatMap(({ output }) => (isPicture(output) && !output.isForGuide ? [{ scene, output }] : [])),
    });
  }

  async addScene({ name }: SceneReport, picture: Uint8Array | undefined): Promise<void> {
    if (picture) this.errorPictures.set(name, await pictureTag(picture));
  }

  async write({ captured, scenes: all }: Report, remarks: string[]): Promise<void> {
    const docs = all.find(({ type }) => type === DOCS);
    const count = `${captured} of ${all.length - Number(Boolean(docs))} scenes ${this.isCheck ? "are current" : "captured"}`;
    const scenes = all
      .filter((one) => one !== docs || one.error || one.warnings.length > 0)
      .map((one) => ({
        ...one,
        entries: this.scenes.get(one.name)?.entries ?? [],
        errorPicture: this.errorPictures.get(one.name),
      }));
    const headline = docs?.error ? `${count}, but the docs' markup needs mending` : count;
    await writeReport(this.folder, { headline, scenes, remarks, snippet: await this.snippetFor(all) });
  }

  /** What to paste into a README beside the config. */
  private async snippetFor(reports: SceneReport[]): Promise<string> {
    const folder = dirname(this.config.path);
    const readme = { path: join(folder, "README.md"), folder, markup: "github" as const };
    const lines: string[] = [];
    for (const figure of pairedUp(reports.flatMap(({ name }) => this.scenes.get(name)?.files ?? [])))
      lines.push(
        ...markupFor(
          "github",
          await embedOf(
            figure,
            (file) => addressIn(readme, file),
            async (file) => this.widths.get(file),
          ),
        ),
      );
    return lines.join("\n");
  }
}
