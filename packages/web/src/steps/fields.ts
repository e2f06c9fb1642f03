import { statSync } from "node:fs";
import type { Point } from "@teasr/compositor";
import type { StepOf } from "@teasr/config";
import { unlessLate } from "@teasr/system";
import type { FileChooser, Locator } from "playwright-core";
import type { PageClock } from "../clock/clock.ts";
import type { Visit } from "../visit.ts";
import type { Input } from "./input.ts";
import type { Targets } from "./targets.ts";

// Long enough to see an open list, and files over their target.
const SHOWN_MS = 320;

/** The steps for fields that a browser serves with windows of its own. */
export class Fields {
  constructor(
    private readonly visit: Visit,
    private readonly clock: PageClock,
    private readonly targets: Targets,
    private readonly input: Input,
  ) {}

  async select({ selector, value }: StepOf<"select">): Promise<void> {
    const { input, clock } = this;
    const locator = await this.targets.find({ selector });
    await input.hover({ selector });
    const indexes = await indexesOf(locator, selector, value);
    const [index = 0] = indexes;
    if (this.visit.context.recorder.onTarget) {
      const labels = await locator.evaluate(
        (own: HTMLSelectElement, all) => all.map((one) => own.options[one]?.label),
        indexes,
      );
      await input.announce({ selector }, {}, labels.join(", "));
    }
    const hasList = await locator.evaluate(
      (select: HTMLSelectElement) =>
        !select.multiple && select.size < 2 && getComputedStyle(select).appearance !== "base-select",
    );
    if (hasList) {
      const find = (): Promise<Point | undefined> => locator.evaluate((own, at) => __teasr.optionPoint(own, at), index);
      if (!(await find())) await input.click({ selector });
      const [box, point] = [await locator.boundingBox(), await find()];
      // A hidden option is not in the list.
      if (box && point) {
        await clock.acted();
        await clock.pause(SHOWN_MS);
        await input.moveTo({ x: box.x + point.x, y: box.y + point.y });
        await clock.pause(SHOWN_MS / 2);
        return input.click({ x: box.x + point.x, y: box.y + point.y });
      }
    }
    if (hasList) await input.send(({ keyboard }) => keyboard.press("Escape"), 0);
    const choose = (): Promise<unknown> =>
      locator.selectOption(
        indexes.map((one) => ({ index: one })),
        { force: true },
      );
    await input.send(choose, this.visit.scene.timing.frameDuration);
  }

  async upload({ selector, files }: StepOf<"upload">): Promise<void> {
    const { visit, input } = this;
    const { frameDuration } = visit.scene.timing;
    const missing = files.find((path) => !statSync(path, { throwIfNoEntry: false }));
    if (missing) throw new Error(`${missing} does not exist. Paths in "files" start from the config's folder.`);
    const give = (field: Pick<Locator, "setInputFiles">): Promise<void> =>
      input.send(
        () =>
          field.setInputFiles(files).catch((error: Error) => {
            throw /Non-multiple/.test(error.message)
              ? new Error(`the field takes one file, and "files" has ${files.length}`)
              : error;
          }),
        frameDuration,
      );

    // A file input is often hidden behind a button of the page's own.
    const hidden = await this.targets.poll(
      async () => (await this.hiddenInput(selector)) ?? ((await this.targets.peek({ selector })) && null),
      this.targets.limit,
    );
    if (hidden) return give(hidden);
    if (hidden === undefined) throw await this.targets.missing({ selector });
    const { tab } = visit;
    const chosen = new Promise<FileChooser>((resolve) => tab.page.once("filechooser", resolve));
    const asked = tab.fileRequests;
    await input.click({ selector });
    const chooser = await unlessLate(tab.fileRequests > asked ? 30_000 : 500, chosen);
    if (chooser) return give(chooser.element());
    const inner = (await this.targets.find({ selector })).locator("input[type=file]").first();
    await ((await inner.count()) ? give(inner) : this.drop(selector, files));
  }

  private async hiddenInput(selector: string): Promise<Locator | undefined> {
    for (const frame of this.visit.tab.documents) {
      const field = frame.locator(selector).and(frame.locator("input[type=file]")).first();
      if (!(await field.count().catch(() => 0))) continue;
      const isTiny = ((await field.boundingBox())?.width ?? 0) < 8;
      const isOutOfReach = await field.evaluate(
        (own) => own.getBoundingClientRect().right < 0 || "cover" in __teasr.aim(own),
      );
      if (isTiny || isOutOfReach || !(await field.isVisible())) return field;
    }
    return undefined;
  }

  private async drop(selector: string, files: string[]): Promise<void> {
    const { visit, input } = this;
    const event = { ...input.position, data: { items: [], files, dragOperationsMask: 1 } };
    const send = (type: "dragEnter" | "dragOver" | "drop", then: number): Promise<void> =>
      input.send(() => visit.tab.cdp.send("Input.dispatchDragEvent", { type, ...event }), then);
    const target = await this.targets.find({ selector });
    const seen = await target.evaluateHandle(() => __teasr.watchDrop());
    await send("dragEnter", 0);
    await send("dragOver", SHOWN_MS);
    // A browser would leave the page, to show a file that is dropped where none is wanted.
    if (await seen.evaluate(({ isWanted }) => isWanted())) await send("drop", visit.scene.timing.frameDuration);
    if (!(await seen.evaluate(({ isRead }) => isRead).catch(() => true)))
      throw new Error(
        `the selector ${JSON.stringify(selector)} is no file input, does not ask for files when clicked, and takes no drop`,
      );
  }
}

async function indexesOf(locator: Locator, selector: string, wanted: string[]): Promise<number[]> {
  const options = await locator.evaluate((element) =>
    element instanceof HTMLSelectElement
      ? [...element.options].map((option) => ({
          value: option.value,
          label: option.label,
          isDisabled: option.matches(":disabled"),
        }))
      : undefined,
  );
  if (!options)
    throw new Error(`the selector ${JSON.stringify(selector)} is not a <select>. For other menus, use "click".`);
  return wanted.map((name) => {
    const index = options.findIndex(({ value, label }) => value === name || label === name);
    if (options[index]?.isDisabled) throw new Error(`the option "${name}" is disabled`);
    if (index >= 0) return index;
    const labels = options.slice(0, 20).map(({ label }) => label);
    throw new Error(`there is no option "${name}". There are: ${labels.join(", ")}`);
  });
}
