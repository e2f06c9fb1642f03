import { basename, extname } from "node:path";
import { decodeKeys } from "@teasr/cells";
import type { Overrides, Table, TerminalScene } from "@teasr/config";
import { configOf, FORMAT_NAMES, formatName, parseSteps, TUTORIAL_FORMATS, writeToml } from "@teasr/config";
import { catalog, Drafts, Services, writeOutputs } from "@teasr/core";
import type { Screen, TerminalOptions, TerminalStatus } from "@teasr/core/api";
import { encodeStill } from "@teasr/encoder";
import { Renderer, renderMasked } from "@teasr/render";
import { abortable, foregroundGroup, messageOf, send, signalNamed, withLog } from "@teasr/system";
import { createContext, Director, Recorder, Secrets, Spool } from "@teasr/take";
import type { Session } from "@teasr/terminal";
import { TerminalCapturer } from "@teasr/terminal";
import { SerialQueue } from "../serial-queue.ts";
import { TerminalReader } from "./reader.ts";
import { withoutRef } from "./refs.ts";
import { TerminalScript } from "./script.ts";

const OPENING_MS = 30_000;
const MOST_HISTORY_BYTES = 32e6;

export interface LivePlace extends Pick<Overrides, "confine"> {
  /** What `cwd` is relative to. */
  folder: string;
  /** Shared with other terminals. Left out, it has its own. */
  services?: Services;
  /** In place of this process's own. */
  environment?: NodeJS.ProcessEnv;
}

/** The terminal capturer, with its steps arriving one at a time. */
export class LiveTerminal {
  readonly reader: TerminalReader;
  labels: string[] = [];
  private readonly script: TerminalScript;
  private readonly director: Director;
  private readonly closing: AbortSignal;
  private readonly queue: SerialQueue;
  private lastDetails: Screen | undefined;
  private wasWaiting = false;
  private typedAt = performance.now();

  static async open(options: TerminalOptions, place: LivePlace): Promise<LiveTerminal> {
    const written = { type: "terminal", name: "session", cols: 80, rows: 24, ...JSON.parse(JSON.stringify(options)) };
    const config = await configOf({ scenes: [{ ...written, formats: ["gif", "png"] }] }, place.folder, catalog, {
      confine: place.confine,
    });
    return LiveTerminal.of(
      { ...(config.scenes[0] as TerminalScene), environment: place.environment, isLive: true },
      place,
      written,
    );
  }

  /** A scene's terminal, with none of its steps taken. */
  static async of(scene: TerminalScene, place: LivePlace, written: Table = {}): Promise<LiveTerminal> {
    const { services = new Services(() => {}) } = place;
    const closing = new AbortController();
    const recorder = new Recorder(new Spool(services.owner.tempPath("take")), true);
    const quiet = (): void => {};
    const context = createContext({
      owner: services.owner,
      recorder,
      secrets: new Secrets(scene.redact),
      signal: closing.signal,
      warn: quiet,
      note: quiet,
      refusesSkips: true,
      allow: quiet,
    });
    if (!place.services) context.defer(() => services.close());
    context.defer(() => recorder.spool.close());
    const close = (): Promise<void> => {
      closing.abort(new Error("the terminal has been closed"));
      return context.close();
    };
    try {
      const typeface = services.typeface(scene, quiet);
      const terminal = new LiveTerminal(
        written,
        await TerminalCapturer.open(scene, context, typeface),
        { ...place, services },
        close,
      );
      await abortable(terminal.capturer.start(), AbortSignal.timeout(OPENING_MS));
      terminal.capturer.parts.sampler.isIdle = true;
      return terminal;
    } catch (error) {
      await close();
      throw error;
    }
  }

  private constructor(
    private readonly written: Table,
    private readonly capturer: TerminalCapturer,
    private readonly place: LivePlace & { services: Services },
    readonly close: () => Promise<void>,
  ) {
    const { parts } = capturer;
    this.closing = parts.context.signal;
    this.queue = new SerialQueue(this.closing);
    this.reader = new TerminalReader(parts);
    this.script = new TerminalScript(parts, this.reader);
    this.director = new Director(parts.scene, capturer, parts.context);
  }

  get session(): Session {
    return this.capturer.parts.session;
  }

  /** The refs in it stay valid until the next call. */
  details(): Screen {
    this.lastDetails = this.reader.details();
    return this.lastDetails;
  }

  /** Takes steps as a config has them. None is taken unless all are well formed. */
  async send(sent: Table[], signal?: AbortSignal): Promise<void> {
    const written = sent.map((step) => withoutRef(step, this.lastDetails, this.reader));
    const { steps, secrets } = parseSteps(written, this.place.folder, catalog);
    for (const secret of secrets) this.capturer.parts.context.secrets.add(secret);
    for (const [index, step] of steps.entries()) {
      if (step.type === "run" || step.type === "type")
        this.capturer.parts.context.secrets.expectTyping(step.type === "run" ? step.command : step.text);
      await this.perform(written[index] as Table, () => this.director.perform(step), signal);
    }
  }

  async typeSecret(text: string): Promise<void> {
    const [, secret = "", enter] = /^(.*?)(\n?)$/s.exec(text) ?? [];
    this.capturer.parts.context.secrets.add(secret);
    await this.perform({ type: "type", text: this.script.nextSecret() }, () =>
      this.capturer.keyboard.type({ text: secret, speed: 0 }),
    );
    if (enter) await this.send([{ type: "key", key: "enter" }]);
  }

  async write(data: string): Promise<void> {
    for (const piece of decodeKeys(data)) {
      const step =
        "key" in piece
          ? { type: "key", key: piece.key }
          : { type: "type", text: "text" in piece ? piece.text : piece.other };
      await this.perform(step, () => this.capturer.keyboard.press(piece.bytes, 50));
    }
  }

  /** Passes on what a person typed, at once. Mouse reports and their own terminal's answers are not written down. */
  forward(data: string): void {
    for (const piece of decodeKeys(data)) {
      if (!("other" in piece)) {
        this.script.add(
          "key" in piece ? { type: "key", key: piece.key } : { type: "type", text: piece.text },
          performance.now() - Math.max(this.typedAt, this.session.outputAt),
        );
        this.typedAt = performance.now();
      }
      this.session.send(piece.bytes);
    }
  }

  signal(name: string): void {
    const signal = signalNamed(name);
    const { session } = this;
    if (session.exitStatus !== undefined) throw new Error("the program has already ended");
    const foreground = foregroundGroup(session.pid);
    for (const { pid, group } of this.capturer.parts.activity.families[0]?.members() ?? [])
      if (group === foreground && pid !== session.pid) send(pid, signal);
    // Only these two have a key, and so can be replayed.
    const key = { SIGINT: "ctrl+c", SIGTSTP: "ctrl+z" }[signal as string];
    if (key) this.script.add({ type: "key", key });
  }

  status(): TerminalStatus {
    const { exitStatus = null, status = null, isAtPrompt, emulator } = this.session;
    const { cols, rows } = emulator.terminal;
    return {
      name: String(this.written.name),
      labels: this.labels,
      cols,
      rows,
      running: exitStatus === null,
      at_prompt: isAtPrompt,
      exit_status: exitStatus,
      last_status: status,
    };
  }

  screenshot(): Promise<Uint8Array> {
    return this.queue.run(async () => {
      const { scene, context } = this.capturer.parts;
      const { spool } = context.recorder;
      const typeface = await this.place.services.typeface(scene, context.warn);
      const renderer = await Renderer.open({
        scene,
        spool,
        typeface,
        take: context.recorder.take(),
        signal: context.signal,
      });
      return encodeStill("png", await renderer.still(spool.store({ screen: this.reader.screen() })), {
        matte: renderer.matte,
      });
    });
  }

  /** Writes what has happened, in the format that the path's ending names. */
  async save(path: string, cancel?: AbortSignal): Promise<void> {
    const { scene, context } = this.capturer.parts;
    const { warn, recorder, secrets } = context;
    const signal = cancel ? AbortSignal.any([this.closing, cancel]) : this.closing;
    const { services } = this.place;
    const formats = FORMAT_NAMES.filter((name) => name !== "frames" && !TUTORIAL_FORMATS.includes(name));
    const format = formats.find((name) => name === formatName(extname(path)));
    if (!format) throw new Error(`${basename(path)} must end in one of ${formats.join(", ")}`);
    const output = { format, path, film: !["png", "jpg", "txt"].includes(format) };
    const drafts = new Drafts(services.owner);
    await this.queue
      .run(async () => {
        const [take, typeface] = [await this.director.take(), await services.typeface(scene, warn)];
        const renderer = await renderMasked({ scene, take, typeface, spool: recorder.spool, signal }, secrets, warn);
        await writeOutputs([output], {
          renderer,
          drafts,
          services,
          videoTool: services.videoTool,
          openJudge: services.openJudge,
          note: () => {},
          signal,
          warn,
          onProgress: () => {},
        });
        drafts.commit();
      })
      .finally(() => drafts.discard());
  }

  /** A `[[scenes]]` block that replays what was sent. `edit` has the last word on its steps. */
  async toScene(edit = (steps: Table[]): Table[] => steps): Promise<string> {
    const { secrets } = this.capturer.parts.context;
    const toml = await this.queue.run(async () =>
      writeToml({ scenes: [{ ...this.written, formats: ["gif", "png"], interactions: edit(this.script.all()) }] }),
    );
    return secrets.mask(toml);
  }

  private perform(written: Table, work: () => Promise<void>, signal?: AbortSignal): Promise<void> {
    return this.queue.run(async () => {
      signal?.throwIfAborted();
      const { sampler, context, scene } = this.capturer.parts;
      const { recorder } = context;
      if (recorder.spool.size > MOST_HISTORY_BYTES) recorder.startOver(new Spool(context.owner.tempPath("take")));
      sampler.isIdle = false;
      // The film leaves out the time between calls, except for a short pause to show the last command's result.
      sampler.sample();
      if (written.type !== "wait-for" && this.wasWaiting) recorder.now += 5 * scene.timing.frameDuration;
      this.wasWaiting = written.type === "wait-for" || written.type === "run";
      this.script.add(written);
      // A call that is cancelled gives up its step, and leaves the terminal open.
      context.signal = signal ? AbortSignal.any([this.closing, signal]) : this.closing;
      try {
        await work();
      } catch (error) {
        this.script.retract();
        sampler.release(false);
        throw new Error(
          context.secrets.maskMessage(withLog(messageOf(error), context.signal.aborted ? "" : this.reader.text())),
        );
      } finally {
        [sampler.isIdle, context.signal] = [true, this.closing];
      }
    });
  }
}
