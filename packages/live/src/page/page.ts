import { type Scene, type Step, type Table, writeToml } from "@teasr/config";
import type { Services } from "@teasr/core";
import type { PageStatus } from "@teasr/core/api";
import { encodeStill } from "@teasr/encoder";
import { renderMasked } from "@teasr/render";
import { Director, Spool, type Stored } from "@teasr/take";
import { SerialQueue } from "../serial-queue.ts";
import { attempt, type OpenPage } from "./attempt.ts";
import { fragileSelectorWarning } from "./changes.ts";
import { maskedValue, withoutSecrets } from "./conceal.ts";
import { ownSceneOf, type PagePlan } from "./open.ts";
import { fillRefs, splitRefs } from "./refs.ts";
import { PageScript } from "./script.ts";

type Sent = ReturnType<typeof splitRefs> | undefined;

/** The web capturer, with its steps arriving one at a time. Between calls, the page's clock stands still. */
export class LivePage {
  private readonly script: PageScript;
  private readonly director: Director;
  private readonly queue: SerialQueue;
  private count = 0;

  constructor(
    private readonly page: OpenPage,
    private readonly plan: PagePlan,
    private readonly services: Services,
  ) {
    const { context } = page.capturer.visit;
    this.script = new PageScript(context.secrets);
    this.director = new Director(page.scene, page.capturer, context);
    this.queue = new SerialQueue(page.closing);
  }

  close(): Promise<void> {
    return this.page.close();
  }

  /**
   * Takes steps as a config has them, and lets the last play out. None is taken unless all are well formed. Returns the
   * value of each `eval`. Steps that are not `kept` stay out of the scene.
   */
  send(sent: Table[], signal?: AbortSignal, isKept = true): Promise<unknown[]> {
    return this.queue.run(async () => {
      const all = sent.map(splitRefs);
      const steps = await this.resolve(all.map(({ written }) => written));
      // A `use` stands for several steps, and goes into the scene as it was sent, with the last of them.
      const owners: Sent[] = [];
      for (const own of all) {
        const count = own.written.type === "use" ? (await this.load([own.written])).steps.length : 1;
        owners.push(...Array.from({ length: count }, (_, index) => (index === count - 1 ? own : undefined)));
      }
      return this.perform(steps, owners, signal, isKept);
    });
  }

  /** Types a secret into the field that has the focus. The scene takes it from the environment. */
  typeSecret(text: string, signal?: AbortSignal): Promise<unknown> {
    const [, secret = "", enter] = /^(.*?)(\n?)$/s.exec(text) ?? [];
    this.page.capturer.visit.context.secrets.add(secret);
    return this.send([{ type: "type", text: secret }, ...(enter ? [{ type: "key", key: "enter" }] : [])], signal);
  }

  read(
    view: "tree" | "text",
    { selector, ref }: { selector?: string; ref?: string } = {},
    signal?: AbortSignal,
  ): Promise<string> {
    const { inspector } = this.page;
    return this.inTurn(signal, async () => inspector[view](ref ? await inspector.selectorFor(ref) : selector));
  }

  /** With the console's errors and teasr's warnings since this was last asked. */
  status(signal?: AbortSignal): Promise<PageStatus> {
    const { inspector, capturer, scene, said } = this.page;
    return this.inTurn(signal, async () => {
      await inspector.learn();
      const { page } = capturer.visit;
      const [url = "", title = "", ...warnings] = [page.url(), await page.title(), ...said].map(inspector.mask);
      said.clear();
      return { name: scene.name, url, title, errors: inspector.takeErrors(), warnings };
    });
  }

  /** As a still of the scene would be, with its frame, marks and masks. */
  screenshot(
    { full, ...target }: { full?: boolean; selector?: string; ref?: string } = {},
    signal?: AbortSignal,
  ): Promise<Uint8Array> {
    const { inspector, capturer, scene } = this.page;
    const { services } = this;
    return this.inTurn(signal, async () => {
      const { recorder, secrets, warn, signal: own, owner } = capturer.visit.context;
      const selector = target.ref ? await inspector.selectorFor(target.ref) : target.selector;
      recorder.startOver(new Spool(owner.tempPath("take")));
      await this.director.perform({
        type: "snapshot",
        hidden: true,
        full,
        selector: selector ? [selector] : undefined,
        number: 0,
        source: [],
      });
      const [take, typeface] = [await this.director.take(), await services.typeface(scene, warn)];
      const renderer = await renderMasked({ scene, take, typeface, spool: recorder.spool, signal: own }, secrets, warn);
      return encodeStill("png", await renderer.still(renderer.take.still as Stored), { matte: renderer.matte });
    });
  }

  /** The scene that replays what was sent, as data and as a `[[scenes]]` block. */
  toScene(signal?: AbortSignal): Promise<{ scene: Table; toml: string }> {
    const [{ inspector }, plan] = [this.page, this.plan];
    return this.inTurn(signal, async () => {
      let count = 0;
      const all = this.script.all(await inspector.view());
      const interactions = withoutSecrets(all, inspector.mask, () => `TEASR_SECRET_${++count}`).steps;
      const scene = { ...plan.scene, formats: plan.scene.formats ?? ["gif", "png"], interactions };
      return { scene, toml: writeToml({ scenes: [scene] }) };
    });
  }

  private async load(interactions: Table[]): Promise<Scene> {
    const { plan } = this;
    // These two would each refuse a scene that has only some of its steps.
    const scene = { ...plan.scene, record: undefined, formats: [], interactions };
    return ownSceneOf(await plan.load({ ...plan.settings, scenes: [scene] }));
  }

  private async resolve(interactions: Table[]): Promise<Step[]> {
    const { capturer } = this.page;
    const { redact, steps } = await this.load(interactions);
    for (const secret of redact.secrets) capturer.visit.context.secrets.add(secret);
    return steps.map((step) => ({ ...step, number: ++this.count }));
  }

  private async perform(
    steps: Step[],
    sent: Sent[],
    signal: AbortSignal | undefined,
    isKept: boolean,
  ): Promise<unknown[]> {
    const { inspector, capturer, scene } = this.page;
    let done = 0;
    // A `wait-for` may be met while the action before it is still under way.
    scene.steps.splice(0, scene.steps.length, ...steps);
    capturer.values.length = 0;
    await attempt(this.page, steps, signal, async () => {
      const seen = await inspector.view();
      this.script.begin(seen);
      for (const [index, step] of steps.entries()) {
        const own = sent[index];
        if (own) await fillRefs(own, step, (ref) => inspector.selectorFor(ref));
        await this.director.perform(step, steps[index + 1]);
        // The next step may send a password field away.
        if (step.type === "type") await inspector.learn();
        if (isKept && own) this.script.add(own.written);
        const warning = isKept && own && own.refs.length > 0 && fragileSelectorWarning(own.written);
        if (warning) this.page.said.add(warning);
        done++;
      }
      const { recorder } = capturer.visit.context;
      const actedAt = recorder.now;
      await capturer.settle();
      if (isKept && steps.length > 0) this.script.end(seen, recorder.now - actedAt);
      await inspector.learn();
    }).catch((error: Error) => {
      if (steps.length === 1) throw error;
      const taken =
        done === steps.length
          ? "after the last step"
          : `step ${done + 1} (${steps[done]?.type}), after ${done} that were taken`;
      throw new Error(`${taken}: ${error.message}`);
    });
    return capturer.values.map((value) => maskedValue(value, inspector.mask));
  }

  private inTurn<Result>(signal: AbortSignal | undefined, work: () => Promise<Result>): Promise<Result> {
    return this.queue.run(() => attempt(this.page, [], signal, work));
  }
}
