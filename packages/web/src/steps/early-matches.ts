import type { Step, StepOf } from "@teasr/config";
import { unlessLate } from "@teasr/system";
import { isAsynchronous } from "./waits.ts";

type WaitFor = StepOf<"wait-for">;

export const ACTIONS: Step["type"][] = ["click", "type", "key", "drag", "select", "upload", "goto", "eval"];

/**
 * A request takes no film time, so the message that a page shows meanwhile is gone by the next step. The `wait-for`
 * steps that follow an action are therefore tried while the page waits.
 */
export class EarlyMatches {
  private awaited: WaitFor[] = [];
  private readonly seen = new Set<Step>();
  /** The next action, as a wait for its target. */
  private next: { action: Step; target: WaitFor } | undefined;

  constructor(
    private readonly steps: Step[],
    private readonly holds: (step: WaitFor) => Promise<boolean>,
  ) {}

  /** To be called just before an action, or with none before the page opens. What holds already does not count. */
  async expect(action?: Step): Promise<void> {
    const rest = this.steps.slice(action ? this.steps.indexOf(action) + 1 : 0);
    const end = rest.findIndex(({ type }) => ACTIONS.includes(type));
    const isLoad = !action || action.type === "goto";
    this.awaited = [];
    const next = rest[end];
    const { selector, text } = (next?.type === "type" ? { selector: next.selector } : (next ?? {})) as Partial<WaitFor>;
    this.next =
      next && (selector || text) ? { action: next, target: { selector, text, absent: false } as WaitFor } : undefined;
    for (const step of end < 0 ? rest : rest.slice(0, end)) {
      if (step.type !== "wait-for" || !(step.text || step.pattern || step.selector || step.script || step.url))
        continue;
      if (isAsynchronous(step.script ?? "")) continue;
      if (isLoad ? !step.absent : !(await this.isMet(step))) this.awaited.push(step);
    }
  }

  async look(isSlow: boolean): Promise<void> {
    const { next } = this;
    if (isSlow && next && !this.seen.has(next.action) && (await this.isMet(next.target))) this.seen.add(next.action);
    for (const step of this.awaited) if (!this.seen.has(step) && (await this.isMet(step))) this.seen.add(step);
  }

  /** Whether a step's condition held, or its target showed, while the page waited. */
  has(step: Step | undefined): boolean {
    return step !== undefined && this.seen.has(step);
  }

  /** A condition that cannot be tried is left to its own step, which says why. */
  private async isMet(step: WaitFor): Promise<boolean> {
    return (
      (await unlessLate(
        2000,
        this.holds(step).catch(() => undefined),
      )) === !step.absent
    );
  }
}
