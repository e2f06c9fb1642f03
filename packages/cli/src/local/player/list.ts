import type { PlayerData, PlayerStep } from "@teasr/tutorial/player-data";
import { h } from "../dom.ts";
import { commandOf, wordsOf } from "./words.ts";

/** The chapters and the steps, beside the film. */
export class StepList {
  readonly element: HTMLElement;
  private readonly rows = new Map<PlayerStep, HTMLElement>();

  constructor({ entries, phrases }: PlayerData, onChoose: (at: number, step?: PlayerStep) => void) {
    this.element = h("nav", { "aria-label": phrases.steps });
    let list: HTMLElement | undefined;
    for (const entry of entries) {
      if ("chapter" in entry) {
        this.element.append(
          h("h2", {}, h("button", { dir: "auto", onclick: () => onChoose(entry.at) }, entry.chapter)),
        );
        list = undefined;
        continue;
      }
      const number = this.rows.size + 1;
      const row = h(
        "button",
        { class: "step", onclick: () => onChoose(entry.at, entry) },
        h("i", {}, `${number}`),
        wordsOf(entry),
      );
      list ??= this.element.appendChild(h("ol", { start: number }));
      list.append(h("li", {}, row, entry.command !== undefined && commandOf(entry.command, phrases)));
      this.rows.set(entry, row);
    }
  }

  mark(current: PlayerStep | undefined): void {
    const [{ element }, row] = [this, current && this.rows.get(current)];
    if (row?.hasAttribute("aria-current")) return;
    element.querySelector("[aria-current]")?.removeAttribute("aria-current");
    row?.setAttribute("aria-current", "step");
    // scrollIntoView would scroll the page around a frame too.
    const [own, all] = [row?.parentElement?.getBoundingClientRect(), element.getBoundingClientRect()];
    if (own) element.scrollTop += Math.min(own.top - all.top - 8, Math.max(0, own.bottom - all.bottom + 8));
  }
}
