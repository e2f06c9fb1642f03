import type { Table } from "@teasr/config";
import type { PageView } from "@teasr/page-agent";
import type { Secrets } from "@teasr/take";
import { MOST_STEPS } from "../terminal/script.ts";
import { waitForChange } from "./changes.ts";

/** Writes down the steps that a live page has taken, with a wait for what the sender had seen before they went on. */
export class PageScript {
  private readonly steps: Table[] = [];
  /** The page as it was before the last call, and how long that call's last step took to play out. */
  private last: { before: PageView; restedMs: number } | undefined;
  /** What the next step must wait for. */
  private pending: Table | undefined;
  private isFull = false;

  constructor(private readonly secrets: Secrets) {}

  /** To be called with the page as each call finds it, so that what a failed step does is never waited for. */
  begin(now: PageView): void {
    const { last, secrets } = this;
    if (!last) return;
    const { type, text } = this.steps.at(-1) ?? {};
    const pause = last.restedMs > 0 ? { type: "wait", duration: Math.ceil(last.restedMs / 100) * 100 } : undefined;
    this.pending = waitForChange(last.before, now, secrets, type === "type" ? String(text) : "") ?? pause;
    this.last = undefined;
  }

  add(step: Table): void {
    this.isFull ||= this.steps.length >= MOST_STEPS;
    if (this.isFull) return;
    this.steps.push(...(this.pending && step.type !== "wait-for" ? [this.pending] : []), step);
    this.pending = undefined;
  }

  /** To be called when all of a call's steps have been added, and the page has come to rest. */
  end(before: PageView, restedMs: number): void {
    if (this.steps.at(-1)?.type !== "wait-for") this.last = { before, restedMs };
  }

  all(now: PageView): Table[] {
    if (this.isFull)
      throw new Error(`this page has taken over the limit of ${MOST_STEPS} steps, so it cannot be replayed`);
    this.begin(now);
    // A scene lets its last step play out anyway.
    return [...this.steps, ...(this.pending?.type === "wait-for" ? [this.pending] : [])];
  }
}
