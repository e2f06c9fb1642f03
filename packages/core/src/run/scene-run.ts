import type { ReelScene, Scene, Step } from "@teasr/config";
import type { Renderer } from "@teasr/render";
import { renderMasked, renderTake } from "@teasr/render";
import { Secrets, Spool, type Take } from "@teasr/take";
import type { Site } from "@teasr/web";
import type { ProgressEvent } from "../api.ts";
import type { App } from "../app/app.ts";
import { type KeptTakes, needsCapture } from "../kept/kept-takes.ts";
import { type CaptureOptions, captureScene, captureTogether, checkVariables } from "./capture.ts";
import { checkLimits } from "./limits.ts";
import type { EarlyTake, Scenes } from "./scenes.ts";
import type { Services } from "./services.ts";

export interface SceneRunContext {
  services: Services;
  app: App;
  /** What a page needs beyond its own keys and its session. */
  siteOf?(scene: Scene): Partial<Site>;
  scenes: Scenes;
  /** Set if takes are kept, or drawn from. */
  kept?: KeptTakes;
  isRedraw?: boolean;
  onWrite?: CaptureOptions["onWrite"];
  /** The scene as it is to be captured. */
  toCapture?<Own extends Scene>(scene: Own): Own;
  signal: AbortSignal;
  emit(event: ProgressEvent): void;
  /** Fails a take that must not be used, and keeps what a good one has recorded. */
  afterCapture(scene: Scene, warn: (message: string) => void): Promise<void>;
}

/** Captures one scene, at most once in a run, and collects its warnings. */
export class SceneRun {
  readonly secrets: Secrets;
  private readonly said = new Set<string>();
  /** The warnings that a reel repeats: those of the capture, and not of this scene's own files. */
  private captureWarnings: string[] = [];
  private spool: Spool | undefined;
  private renderer: Promise<Renderer> | undefined;

  constructor(
    readonly scene: Scene,
    private readonly run: SceneRunContext,
    private readonly early?: EarlyTake,
  ) {
    this.secrets = new Secrets(scene.redact);
    for (const warning of [...scene.warnings, ...(early?.warnings ?? [])]) this.warn(warning);
  }

  readonly warn = (message: string): void => void this.said.add(message);

  get warnings(): string[] {
    return [...this.said].map((warning) => this.run.app.log.mask(this.secrets.maskMessage(warning)));
  }

  /** Hears of each take as it begins. */
  onTake: CaptureOptions["onTake"];

  /** `shownAs` is the scene whose progress this is: itself, or a reel that it is part of. */
  render(shownAs = this.scene.name): Promise<Renderer> {
    this.renderer ??= this.capture(shownAs);
    return this.renderer;
  }

  /** A failure is marked with the innermost part that it came from. */
  async renderAsPart(whole: Parameters<Scenes["render"]>[1]): Promise<Renderer> {
    const renderer = await this.render(whole.name).catch((error: Error) => {
      throw Object.assign(error, {
        part: "part" in error ? error.part : this.scene,
        message: this.secrets.maskMessage(error.message),
      });
    });
    for (const warning of this.captureWarnings) whole.warn(warning);
    return renderer;
  }

  close(): void {
    this.spool?.close();
  }

  private async capture(name: string): Promise<Renderer> {
    const { scene, secrets, warn, early } = this;
    const { services, signal, emit } = this.run;
    if (early) await this.run.afterCapture(scene, warn);
    if (early) return this.masked(early);
    await checkLimits(scene, () => services.typeface(scene, warn));
    const spool = new Spool(services.owner.tempPath("take"));
    this.spool = spool;
    const options: CaptureOptions = {
      services,
      spool,
      signal,
      warn,
      secrets,
      onWrite: this.run.onWrite,
      note: (text) => emit({ type: "detail", scene: name, text: secrets.maskMessage(text) }),
      onStep: ({ number, type }) =>
        emit({ type: "scene-progress", scene: name, text: `step ${number} of ${scene.steps.length}: ${type}` }),
    };
    const renderer =
      scene.type === "reel"
        ? await this.masked({ spool, ...(await this.captureReel(scene, name, options)) })
        : this.run.isRedraw
          ? ((await this.redraw([scene], spool)).parts[0] as Renderer)
          : await this.masked({ spool, take: await this.inTurn(options, (own) => this.captureOne(scene, own)) });
    this.captureWarnings = this.warnings;
    return renderer;
  }

  /** A reel's own take is not kept, since it is made of its parts as they look. */
  private async masked(raw: { take: Take; spool: Spool; parts?: Renderer[] }): Promise<Renderer> {
    const { scene, secrets, warn } = this;
    const input = { ...raw, scene, signal: this.run.signal, typeface: await this.run.services.typeface(scene, warn) };
    return renderMasked(input, secrets, warn, (take) => raw.parts || this.keep({ takes: [take] }, raw.spool));
  }

  private keep(kept: { takes: Take[]; steps?: Step[] }, spool: Spool): void {
    const warnings = this.warnings.filter((warning) => !this.scene.warnings.includes(warning));
    this.run.kept?.keep(this.scene, { ...kept, warnings }, spool);
  }

  /** `shown` is the scene itself, or the parts that it plays together. */
  private async redraw(shown: Scene[], spool: Spool): Promise<{ parts: Renderer[]; steps: Step[] }> {
    const { services, signal, kept } = this.run;
    // What the scene adds to its take is masked now.
    checkVariables(this.scene);
    const { takes, steps = [], warnings } = (kept as KeptTakes).open(this.scene, spool);
    for (const warning of warnings) this.warn(warning);
    const parts: Renderer[] = [];
    for (const [index, scene] of shown.entries()) {
      const typeface = await services.typeface(scene, this.warn);
      parts.push(await renderTake({ scene, take: takes[index] as Take, spool, typeface, signal }, this.secrets));
    }
    return { parts, steps };
  }

  private inTurn<Result>(options: CaptureOptions, work: (options: CaptureOptions) => Promise<Result>): Promise<Result> {
    const { app, siteOf, isRedraw } = this.run;
    if (isRedraw) return work(options);
    return app.turn(this.scene, options, (turn) =>
      work({
        ...options,
        siteOf: async (scene) => ({ ...(await turn.siteOf(scene)), ...siteOf?.(scene) }),
        reset: () => turn.reset(),
      }),
    );
  }

  private async captureOne(scene: Scene, options: CaptureOptions): Promise<Take> {
    const take = await captureScene(this.run.toCapture?.(scene) ?? scene, { ...options, onTake: this.onTake });
    await this.run.afterCapture(scene, this.warn);
    return take;
  }

  /** A deck and a `together` reel have one turn with the app for all their parts. In another reel, each part has its own. */
  private async captureReel(
    reel: ReelScene,
    name: string,
    options: CaptureOptions,
  ): Promise<{ take: Take; parts: Renderer[] }> {
    const inSequence = async (): Promise<{ parts: Renderer[]; steps: Step[] }> => {
      const parts: Renderer[] = [];
      for (const part of reel.parts) parts.push(await this.run.scenes.render(part, { name, warn: this.warn }));
      return { parts, steps: reel.steps };
    };
    const { parts, steps } = await (reel.isTogether
      ? this.inTurn(options, (own) =>
          this.run.isRedraw ? this.redraw(reel.parts, own.spool) : this.renderTogether(reel, own),
        )
      : reel.isDeck
        ? this.inTurn(options, inSequence)
        : inSequence());
    if (this.run.isRedraw && steps.some(({ type }) => type === "exec"))
      throw needsCapture('its "interactions" run a command');
    return { parts, take: await this.captureOne({ ...reel, steps }, { ...options, parts }) };
  }

  /** `steps` are those that the reel itself must still perform. */
  private async renderTogether(
    reel: ReelScene,
    options: CaptureOptions,
  ): Promise<{ parts: Renderer[]; steps: Step[] }> {
    const { services, spool, signal, secrets, warn } = options;
    const [parts, masked] = [[] as Renderer[], [] as Take[]];
    for (const part of reel.parts) await checkLimits(part, () => services.typeface(part, warn));
    const { takes, steps } = await captureTogether(this.run.toCapture?.(reel) ?? reel, options);
    for (const [index, scene] of reel.parts.entries()) {
      await this.run.afterCapture(scene, warn);
      const [take, typeface] = [takes[index] as Take, await services.typeface(scene, warn)];
      parts.push(
        await renderMasked({ scene, take, spool, typeface, signal }, secrets, warn, (own) => masked.push(own)),
      );
    }
    this.keep({ takes: masked, steps }, spool);
    return { parts, steps };
  }
}
