import { realpathSync, statSync } from "node:fs";
import { basename, dirname, join, relative, sep } from "node:path";
import {
  type ColorScheme,
  type Deck,
  isWithin,
  loadDeck,
  runsCommands,
  type Scene,
  type TerminalScene,
  withParts,
} from "@teasr/config";
import { catalog, Runner, Services } from "@teasr/core";
import { digest } from "@teasr/freshness";
import { messageOf } from "@teasr/system";
import { Secrets } from "@teasr/take";
import { SerialQueue } from "../serial-queue.ts";
import { mirror } from "../terminal/follow.ts";
import { FilmBlock } from "./film-block.ts";
import type { BlockView, DeckView, PresenterEvent } from "./state.ts";
import { TerminalBlock } from "./terminal-block.ts";

type Block = TerminalBlock | FilmBlock;
type Listener = { send(event: PresenterEvent): void; signal: AbortSignal; mirrored: WeakSet<object> };

/**
 * A deck that is shown live: its slides as pages, and its blocks as terminals and films. All its windows stay in step.
 */
export class Presenter {
  private readonly runner: Runner;
  /** For terminals and diagrams, which must not wait for a capture. */
  private readonly services = new Services(() => {});
  private readonly queue: SerialQueue;
  private readonly listeners = new Set<Listener>();
  private readonly blocks = new Map<string, Block>();
  private readonly scenes = new Map<string, { deck: Deck; scene: Scene }>();
  private decks = new Map<ColorScheme, Deck>();
  private pages = new Map<string, Promise<string>>();
  private index = 0;
  private revision = 0;
  private problem = "";

  constructor(
    private readonly source: { path: string; config?: string },
    signal: AbortSignal,
    private readonly warn: (message: string) => void,
  ) {
    this.runner = new Runner({ signal, ongoing: "teasr present" });
    this.queue = new SerialQueue(signal);
  }

  /** The files that it is read from. */
  get inputs(): string[] {
    const { config, reel } = this.deck("light");
    return [...new Set([config.path, ...withParts(reel).flatMap(({ inputs }) => inputs)])];
  }

  /**
   * Reads the deck. If that fails, the last good one stays, and the page shows the error. `changed` lists edited files.
   */
  async load(changed: string[] = []): Promise<void> {
    const { path, config } = this.source;
    try {
      const schemes = ["light", "dark"] as const;
      this.decks = new Map(
        await Promise.all(schemes.map(async (one) => [one, await loadDeck(path, config, one, catalog)] as const)),
      );
    } catch (error) {
      this.problem = messageOf(error);
      this.tell({ type: "problem", text: this.problem });
      throw error;
    }
    [this.pages, this.problem] = [new Map(), ""];
    this.revision++;
    for (const warning of this.deck("light").reel.warnings) this.warn(warning);
    this.scenes.clear();
    for (const deck of this.decks.values())
      for (const { key, scene } of keyed(deck).flat()) this.scenes.set(key, { deck, scene });
    for (const [key, block] of this.blocks) {
      const isOld =
        block instanceof FilmBlock && this.scenes.get(key)?.scene.inputs.some((one) => changed.includes(one));
      if (this.scenes.has(key) && !isOld) continue;
      this.blocks.delete(key);
      this.tell({ type: "block", key, state: { status: "idle" } });
      await block.close();
    }
    this.tell({ type: "reload" });
  }

  /** Also starts to capture the films that run no command. */
  async view(scheme: ColorScheme): Promise<DeckView> {
    const { notesHtml } = await import("@teasr/file/slide");
    const deck = this.deck(scheme);
    const { reel, slides } = deck;
    const [blocks, secrets] = [keyed(deck), new Secrets(slides[0]?.page.redact ?? reel.redact)];
    for (const { key, scene, kind } of blocks.flat()) {
      const isNew = kind !== "run" && !this.blocks.has(key);
      if (isNew && !withParts(scene).some(runsCommands)) void this.film(key).capture(deck, scene);
    }
    const place = relative(this.root, realpathSync(this.source.path)).split(sep).map(encodeURIComponent).join("/");
    return {
      name: basename(this.source.path),
      scheme: reel.colorScheme,
      width: reel.viewport.width,
      height: reel.viewport.height,
      duration: slides[0]?.page.timing.outroHold ?? 0,
      slides: slides.map(({ page, notes, blocks: own }, index) => ({
        url: `project/${place}?slide=${index}&scheme=${scheme}&revision=${this.revision}`,
        title: secrets.mask(/(?<=^#+ +)\S.*|^\S.*(?=\n[-=]{3,})/m.exec(page.markdown ?? "")?.[0] ?? ""),
        digest: digest(secrets.mask([page.markdown?.trim(), ...own.map(({ body }) => body)].join())),
        notes: notesHtml(secrets.mask(notes)),
        blocks: (blocks[index] ?? []).map(
          ({ key, kind, scene }): BlockView =>
            kind === "run"
              ? {
                  kind: "terminal",
                  key,
                  commands: scene.steps.flatMap((step) =>
                    step.type === "run" ? [secrets.mask(step.command.trim())] : [],
                  ),
                  theme: scene.theme,
                }
              : { kind: "film", key },
        ),
      })),
    };
  }

  /** `fonts` is the address of the bundled fonts. */
  page(scheme: ColorScheme, index: number, fonts: string): Promise<string> | undefined {
    const [scene, key] = [this.deck(scheme).slides[index]?.page, `${scheme} ${index}`];
    if (!scene) return undefined;
    const { owner, browsers } = this.services;
    const context = { owner, secrets: new Secrets(scene.redact), warn: this.warn, note: () => {}, allow: () => {} };
    if (!this.pages.has(key))
      this.pages.set(
        key,
        import("@teasr/file/slide").then(({ slidePage }) => slidePage(scene, context, browsers, fonts)),
      );
    return this.pages.get(key);
  }

  /** A file of the project, or one beside the deck. Symbolic links that lead outside are refused. */
  file(name: string): string | undefined {
    const places = [this.root, dirname(this.source.path)].map((folder) => join(folder, name));
    const path = places.find((one) => statSync(one, { throwIfNoEntry: false })?.isFile());
    return path && isWithin(this.root, path) ? path : undefined;
  }

  filmPath(name: string): string | undefined {
    return [...this.blocks.values()].flatMap(
      (one) => (one instanceof FilmBlock && basename(one.path ?? "") === name && one.path) || [],
    )[0];
  }

  /** Tells a window how things stand, and then of each change. */
  listen(send: Listener["send"], signal: AbortSignal): void {
    const listener = { send, signal, mirrored: new WeakSet() };
    this.listeners.add(listener);
    signal.addEventListener("abort", () => this.listeners.delete(listener));
    send({ type: "slide", index: this.index });
    if (this.problem) send({ type: "problem", text: this.problem });
    for (const key of this.blocks.keys()) this.report(key, listener);
  }

  go(index: number): void {
    this.index = index;
    this.tell({ type: "slide", index });
  }

  /** Runs a terminal's commands, or plays a film. `isAgain` captures that anew. */
  async start(key: string, size: { cols: number; rows: number }, isAgain: boolean): Promise<void> {
    const { deck, scene } = this.scenes.get(key) ?? {};
    if (!deck || !scene) return;
    if (key.startsWith("run"))
      return this.block(key, (onChange) => new TerminalBlock(this.services, onChange)).run(
        scene as TerminalScene,
        size,
      );
    await this.film(key).capture(deck, scene, isAgain);
    this.tell({ type: "play", key });
  }

  type(key: string, data: string): void {
    const block = this.blocks.get(key);
    if (block instanceof TerminalBlock) block.type(data);
  }

  scroll(key: string, rows: number): void {
    const block = this.blocks.get(key);
    if (block instanceof TerminalBlock) block.scroll(rows);
  }

  async close(): Promise<void> {
    await Promise.all([...this.blocks.values()].map((block) => block.close()));
    await Promise.all([this.runner.close(), this.services.close()]);
  }

  private get root(): string {
    const [project, folder] = [this.deck("light").config.path, this.source.path].map((path) =>
      realpathSync(dirname(path)),
    ) as [string, string];
    return isWithin(project, folder) ? project : folder;
  }

  private deck(scheme: ColorScheme): Deck {
    return this.decks.get(scheme) as Deck;
  }

  private film(key: string): FilmBlock {
    return this.block(key, (onChange) => new FilmBlock(this.runner, this.queue, onChange));
  }

  private block<Kind extends Block>(key: string, create: (onChange: () => void) => Kind): Kind {
    const onChange = (): void => {
      const state = this.blocks.get(key)?.state;
      if (state?.status === "failed") this.warn(state.error);
      for (const listener of this.listeners) this.report(key, listener);
    };
    if (!this.blocks.has(key)) this.blocks.set(key, create(onChange));
    return this.blocks.get(key) as Kind;
  }

  private report(key: string, { send, signal, mirrored }: Listener): void {
    const block = this.blocks.get(key);
    if (block) send({ type: "block", key, state: block.state });
    if (!(block instanceof TerminalBlock) || !block.terminal || mirrored.has(block.terminal)) return;
    mirrored.add(block.terminal);
    mirror(
      block.terminal.reader,
      (text) => send({ type: "output", key, text }),
      AbortSignal.any([signal, block.signal]),
      { rowsBack: () => block.rowsBack },
    );
  }

  private tell(event: PresenterEvent): void {
    for (const { send } of this.listeners) send(event);
  }
}

/** Each slide's blocks, with keys that last as long as a block's text does, so that a save leaves it running. */
function keyed({ slides, reel, config }: Deck): (Deck["slides"][number]["blocks"][number] & { key: string })[][] {
  const counts = new Map<string, number>();
  return slides.map(({ blocks }) =>
    blocks.map((block) => {
      const { kind, body, scene } = block;
      const own = `${kind}-${digest(body, scene.redact, kind !== "run" && [reel.colorScheme, reel.script, config.servers])}`;
      counts.set(own, (counts.get(own) ?? 0) + 1);
      return { ...block, key: `${own}-${counts.get(own)}` };
    }),
  );
}
