import { rmSync } from "node:fs";
import { basename } from "node:path";
import type { Deck, Scene } from "@teasr/config";
import type { Runner } from "@teasr/core";
import { detailsOf } from "@teasr/core";
import { messageOf } from "@teasr/system";
import type { SerialQueue } from "../serial-queue.ts";
import type { BlockState } from "./state.ts";

/** A projector has more pixels than a deck's film does. */
const LEAST_SCALE = 1.5;

/** A `teasr` or a `web run` block, as a film that is captured once. */
export class FilmBlock {
  state: BlockState = { status: "idle" };
  path: string | undefined;
  private capturing: Promise<void> | undefined;
  private isClosed = false;

  constructor(
    private readonly runner: Runner,
    private readonly queue: SerialQueue,
    private readonly onChange: () => void,
  ) {}

  /** `isAgain` captures it anew, as does any call after a failure. */
  capture({ config, reel }: Deck, scene: Scene, isAgain = false): Promise<void> {
    if (this.capturing && (this.state.status === "capturing" || (this.state.status === "ready" && !isAgain)))
      return this.capturing;
    this.set({ status: "capturing", progress: "waiting" });
    this.capturing = this.queue
      .run(async () => {
        if (this.isClosed) return;
        const path = this.runner.services.owner.tempPath("block.webm");
        const outputs = [{ format: "webm", path, film: true } as const];
        const scale = Math.max(scene.scale, LEAST_SCALE);
        // A block may build on those before it, so the deck's hooks run once for the whole talk.
        const { before_all, before_each, after_each, after_all } = reel.hooks;
        const hooks = {
          ...scene.hooks,
          before_all: [...before_all, ...before_each],
          after_all: [...after_each, ...after_all],
        };
        const own = { ...scene, isPart: false, isReadOnly: true, outputs, history: 0, scale, hooks };
        this.set({ status: "capturing", progress: "capturing" });
        const [report] = (await this.runner.run(config, [own])).scenes;
        const failure = report && detailsOf(report).failure;
        if (failure) throw new Error(failure.describe("source"));
        this.remove();
        this.path = path;
        this.set({ status: "ready", film: basename(path) });
      })
      .catch((error: unknown) => this.set({ status: "failed", error: messageOf(error) }));
    return this.capturing;
  }

  async close(): Promise<void> {
    this.isClosed = true;
    this.remove();
  }

  private remove(): void {
    if (this.path) rmSync(this.path, { force: true });
  }

  private set(state: BlockState): void {
    this.state = state;
    this.onChange();
  }
}
