import { type Config, type Hooks, hasHooks, joinHooks, type Scene, withParts } from "@teasr/config";
import type { Services } from "../run/services.ts";
import { type Lease, Servers } from "../server/serve.ts";
import type { RunningServer } from "../server/start.ts";
import { HookRunner } from "./hooks.ts";
import type { Log } from "./log.ts";
import { Rows } from "./rows.ts";
import { Sessions } from "./sessions.ts";
import { Turn, type TurnOptions } from "./turn.ts";

const tidying = new Set<Promise<void>>();

/** Settles when no app has an `after_all` or `after_each` left to run. A process that is told to stop waits for this. */
export async function untilTidied(): Promise<void> {
  await Promise.all(tidying);
}

/** The user's project as its scenes need it: its servers running, its hooks run and its sessions signed in. */
export class App {
  readonly hooks: HookRunner;
  readonly sessions: Sessions;
  private leases: Lease[] = [];
  private areServersSpoiled = false;
  private rows: Rows | undefined;
  /** Set from `before_all` to `after_all`. */
  private setUp: { hooks: Hooks; timeout: number; isSpoiled: boolean; onTidied(): void } | undefined;
  private readonly lateFailures: unknown[] = [];

  constructor(
    services: Services,
    readonly log: Log,
    private readonly pool = new Servers(services, log.emit),
  ) {
    [this.hooks, this.sessions] = [new HookRunner(services.owner, log), new Sessions(services, log)];
  }

  get servers(): RunningServer[] {
    return this.leases.map(({ running }) => running);
  }

  /**
   * Starts the servers and runs `before_all`, unless that has been done for the same config and no scene has changed
   * anything since. It throws at a failure.
   */
  async start(config: Config, chosen: Scene[], signal: AbortSignal): Promise<void> {
    const scenes = chosen.flatMap(withParts);
    const hooks = joinHooks(scenes.map((scene) => scene.hooks));
    const needsServers = scenes.some(
      (scene) => hasHooks(scene) || scene.isLive || (scene.type !== "file" && scene.type !== "reel"),
    );
    const hasServers =
      !this.areServersSpoiled &&
      config.servers.length === this.leases.length &&
      config.servers.every((server) => this.pool.has(server)) &&
      !this.servers.some((running) => running.exitMessage());
    const { setUp } = this;
    this.log.useRulesOf(config.scenes);
    this.sessions.forgetFailures();
    this.sessions.changes++;
    if (!needsServers || (hasServers && setUp && !setUp.isSpoiled && onceKey(setUp.hooks) === onceKey(hooks))) return;
    await this.tidy();
    if (!hasServers) {
      await this.stopServers();
      this.leases = await this.pool.leaseAll(config.servers, signal).catch((error: Error) => {
        throw Object.assign(error, { message: this.log.mask(error.message) });
      });
    }
    const timeout = Math.max(...scenes.map((scene) => scene.timeout));
    this.setUp = { hooks, timeout, isSpoiled: true, onTidied: expectTidying(hooks) };
    await this.hooks.before("before_all", hooks, timeout, signal);
    this.setUp.isSpoiled = false;
  }

  /** Says that the servers may hold other data or other code than new ones would, so the next run starts them afresh. */
  spoilServers(): void {
    this.areServersSpoiled ||= this.servers.some(({ isOwn }) => isOwn);
  }

  /** Runs `work` between the scene's hooks, once no other scene is in its way. */
  turn<Result>(scene: Scene, options: TurnOptions, work: (turn: Turn) => Promise<Result>): Promise<Result> {
    const turn = new Turn(scene, this, options);
    const play = (): Promise<Result> =>
      work(turn).finally(() => {
        if (scene.isReadOnly) return;
        this.sessions.changes++;
        if (this.setUp) this.setUp.isSpoiled = true;
      });
    if (scene.isSlide) return play();
    // A live page stays open for as long as its user likes, and so must keep no other waiting.
    if (scene.isLive) return this.newRows(options.signal).around({ ...scene, isReadOnly: false }, play);
    this.rows ??= this.newRows(options.signal);
    return this.rows.around(scene, play);
  }

  /** Ends the last row of scenes. Returns the failures of hooks that belong to no one scene. */
  async endRun(): Promise<unknown[]> {
    await this.rows?.end();
    this.rows = undefined;
    return this.lateFailures.splice(0);
  }

  /** Runs `after_all`, if it is due. It is tried once, and a failure is thrown. */
  async tidy(): Promise<void> {
    const { setUp } = this;
    this.setUp = undefined;
    try {
      if (setUp) await this.hooks.after("after_all", setUp.hooks, setUp.timeout);
    } finally {
      setUp?.onTidied();
      await this.hooks.endAll();
    }
  }

  async stopServers(): Promise<void> {
    this.areServersSpoiled = false;
    // Those that started last may need the others until they have stopped.
    for (const { release } of this.leases.splice(0).reverse()) await release();
  }

  private newRows(signal: AbortSignal): Rows {
    const { hooks, sessions } = this;
    return new Rows({
      before(scene) {
        if (scene.hooks.before_each.length > 0) sessions.changes++;
        return hooks.before("before_each", scene.hooks, scene.timeout, signal);
      },
      after(scene) {
        if (scene.hooks.after_each.length > 0) sessions.changes++;
        return hooks.after("after_each", scene.hooks, scene.timeout);
      },
      onLateFailure: (error) => void this.lateFailures.push(error),
    });
  }
}

export function onceKey({ before_all, after_all }: Hooks): string {
  return JSON.stringify([before_all, after_all].map((hooks) => hooks.map(({ command, folder }) => [command, folder])));
}

/** Returns what to call once the hooks have run. */
function expectTidying({ after_all, after_each }: Hooks): () => void {
  let done = (): void => {};
  const promise = new Promise<void>((resolve) => {
    done = resolve;
  });
  if (after_all.length + after_each.length > 0) tidying.add(promise);
  return () => {
    tidying.delete(promise);
    done();
  };
}
