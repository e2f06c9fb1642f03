import type { PageView } from "@teasr/page-agent";
import { bestEffort, escapePattern } from "@teasr/system";
import type { Targets, Viewer } from "@teasr/web";
import type { Frame, Locator } from "playwright-core";
import { authorScript, pathTo, viewOf } from "./author.ts";
import { treeOf } from "./tree.ts";

/** A hidden text that is shorter than this is masked only as a word of its own. */
const LEAST_PART = 4;

/** Reads a page for someone who writes its scene. All text that it gives is masked, but for a view. */
export class Inspector {
  /** What has been in redacted elements and password fields. */
  private readonly hidden = new Set<string>();

  constructor(
    private readonly viewer: Viewer,
    private readonly targets: Targets,
  ) {}

  readonly mask = (text: string): string => {
    const { secrets } = this.viewer.context;
    const patterns = [...this.hidden]
      .sort((a, b) => b.length - a.length)
      .flatMap((one) => [one, JSON.stringify(one).slice(1, -1)])
      .map((one) => [escapePattern(one).replace(/\s+/g, "\\s+"), one.length] as const)
      .map(([source, length]) => (length < LEAST_PART ? `(?<!\\w)${source}(?!\\w)` : source));
    const masked = secrets.maskMessage(text);
    if (patterns.length === 0) return masked;
    return masked.replace(new RegExp(patterns.join("|"), "gi"), ({ length }) => secrets.rules.mask.repeat(length));
  };

  /** To be called before text is masked, whenever the page may have changed. Returns the page's raw text. */
  async learn(): Promise<string> {
    const { secrets } = this.viewer.context;
    const found = await Promise.all(
      this.frames.map((frame) =>
        bestEffort(
          5000,
          frame.evaluate((all) => [__teasr.text(), __teasr.hiddenText(all)] as const, secrets.rules.selectors),
        ),
      ),
    );
    if (!found[0]) throw new Error("the page does not answer. Try again, or close it.");
    for (const text of found.flatMap((one) => one?.[1] ?? [])) if (/[\p{L}\p{N}]/u.test(text)) this.hidden.add(text);
    const text = found.map((one) => one?.[0] ?? "").join("\n");
    secrets.learn(text);
    return text;
  }

  async text(selector?: string): Promise<string> {
    const whole = await this.learn();
    return this.mask(selector ? await (await this.part(selector)).innerText() : whole).trim();
  }

  async tree(selector?: string): Promise<string> {
    await this.learn();
    const { page } = this.viewer;
    const tree = await treeOf(selector ? await this.part(selector) : page, this.mask);
    // Only the references of the last tree are known, and those of the whole page must stay so.
    if (selector) await page.ariaSnapshotJSON({ mode: "ai" });
    return tree;
  }

  view(): Promise<PageView> {
    return viewOf(this.viewer.page, this.viewer.scene);
  }

  /** The errors since this was last called. */
  takeErrors(): string[] {
    return this.viewer.tab.errors.splice(0).map(this.mask);
  }

  /** The most lasting selector by which a step finds the element of a tree's reference. */
  async selectorFor(ref: string): Promise<string> {
    const found = /^(f\d+)?e\d+$/.test(ref) ? this.viewer.page.getByRef(ref) : undefined;
    const [element] = (await found?.elementHandles().catch(() => [])) ?? [];
    const frame = await element?.ownerFrame();
    if (!element || !frame)
      throw new Error(`the page has no element with the ref ${JSON.stringify(ref)} now. Read it again for fresh ones.`);
    await frame.evaluate(authorScript(this.viewer.scene));
    const own = await element.evaluate((one) => __teasrAuthor.name(one as Element));
    const path = await pathTo(frame);
    for (const selector of new Set(own.flatMap((one) => [one, path + one]))) {
      const match =
        this.viewer.context.secrets.maskName(selector) === selector && (await this.targets.peek({ selector }));
      // An element of another frame cannot even be compared.
      if (match && (await match.evaluate((one, wanted) => wanted.contains(one), element).catch(() => false)))
        return selector;
    }
    // A file input is often hidden.
    return path + (own[0] as string);
  }

  private get frames(): Frame[] {
    return this.viewer.page.frames().filter((frame) => frame.url());
  }

  private async part(selector: string): Promise<Locator> {
    const found = await this.targets.peek({ selector });
    if (found) return found;
    throw new Error(
      `the selector ${JSON.stringify(selector)} matches nothing${await this.targets.nearest({ selector })}`,
    );
  }
}
