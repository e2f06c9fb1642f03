import { isWithin } from "../confine.ts";
import { LIMITS } from "../limits.ts";
import { Findings } from "./findings.ts";
import type { Traced } from "./traced.ts";

/** Thrown when a config would grow past a limit. Its mistake has been noted. */
export class TooLarge extends Error {}

/** What every stage of expanding one config shares. */
export class Expansion {
  readonly mistakes = new Findings();
  /** The files that it has read, beside the config itself. */
  readonly files = new Set<string>();
  private readonly spent = { expandedSteps: 0, expandedText: 0 };

  /** Nothing is read outside `root`, if there is one. */
  constructor(private readonly root: string | undefined) {}

  mayRead(written: Traced, path: string): boolean {
    if (!this.root || isWithin(this.root, path)) return true;
    this.mistakes.at(written, `${written.value} lies outside ${this.root}`);
    return false;
  }

  /** A few lines that use one another can stand for more than any machine holds, so all that they make is counted. */
  spend(what: keyof Expansion["spent"], amount: number, where: Traced): void {
    this.spent[what] += amount;
    if (this.spent[what] <= LIMITS[what]) return;
    const unit = what === "expandedSteps" ? "steps" : "characters";
    this.refuse(where, `written out, the scenes are over the limit of ${LIMITS[what]} ${unit}`);
  }

  refuse(where: Traced, message: string, hint = "split the config, or use less"): never {
    this.mistakes.at(where, message, hint);
    throw new TooLarge(message);
  }
}
