import { stripVTControlCharacters } from "node:util";
import type { Screen } from "@teasr/cells";
import {
  ansiBetween,
  cellsOf,
  Flag,
  findBoxes,
  findControls,
  findText,
  inkOf,
  SCROLLBACK,
  screenText,
  themeOf,
} from "@teasr/cells";
import type { Table } from "@teasr/config";
import { maskScreen } from "@teasr/take";
import type { Rig } from "@teasr/terminal";
import type { Screen as ScreenDetails } from "../api.ts";

const MOST_UNREAD = 1 << 20;
/** A line that has not been ended, such as a question, is passed on after this much silence. */
const UNENDED_MS = 200;
const MIRROR_MS = 16;

export type News = { event: "output"; text: string } | { event: "prompt" | "exit"; status: number | null };

/** What a live terminal shows, in each form, and always masked. */
export class Reader {
  private unread: string[] = [];
  private length = 0;
  /** The boxes and controls of the last details. */
  private known: (ScreenDetails["boxes"] | ScreenDetails["controls"])[number][] = [];

  constructor(private readonly rig: Rig) {
    rig.session.listeners.add((output) => {
      this.unread.push(output);
      this.length += output.length;
      if (this.length < 2 * MOST_UNREAD) return;
      this.unread = [this.unread.join("").slice(-MOST_UNREAD)];
      this.length = MOST_UNREAD;
    });
  }

  screen(mostRows?: number): Screen {
    return maskScreen(this.rig.screen(mostRows), this.rig.context.secrets);
  }

  text(): string {
    return screenText(this.screen());
  }

  scrollback(): string {
    return screenText(this.screen(SCROLLBACK + this.rig.session.emulator.terminal.rows));
  }

  takeOutput(): string {
    const text = this.plain(this.unread.join(""));
    [this.unread, this.length] = [[], 0];
    return text;
  }

  /** Whether the program has shown it since the last input. The echo of that does not count. */
  hasShown(text: string): boolean {
    const { transcript } = this.rig.session;
    return transcript.shownText().includes(text) || transcript.output.includes(text);
  }

  /** Tells of the unread output, and then of all that happens, until the returned function is called. */
  follow(hear: (news: News) => void): () => void {
    const { session, context } = this.rig;
    let [pending, { prompts }, hasEnded] = [this.unread.join(""), session, false];
    const pass = (end = pending.length): void => {
      const text = this.plain(pending.slice(0, end));
      pending = pending.slice(end);
      if (text) hear({ event: "output", text });
    };
    // Half of a secret cannot be known for one.
    const timer = setTimeout(() => context.secrets.isActive || pass(), UNENDED_MS);
    const listen = (output: string): void => {
      pending += output;
      const [isPrompt, isEnd] = [session.prompts > prompts, session.exitStatus !== undefined && !hasEnded];
      pass(isEnd || pending.length > MOST_UNREAD ? undefined : pending.lastIndexOf("\n") + 1);
      timer.refresh();
      [prompts, hasEnded] = [session.prompts, hasEnded || isEnd];
      if (isPrompt) hear({ event: "prompt", status: session.status ?? null });
      if (isEnd) hear({ event: "exit", status: session.exitStatus ?? null });
    };
    session.listeners.add(listen);
    listen("");
    return () => {
      session.listeners.delete(listen);
      clearTimeout(timer);
      pass();
    };
  }

  /**
   * Draws the screen on another terminal until `signal` aborts. It sends screens and not raw output, so that secrets stay
   * masked and only one terminal answers the program's questions.
   */
  mirror(write: (text: string) => void, signal: AbortSignal, isReady = (): boolean => true): void {
    const { session } = this.rig;
    let [last, shownAt, modes] = [undefined as Screen | undefined, -1, ""];
    const draw = (): void => {
      if (session.outputs === shownAt || !isReady()) return;
      const [screen, { inputModes }] = [this.screen(), session.emulator];
      const isResized = last?.cols !== screen.cols || last.lines.length !== screen.lines.length;
      write(ansiBetween(isResized ? undefined : last, screen) + (inputModes === modes ? "" : inputModes));
      [last, shownAt, modes] = [screen, session.outputs, inputModes];
    };
    const timer = setInterval(draw, MIRROR_MS);
    signal.addEventListener("abort", () => {
      clearInterval(timer);
      draw();
    });
  }

  /** A click or a hover with its reference turned into text or a place, which can be replayed. */
  withoutRef(step: Table): Table {
    const { ref, text, ...rest } = step;
    const isRef = (name: unknown): boolean => this.known.some((one) => one.ref === name);
    const name = ref ?? (isRef(text) && !findText(this.screen(), String(text)) ? text : undefined);
    if (name === undefined || !["click", "hover"].includes(String(step.type))) return step;
    const { known } = this;
    const target = known.find((one) => one.ref === name);
    if (!target)
      throw new Error(`no box or control has the ref ${JSON.stringify(name)}. Read the screen as JSON first.`);
    const { boxes, controls } = this.details();
    this.known = known;
    const { x, y, width } = target;
    // A mark may have been ticked since.
    const label = (one: typeof target): string =>
      "title" in one ? one.title : one.text.replace(/^([[(].[\])]|[^\p{L}[<])/u, "").trim();
    if (![...boxes, ...controls].some((one) => one.x === x && one.y === y && label(one) === label(target)))
      throw new Error(`what had the ref "${name}" is no longer there. Read the screen again.`);
    const found = "kind" in target && label(target) ? findText(this.screen(), label(target)) : undefined;
    if (found && found.y === y - 1 && found.x >= x - 1 && found.x < x - 1 + width)
      return { ...rest, text: label(target) };
    return {
      ...rest,
      x: x + Math.floor((width - 1) / 2),
      y: y + ("height" in target ? Math.floor((target.height - 1) / 2) : 0),
    };
  }

  details(): ScreenDetails {
    const screen = this.screen();
    const { cols, cursor, title = null } = screen;
    const theme = themeOf(screen, this.rig.scene.theme);
    const lines = screen.lines.map((line) => {
      let x = 1;
      const spans = line.spans.map((span) => {
        const { fg, bg } = inkOf(span, theme);
        const styles = [
          ...Object.entries(Flag).flatMap(([name, bit]) => (span.flags & bit ? [name] : [])),
          ...(span.underline ? ["underline"] : []),
        ];
        x += span.cells.length;
        return { x: x - span.cells.length, text: span.cells.join(""), fg, bg, styles };
      });
      return { text: cellsOf(line).join("").trimEnd(), spans };
    });
    const numbered = <Found extends { x: number; y: number }>(
      all: Found[],
      letter: string,
    ): (Found & { ref: string })[] =>
      all.map((one, index) => ({ ref: `${letter}${index + 1}`, ...one, x: one.x + 1, y: one.y + 1 }));
    const [boxes, controls] = [numbered(findBoxes(screen), "b"), numbered(findControls(screen), "c")];
    this.known = [...boxes, ...controls];
    return {
      cols,
      rows: lines.length,
      title,
      cursor: cursor ? { x: cursor.x + 1, y: cursor.y + 1 } : null,
      lines,
      boxes,
      controls,
    };
  }

  private plain(output: string): string {
    return this.rig.context.secrets.mask(stripVTControlCharacters(output).replace(/\r+\n/g, "\n"));
  }
}
