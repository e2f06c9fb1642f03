import type { Wait } from "@teasr/page-agent";
import { requestKey } from "@teasr/page-agent";
import { seconds } from "@teasr/system";
import type { SceneContext } from "@teasr/take";

const MOMENT_MS = 1000;
/** A round that takes longer shows a starved browser, and not that a font or an image is stuck. */
const ROUND_MS = 200;

/** How long the clock stands still for a request that may never end. */
export function waitLimitOf({ timeout }: { timeout: number }): number {
  return Math.min(timeout / 2, Math.max(10_000, timeout / 4));
}

/** Decides when the clock has stood still long enough for something, and says so. */
export class WaitLimits {
  /** The keys that the clock no longer stands still for. */
  readonly endless = new Set<string>();
  /** Those of them that a user was warned of. */
  readonly givenUp = new Set<string>();
  private readonly spent = new Map<string, number>();
  /** The part of `spent` that is from the present standstill. */
  private readonly lately = new Map<string, number>();
  private readonly answered = new Set<string>();
  private last: Wait[] = [];
  private stoodFor = 0;

  constructor(
    private readonly limit: number,
    private readonly warn: SceneContext["warn"],
  ) {}

  /** Returns those of `all` that the clock still stands still for. `ms` has passed since the last call. */
  weigh(all: Wait[], ms: number): Wait[] {
    this.charge(ms);
    const names = new Set(all.map(({ name }) => name));
    for (const { key, kind } of this.last.filter(({ name }) => !names.has(name))) {
      // Requests queue up at a slow server, so each one that ends gives the rest more time. A poll's next round does not.
      const isProgress = kind !== "minor" && (kind !== "data" || !this.answered.has(key));
      if (isProgress && this.stoodFor < 3 * this.limit)
        for (const other of this.spent.keys()) if (other !== key || kind !== "data") this.spent.delete(other);
      this.answered.add(key);
    }
    // What has no address is a state, such as fonts that are loading, and is waited for again once it has passed.
    for (const key of this.endless)
      if (!key.includes("://") && !all.some((wait) => wait.key === key)) this.endless.delete(key);
    for (const wait of all) if (this.isSpent(wait)) this.giveUp(wait);
    this.last = all.filter(({ key, kind }) => kind === "code" || !this.endless.has(key));
    return this.last;
  }

  /** The clock runs again. A poll that is answered quickly may go on for ever. */
  rest(): void {
    for (const [key, ms] of this.lately)
      if (ms < MOMENT_MS) this.spent.set(key, Math.max(0, (this.spent.get(key) ?? 0) - ms));
    this.lately.clear();
    this.stoodFor = 0;
  }

  /** Each input may ask the server afresh. */
  renew(): void {
    this.spent.clear();
    this.answered.clear();
  }

  giveUp({ name, key, kind }: Wait): void {
    this.endless.add(key);
    this.spent.delete(key);
    if (kind === "minor") return;
    this.givenUp.add(key);
    const outcome = /\.(woff2?|[ot]tf)(\?|$)/.test(name) ? "with the page's fonts still loading" : "without it";
    this.warn(
      `gave up waiting for ${name} after ${seconds(this.limit)}, and went on ${outcome}. ${adviceFor(name, kind)}`,
    );
  }

  private charge(ms: number): void {
    const major = this.last.filter(({ kind }) => kind !== "minor");
    // A state such as loading fonts cannot end before its requests do, so those are charged first.
    const requests = major.filter(({ key }) => key.includes("://"));
    const blamed = [requests, major, this.last].find(({ length }) => length > 0) ?? [];
    this.stoodFor += this.last.length > 0 ? ms : 0;
    const charged = major.length > 0 ? ms : Math.min(ms, ROUND_MS);
    for (const key of new Set(blamed.map((wait) => wait.key)))
      for (const sums of [this.spent, this.lately]) sums.set(key, (sums.get(key) ?? 0) + charged);
  }

  private isSpent({ key, kind }: Wait): boolean {
    return kind !== "code" && (this.spent.get(key) ?? 0) > (kind === "minor" ? MOMENT_MS : this.limit);
  }
}

function adviceFor(name: string, kind: Wait["kind"]): string {
  const slow = 'If it is only slow, raise "scene_timeout".';
  if (!/^https?:/.test(name)) return slow;
  const url = JSON.stringify(kind === "data" ? new URL(requestKey(name)).pathname : name.replace(/[?#].*/s, ""));
  return kind === "data"
    ? `If it is a long poll, set mock = [{ url = ${url}, latency = "real" }]. ${slow}`
    : `If the picture can do without it, set mock = [{ url = ${url}, abort = true }]. ${slow}`;
}
