import { basename } from "node:path";
import type { Outline, SceneContext } from "@teasr/take";
import type { BrowserContext } from "playwright-core";
import type { PageScene, Site } from "../site.ts";
import type { Archive } from "./archive.ts";
import { Calls, isApiCall, isCall } from "./calls.ts";
import { HiddenText } from "./hidden-text.ts";
import type { Mocks } from "./mock.ts";
import { entriesOf } from "./record.ts";
import { Replay } from "./replay.ts";
import { Scrubber } from "./scrub.ts";

const MOST_WARNINGS = 5;

/** A scene's `har`: it replays the file, or listens to the calls that will make it. */
export class Har {
  /** Set while it records. */
  readonly calls: Calls | undefined;
  private readonly scrubber: Scrubber;
  private readonly hidden = new HiddenText();

  constructor(
    private readonly archive: Archive,
    private readonly scene: PageScene,
    { auth }: Site,
    private readonly context: SceneContext,
  ) {
    this.calls = archive.isNew && !archive.recordedBy.has(scene.name) ? new Calls() : undefined;
    this.scrubber = new Scrubber(
      (text) => context.secrets.mask(text),
      (value) => this.hidden.holds(value),
    );
    const given = [...Object.values(auth?.headers ?? {}), ...(auth?.cookies.map(({ value }) => value) ?? [])];
    for (const value of [...given, auth?.credentials?.password ?? ""]) this.scrubber.add(value.replace(/^\w+ /, ""));
  }

  async install(browserContext: BrowserContext): Promise<void> {
    if (this.calls) return this.calls.watchWorkers(browserContext);
    const replay = new Replay(this.archive.entries, this.scene.name, this.scrubber, this.archive.isOwn);
    const missed = new Set<string>();
    await browserContext.route("**", async (route) => {
      const request = route.request();
      const isApi = isApiCall(request.resourceType(), request.url(), request.headers());
      // All that teasr has recorded is replayed, even if this release would not record it.
      const mayAnswer = isApi || (this.archive.isOwn && isCall(request.resourceType(), request.url()));
      if (mayAnswer && (await replay.answer(route).catch(() => true))) return;
      if (isApi) {
        const call = `${request.method()} ${this.scrubber.url(request.url())}`;
        if (missed.add(call).size <= MOST_WARNINGS)
          this.context.warn(
            `${basename(this.archive.path)} has no answer to ${call}, so the server was asked. Delete the file to record it again.`,
          );
      }
      await route.fallback().catch(() => {});
    });
  }

  /** Text that the picture hides, and that the file must not hold either. */
  conceal(texts: string[]): void {
    for (const text of texts) {
      this.scrubber.add(text, 3);
      this.hidden.add(text);
    }
  }

  noteOutline(outline: Outline): void {
    if (this.calls) this.hidden.noteOutline(outline);
  }

  /** Adds what was heard to the archive. True if the scene would look different when replayed. */
  async finish(browserContext: BrowserContext, mocks: Mocks): Promise<boolean> {
    const { archive, calls, scrubber, scene } = this;
    if (!calls) return false;
    for (const headers of calls.headers) scrubber.addHeaders(headers);
    for (const { value } of await browserContext.cookies()) scrubber.addCookie(value);
    for (const text of this.hidden.all) scrubber.add(text, 3);
    const real = calls.all.filter(({ url }) => !mocks.answers(url));
    const { entries, isAltered } = entriesOf(real, scrubber, scene.name);
    archive.entries.push(...entries);
    archive.recordedBy.add(scene.name);
    if (scrubber.fields.size > 0)
      this.context.note(`${basename(archive.path)} leaves out the values of: ${[...scrubber.fields].join(", ")}`);
    return isAltered;
  }
}
