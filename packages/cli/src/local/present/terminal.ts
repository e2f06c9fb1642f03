import "@xterm/xterm/css/xterm.css";
import type { BlockState, BlockView } from "@teasr/live/present-state";
import { UnicodeGraphemesAddon } from "@xterm/addon-unicode-graphemes";
import { Terminal } from "@xterm/xterm";
import { fill, h } from "../dom.ts";
import { ask } from "../link.ts";
import type { BlockWidget } from "./block.ts";

const COLORS = ["black", "red", "green", "yellow", "blue", "magenta", "cyan", "white"];
/** A cell of the bundled font, in ems. */
const CELL = { width: 0.6, height: 1.32 };
const ROWS_TO_A_SLIDE = 34;
/** A command may be a server, so autoplay waits for it only until it has been silent for the first, or has run for the second. */
const [SILENCE_MS, LONGEST_RUN_MS] = [3000, 60_000];

/** A `bash run` block: its commands until it is started, and then the terminal that runs them. */
export class TerminalWidget implements BlockWidget {
  readonly element: HTMLElement;
  private readonly screen = h("div", { class: "cells" });
  private readonly hint = h("p", { class: "hint" });
  private terminal: Terminal | undefined;
  private state: BlockState = { status: "idle" };
  private isStarting = false;
  private isRewound = false;
  private startedAt = 0;
  private writtenAt = 0;

  constructor(private readonly view: Extract<BlockView, { kind: "terminal" }>) {
    this.element = h("div", { class: "terminal-block" }, this.screen, this.hint);
    Object.assign(this.element.style, { background: view.theme.background, color: view.theme.foreground });
    for (const type of ["focusin", "focusout"])
      this.element.addEventListener(type, () => setTimeout(() => this.advise()));
    this.update(this.state);
  }

  get isPending(): boolean {
    return (this.state.status === "idle" || this.isRewound) && !this.isStarting;
  }

  get isBusy(): boolean {
    const now = performance.now();
    const isLively = now - this.writtenAt < SILENCE_MS && now - this.startedAt < LONGEST_RUN_MS;
    return (this.state.status === "running" && isLively) || this.isStarting;
  }

  update(state: BlockState): void {
    const isSame = "run" in state && "run" in this.state && state.run === this.state.run;
    [this.state, this.isStarting] = [state, false];
    if (!isSame) {
      this.terminal?.dispose();
      this.startedAt = this.writtenAt = performance.now();
      this.terminal = "run" in state ? this.create(state.cols, state.rows) : undefined;
      const lines = this.view.commands.map((command) => `$ ${command.replaceAll("\n", "\n> ")}`);
      fill(this.screen, !this.terminal && h("pre", {}, state.status === "failed" ? state.error : lines.join("\n")));
      this.fit();
    }
    this.advise();
  }

  write(text: string): void {
    this.writtenAt = performance.now();
    this.terminal?.write(text);
  }

  start(isAgain: boolean): void {
    // A fresh start ends the shell, and whatever the speaker has open in it.
    if (!isAgain && !this.isPending && this.state.status !== "failed") return;
    const [size, { clientWidth, clientHeight }] = [this.fontSize, this.screen];
    const count = (room: number, cell: number): number => Math.max(2, Math.min(500, Math.floor(room / (cell * size))));
    [this.isStarting, this.isRewound] = [true, false];
    void ask("start", {
      key: this.view.key,
      again: isAgain,
      cols: count(clientWidth, CELL.width),
      rows: count(clientHeight, CELL.height),
    });
  }

  /** False if it has no terminal yet. */
  focus(): boolean {
    this.terminal?.focus();
    return this.terminal !== undefined;
  }

  /** The terminal keeps its columns and rows, and its font follows the window. */
  fit(): void {
    const { terminal, screen } = this;
    if (!screen.clientHeight) return;
    screen.style.fontSize = `${this.fontSize}px`;
    if (!terminal) return;
    if (!terminal.element) terminal.open(screen);
    const drawn = terminal.element?.querySelector<HTMLElement>(".xterm-screen");
    const fits = (): boolean =>
      !drawn || (drawn.offsetWidth <= screen.clientWidth + 1 && drawn.offsetHeight <= screen.clientHeight + 4);
    let size = Math.min(
      screen.clientWidth / terminal.cols / CELL.width,
      screen.clientHeight / terminal.rows / CELL.height,
    );
    do {
      terminal.options.fontSize = size;
      size -= 0.25;
    } while (size > 4 && !fits());
  }

  leave(): void {
    this.terminal?.blur();
  }

  rewind(): void {
    this.isRewound = true;
  }

  private get fontSize(): number {
    return (this.element.closest(".stage")?.clientHeight ?? 720) / ROWS_TO_A_SLIDE;
  }

  private create(cols: number, rows: number): Terminal {
    const { key, theme } = this.view;
    const names = [...COLORS, ...COLORS.map((name) => `bright${name.charAt(0).toUpperCase()}${name.slice(1)}`)];
    const terminal = new Terminal({
      cols,
      rows,
      scrollback: 0,
      fontFamily: "teasr-mono, teasr-icons, monospace",
      drawBoldTextInBrightColors: false,
      allowProposedApi: true,
      theme: { ...theme, ...Object.fromEntries(names.map((name, index) => [name, theme.ansi[index]])) },
    });
    terminal.loadAddon(new UnicodeGraphemesAddon());
    terminal.onData((data) => void ask("type", { key, data }));
    terminal.attachCustomKeyEventHandler((event) => {
      const isLeaving = (event.ctrlKey && event.key === "]") || (event.shiftKey && event.key === "Escape");
      const pages = event.shiftKey ? { PageUp: -1, PageDown: 1 }[event.key] : undefined;
      if (!isLeaving && !pages) return true;
      // Chrome would open its task manager.
      event.preventDefault();
      if (isLeaving) terminal.blur();
      else if (pages && event.type === "keydown") void ask("scroll", { key, rows: pages * (rows - 1) });
      return false;
    });
    // teasr keeps the scrollback, since it sends only masked screens.
    let travel = 0;
    terminal.attachCustomWheelEventHandler(({ deltaY, deltaMode }) => {
      if (terminal.modes.mouseTrackingMode !== "none") return true;
      travel += deltaMode === WheelEvent.DOM_DELTA_PIXEL ? deltaY / (CELL.height * this.fontSize) : deltaY;
      const whole = Math.trunc(travel);
      travel -= whole;
      if (whole) void ask("scroll", { key, rows: whole });
      return false;
    });
    return terminal;
  }

  private advise(): void {
    const isTyping = this.element.contains(document.activeElement);
    const [key, what] = isTyping
      ? ["Shift Esc", "back to the slides"]
      : this.terminal
        ? ["T", "type here"]
        : ["Enter", "run"];
    fill(this.hint, h("kbd", {}, key), ` ${what}`);
  }
}
