import { type Hooks, runsAlone, type Scene } from "@teasr/config";

type EachHooks = Pick<Hooks, "before_each" | "after_each">;

/** Scenes that share one run of their hooks, and so may be captured side by side. */
interface Row {
  /** Undefined for a scene that runs alone. */
  key: string | undefined;
  first: Scene;
  /** Rejects if `before_each` failed. */
  begun: Promise<void>;
  members: Promise<unknown>[];
}

interface RowHooks {
  before(scene: Scene): Promise<void>;
  after(scene: Scene): Promise<void>;
  /** Of the `after_each` of a row of read-only scenes, whose files have been written by then. */
  onLateFailure(error: unknown): void;
}

/** Lets scenes at the app in the order in which they ask, so that no hook runs while another scene is captured. */
export class Rows {
  private queue: Promise<unknown> = Promise.resolve();
  private current: Row | undefined;

  constructor(private readonly hooks: RowHooks) {}

  /** Runs `work` between the scene's hooks. */
  async around<Result>(scene: Scene, work: () => Promise<Result>): Promise<Result> {
    const key = runsAlone(scene) ? undefined : keyOf(scene.hooks);
    const joined = this.queue.then(async () => {
      if (key === undefined || key !== this.current?.key) {
        await this.end();
        this.current = { key, first: scene, begun: this.hooks.before(scene), members: [] };
      }
      const played = this.current.begun.then(work);
      const done = key === undefined ? this.thenAfter(played, scene) : played;
      this.current.members.push(done.catch(() => {}));
      return { done };
    });
    this.queue = joined;
    return (await joined).done;
  }

  /** Ends the last row, once its scenes have. */
  async end(): Promise<void> {
    const row = this.current;
    this.current = undefined;
    await Promise.all(row?.members ?? []);
    if (row?.key !== undefined) await this.hooks.after(row.first).catch(this.hooks.onLateFailure);
  }

  /** If both fail, the scene's own failure says more. */
  private async thenAfter<Result>(played: Promise<Result>, scene: Scene): Promise<Result> {
    const result = await played.catch(async (error: unknown) => {
      await this.hooks.after(scene).catch(() => {});
      throw error;
    });
    await this.hooks.after(scene);
    return result;
  }
}

function keyOf({ before_each, after_each }: EachHooks): string {
  return JSON.stringify(
    [before_each, after_each].map((hooks) => hooks.map(({ command, folder }) => [command, folder])),
  );
}
