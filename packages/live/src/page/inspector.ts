import type { PageView } from "@teasr/page-agent";
import { escapePattern, within } from "@teasr/system";
import type { Targets, Visit } from "@teasr/web";
import { unlessGone } from "@teasr/web/gone";
import type { Locator } from "playwright-core";
import { authorScript, pathTo, viewOf } from "./author.ts";
import { treeOf } from "./tree.ts";

/** A hidden text that is shorter than this is masked only as a word of its own. */
const LEAST_PART = 4;

/** Reads a page for someone who writes its scene. All text that it gives is masked, but for a view. */
export class Inspector {
  /** What has been in redacted elements and password fields. */
  private readonly hidden = new Set<string>();

  constructor(
    private readonly visit: Visit,
    private readonly targets: Targets,
  ) {}

  readonly mask = (text: string): string => {
    const { secrets } = this.visit.context;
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
    const { secrets } = this.visit.context;
    const complaint = "the page does not answer. Try again, or close it.";
    const asked = this.visit.tab.documents.map((frame) =>
      unlessGone(frame.evaluate((all) => [__teasr.text(), __teasr.hiddenText(all)] as const, secrets.rules.selectors)),
    );
    const found = await within(5000, Promise.all(asked), complaint);
    if (!found[0]) throw new Error(complaint);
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
    const { page } = this.visit;
    const tree = await treeOf(selector ? await this.part(selector) : page, this.mask);
    // Only the references of the last tree are known, and those of the whole page must stay so.
    if (selector) await page.ariaSnapshotJSON({ mode: "ai" });
    return tree;
  }

  view(): Promise<PageView> {
    return viewOf(this.visit.page, this.visit.scene);
  }

  /** The errors since this was last called. */
  takeErrors(): string[] {
    return this.visit.tab.errors.splice(0).map(this.mask);
  }

  /** The most lasting selector by which a step finds the element of a tree's reference. */
  async selectorFor(ref: string): Promise<string> {
    const found = /^(f\d+)?e\d+$/.test(ref) ? this.visit.page.getByRef(ref) : undefined;
    const [element] = (await found?.elementHandles().catch(() => [])) ?? [];
    const frame = await element?.ownerFrame();
    if (!element || !frame)
      throw new Error(`the page has no element with the ref ${JSON.stringify(ref)} now. Read it again for fresh ones.`);
    await frame.evaluate(authorScript(this.visit.scene));
    const own = await element.evaluate((one) => __teasrAuthor.name(one as Element));
    const path = await pathTo(frame);
    for (const selector of new Set(own.flatMap((one) => [one, path + one]))) {
      const match =
        this.visit.context.secrets.maskName(selector) === selector && (await this.targets.peek({ selector }));
      // An element of another frame cannot even be compared.
      if (match && (await match.evaluate((one, wanted) => wanted.contains(one), element).catch(() => false)))
        return selector;
    }
    // A file input is often hidden.
    return path + (own[0] as string);
  }

  private async part(selector: string): Promise<Locator> {
    const found = await this.targets.peek({ selector });
    if (found) return found;
    throw new Error(
      `the selector ${JSON.stringify(selector)} matches nothing${await this.targets.nearest({ selector })}`,
    );
  }
}
