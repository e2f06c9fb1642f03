import { type Config, needsBrowser, type Step, type Table, writeToml } from "@teasr/config";
import { encodeStill } from "@teasr/encoder";
import { abortable, messageOf, within } from "@teasr/system";
import {
  createContext,
  Deadline,
  Director,
  Recorder,
  Retake,
  Secrets,
  Spool,
  type Stored,
  TimedOut,
} from "@teasr/take";
import type { Inspector, PageScene, WebCapturer } from "@teasr/web";
import type { PageStatus } from "../../api.ts";
import { renderMasked } from "../../render/mask.ts";
import { MOST_TAKES, openCapturer, tidy } from "../../run/capture.ts";
import type { Services } from "../../run/services.ts";
import type { Servers } from "../../server/serve.ts";
import { refusalOf, Turns } from "../turns.ts";
import { fillRefs, splitRefs } from "./refs.ts";
import { PageScript } from "./script.ts";

/** How long a step that has been given up gets to stop, before and after its script is ended by force. */
const STOPPING_MS = 2000;

/** A scene as in a file, and the file's top-level keys. */
export interface PagePlan {
  scene: Table;
  settings: Table;
  /** Resolves them, and refuses what the caller may not do. */
  load(data: Table & { scenes: Table[] }): Promise<Config>;
}

export interface PageHome {
  services: Services;
  servers: Servers;
}

/** The web capturer, with its steps arriving one at a time. Between calls, the page's clock stands still. */
export class LivePage {
  private readonly script: PageScript;
  private readonly director: Director;
  private readonly turns: Turns;
  private count = 0;
  private secretCount = 0;

  static async open(plan: PagePlan, home: PageHome, signal: AbortSignal): Promise<LivePage> {
    if (plan.scene.interactions || plan.scene.crawl)
      throw new Error('a live page takes neither "interactions" nor "crawl". Open it, and then send it steps.');
    const { scenes, server } = await plan.load({ ...plan.settings, scenes: [plan.scene] });
    const [resolved] = scenes;
    if (!resolved || !needsBrowser(resolved))
      throw new Error("a live page shows a URL, or an HTML, Markdown or SVG file");
    refuseUnset(resolved.unsetVariables);
    const scene = {
      ...resolved,
      steps: [],
      isLive: true,
      density: 1,
      outputs: [{ format: "png", path: "", film: false }],
    };
    const secrets = new Secrets(scene.redact);
    const explained = (error: unknown): Error => new Error(secrets.maskMessage(tidy(messageOf(error))));
    const lease = await (server?.command ? home.servers.lease(server, signal) : undefined)?.catch((error: unknown) => {
      throw explained(error);
    });
    for (let takes = 1; ; takes++) {
      try {
        return await LivePage.start(plan, scene as PageScene, { ...home, secrets, signal, release: lease?.release });
      } catch (error) {
        if ((error as Error).cause instanceof Retake && takes < MOST_TAKES) continue;
        await lease?.release();
        throw explained(error);
      }
    }
  }

  private static async start(
    plan: PagePlan,
    scene: PageScene,
    {
      services,
      secrets,
      signal,
      release,
    }: PageHome & { secrets: Secrets; signal: AbortSignal; release?(): Promise<void> },
  ): Promise<LivePage> {
    const [closing, said] = [new AbortController(), new Set<string>()];
    const recorder = new Recorder(new Spool(services.owner.tempPath("take")), false);
    const note = (text: string): void => {
      if (/^step \d+ \S+ is skipped/.test(text)) throw refusalOf(text);
      if (/^\w+ed a \w+ dialog/.test(text)) said.add(text);
    };
    const warn = (text: string): void => void said.add(text);
    const context = createContext({ owner: services.owner, recorder, secrets, signal, warn, note, allow: () => {} });
    context.defer(() => recorder.spool.close());
    const close = (): Promise<void> => {
      closing.abort(new Error("the page has been closed"));
      return context.close();
    };
    try {
      await abortable(services.browsers.get(scene), signal);
      const capturer = (await openCapturer(scene, context, { services })) as WebCapturer;
      const inspector = new (await import("@teasr/web")).Inspector(capturer.viewer, capturer.targets);
      const page = new LivePage({ plan, scene, services, capturer, inspector, said, closing: closing.signal }, close);
      await page.attempt([], signal, () => capturer.start().then(() => capturer.settle()));
      // Whoever writes a scene may edit the app meanwhile, and the dev server may then reload the page.
      capturer.stir();
      context.defer(() => release?.());
      return page;
    } catch (error) {
      await close();
      throw error;
    }
  }

  private constructor(
    private readonly parts: {
      plan: PagePlan;
      scene: PageScene;
      services: Services;
      capturer: WebCapturer;
      inspector: Inspector;
      said: Set<string>;
      closing: AbortSignal;
    },
    readonly close: () => Promise<void>,
  ) {
    const { context } = parts.capturer.viewer;
    this.script = new PageScript(context.secrets);
    this.director = new Director(parts.scene, parts.capturer, context);
    this.turns = new Turns(parts.closing);
  }

  /**
   * Takes steps as a config has them, and lets the last play out. None is taken unless all are well formed. Returns the
   * value of each `eval`. Steps that are not `kept` stay out of the scene.
   */
  send(sent: Table[], signal?: AbortSignal, isKept = true): Promise<unknown[]> {
    return this.turns.take(async () => {
      const all = sent.map(splitRefs);
      const steps = await this.resolve(all.map(({ written }) => written));
      return this.perform(steps, all, signal, isKept);
    });
  }

  /** Types a secret into the field that has the focus. The scene takes it from the environment. */
  typeSecret(text: string, signal?: AbortSignal): Promise<unknown> {
    return this.turns.take(async () => {
      const [step] = await this.resolve([{ type: "type", text: "" }]);
      const [, secret = "", enter] = /^(.*?)(\n?)$/s.exec(text) ?? [];
      this.parts.capturer.viewer.context.secrets.add(secret);
      const written = { type: "type", text: { env: `TEASR_SECRET_${++this.secretCount}` } };
      const keys = enter ? [{ type: "key", key: "enter" }] : [];
      const steps = [{ ...step, text: secret } as Step, ...(await this.resolve(keys))];
      return this.perform(steps, [written, ...keys].map(splitRefs), signal, true);
    });
  }

  read(
    view: "tree" | "text",
    { selector, ref }: { selector?: string; ref?: string } = {},
    signal?: AbortSignal,
  ): Promise<string> {
    const { inspector } = this.parts;
    return this.inTurn(signal, async () => inspector[view](ref ? await inspector.selectorFor(ref) : selector));
  }

  /** With the console's errors and teasr's warnings since this was last asked. */
  status(signal?: AbortSignal): Promise<PageStatus> {
    const { inspector, capturer, scene, said } = this.parts;
    return this.inTurn(signal, async () => {
      await inspector.learn();
      const { page } = capturer.viewer;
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
    const { inspector, capturer, scene, services } = this.parts;
    return this.inTurn(signal, async () => {
      const { recorder, secrets, warn, signal: own, owner } = capturer.viewer.context;
      const selector = target.ref ? await inspector.selectorFor(target.ref) : target.selector;
      recorder.startOver(new Spool(owner.tempPath("take")));
      await this.director.perform({ type: "snapshot", hidden: true, full, selector, number: 0, source: [] });
      const [take, typeface] = [await this.director.take(), await services.typeface(scene, warn)];
      const renderer = await renderMasked({ scene, take, typeface, spool: recorder.spool, signal: own }, secrets, warn);
      return encodeStill("png", await renderer.still(renderer.take.still as Stored), { matte: renderer.matte });
    });
  }

  /** The scene that replays what was sent, as data and as a `[[scenes]]` block. */
  toScene(signal?: AbortSignal): Promise<{ scene: Table; toml: string }> {
    const { inspector, capturer, plan } = this.parts;
    const { secrets } = capturer.viewer.context;
    return this.inTurn(signal, async () => {
      const interactions = JSON.parse(JSON.stringify(this.script.all(await inspector.view())), (_, value: unknown) =>
        typeof value === "string" ? secrets.mask(value) : value,
      ) as Table[];
      const scene = { ...plan.scene, formats: plan.scene.formats ?? ["gif", "png"], interactions };
      return { scene, toml: writeToml({ scenes: [scene] }) };
    });
  }

  private async resolve(interactions: Table[]): Promise<Step[]> {
    const { plan, capturer } = this.parts;
    // These two would each refuse a scene that has only some of its steps.
    const scene = { ...plan.scene, record: undefined, formats: [], interactions };
    const [resolved] = (await plan.load({ ...plan.settings, scenes: [scene] })).scenes;
    refuseUnset(resolved?.unsetVariables ?? []);
    for (const secret of resolved?.redact.secrets ?? []) capturer.viewer.context.secrets.add(secret);
    return resolved?.steps.map((step) => ({ ...step, number: ++this.count })) ?? [];
  }

  private async perform(
    steps: Step[],
    sent: ReturnType<typeof splitRefs>[],
    signal: AbortSignal | undefined,
    isKept: boolean,
  ): Promise<unknown[]> {
    const { inspector, capturer, scene } = this.parts;
    let done = 0;
    // A `wait-for` may be met while the action before it is still under way.
    scene.steps.splice(0, scene.steps.length, ...steps);
    capturer.values.length = 0;
    await this.attempt(steps, signal, async () => {
      const seen = await inspector.view();
      this.script.begin(seen);
      for (const [index, step] of steps.entries()) {
        const own = sent[index] as (typeof sent)[number];
        await fillRefs(own, step, (ref) => inspector.selectorFor(ref));
        await this.director.perform(step, steps[index + 1]);
        if (isKept) this.script.add(own.written);
        done++;
      }
      const { recorder } = capturer.viewer.context;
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
    const masked = (value: unknown): unknown => {
      if (typeof value === "string") return inspector.mask(value);
      if (typeof value !== "object" || !value)
        return inspector.mask(String(value)) === String(value) ? value : inspector.mask(String(value));
      if (Array.isArray(value)) return value.map(masked);
      return Object.fromEntries(Object.entries(value).map(([key, own]) => [inspector.mask(key), masked(own)]));
    };
    return capturer.values.map(masked);
  }

  private inTurn<Result>(signal: AbortSignal | undefined, work: () => Promise<Result>): Promise<Result> {
    return this.turns.take(() => this.attempt([], signal, work));
  }

  /** Does `work` within the time that `steps` may take. If it fails or is given up, the page stays open where it can. */
  private async attempt<Result>(
    steps: Step[],
    cancel: AbortSignal | undefined,
    work: () => Promise<Result>,
  ): Promise<Result> {
    const { capturer, inspector, scene, closing } = this.parts;
    const { viewer } = capturer;
    const deadline = new Deadline({ ...scene, steps });
    const signal = AbortSignal.any([closing, deadline.signal, ...(cancel ? [cancel] : [])]);
    signal.throwIfAborted();
    Object.assign(viewer.context, { signal, allow: (ms: number) => deadline.extend(ms) });
    deadline.start();
    const working = work();
    try {
      return await abortable(working, signal);
    } catch (error) {
      const hang = error instanceof TimedOut ? (await within(5000, capturer.evidence()))?.hang : undefined;
      const isLost = !closing.aborted && !(await this.recover(working));
      if (isLost) await this.close();
      else await within(STOPPING_MS, inspector.learn());
      const message = inspector.mask(tidy(messageOf(error instanceof TimedOut ? new TimedOut(scene, hang) : error)));
      throw new Error(isLost ? `${message}\nThe page could not go on, and has been closed.` : message, {
        cause: error,
      });
    } finally {
      deadline.end();
    }
  }

  /** False if the page cannot take another step. */
  private async recover(working: Promise<unknown>): Promise<boolean> {
    const { viewer } = this.parts.capturer;
    const hasStopped = (): Promise<unknown> => within(STOPPING_MS, Promise.allSettled([working]));
    if (viewer.browserContext.pages().length === 0) return false;
    const { tab } = viewer;
    if (!(await hasStopped()))
      await within(
        STOPPING_MS,
        Promise.all([tab.cdp.send("Runtime.terminateExecution"), tab.cdp.send("Page.stopLoading")]),
      );
    tab.failure = undefined;
    return Boolean(
      (await hasStopped()) &&
        (await within(
          5 * STOPPING_MS,
          tab.page.evaluate(() => true),
        )),
    );
  }
}

function refuseUnset([name]: string[]): void {
  if (name) throw new Error(`the environment variable ${name} is not set, or is empty`);
}
