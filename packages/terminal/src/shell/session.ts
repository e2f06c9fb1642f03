/// <reference path="./node-pty.d.ts" />
import { randomBytes } from "node:crypto";
import { readSync, statSync, writeSync } from "node:fs";
import { StringDecoder } from "node:string_decoder";
import { Emulator, type EmulatorOptions } from "@teasr/cells";
import type { Size } from "@teasr/encoder/frame";
import { awaitsTerminal, CAN_SEE_REST, PTY, restOf, unlessLate } from "@teasr/system";
import type { IMarker } from "@xterm/headless";
import type { Pty } from "node-pty";
import { type Program, planLaunch, type ShellKind } from "./launch.ts";
import { ShellTranscript } from "./transcript.ts";

const MARK_CODE = 7770;
const MARKS = new RegExp(`\x1b\\]${MARK_CODE};[^\x07]*\x07`, "g");
const MOST_READS = 8;

export type SessionOptions = Omit<EmulatorOptions, "cell"> & Program & { cwd: string; cell?: Promise<Size> };

/** A program in a PTY, with its screen and what its shell has said about itself. */
export class Session {
  readonly transcript: ShellTranscript;
  /** Called after each piece of output or news from the shell. */
  readonly listeners = new Set<(output: string) => void>();
  /** Resolves when the PTY's own process has gone. */
  readonly ended: Promise<void>;
  /** `more` is the prompt for the rest of an unfinished command. */
  state: "starting" | "prompt" | "more" | "running" = "starting";
  /** Where the last prompt began. It is 0 unless the output before it had no line end. */
  promptColumn = 0;
  /** How many prompts have been shown, and the status of the command before the last. */
  prompts = 0;
  status: number | undefined;
  /** When the shell last announced a prompt, which it may yet have to draw. */
  promptAt = 0;
  exitStatus: number | undefined;
  shellPid: number | undefined;
  /** How many pieces of output have come, and when the last did. */
  outputs = 0;
  outputAt = 0;
  /** How many pieces of input have gone, the terminal's own replies included. */
  writes = 0;
  private readonly decoder = new StringDecoder();
  private readonly scratch = Buffer.allocUnsafe(65_536);
  private promptRow: IMarker | undefined;
  private isMuted = false;
  /** What is yet to come of the echo of the line that released the program. */
  private ownEcho = "";
  /** Whether input has had to queue, after which all of it does, to keep its order. */
  private hasBacklog = false;
  private hasEnded = false;

  static async open(options: SessionOptions): Promise<Session> {
    if (!statSync(options.cwd, { throwIfNoEntry: false })?.isDirectory()) {
      throw new Error(`the folder ${options.cwd} does not exist. Check "cwd", which is relative to the config.`);
    }
    const secret = randomBytes(6).toString("hex");
    const { file, args, env, kind } = planLaunch(options, `${MARK_CODE};${secret}`);
    const [{ spawn }, emulator, cell] = await Promise.all([
      import("node-pty"),
      Emulator.create({ ...options, cell: undefined }),
      options.cell,
    ]);
    if (cell) emulator.images.cell = cell;
    const { cols, rows, cwd } = options;
    const pty = spawn(file, args, {
      name: env.TERM ?? "xterm-256color",
      cols,
      rows,
      cwd,
      env,
      ...(PTY.isPosix && { encoding: null }),
    });
    const session = new Session(pty, emulator, kind, secret);
    if (PTY.isPosix) session.release();
    if (options.command === undefined ? kind === "other" : options.setup.length === 0) session.state = "running";
    return session;
  }

  private constructor(
    private readonly pty: Pty,
    readonly emulator: Emulator,
    readonly kind: ShellKind,
    secret: string,
  ) {
    this.transcript = new ShellTranscript(emulator);
    emulator.onReply = (data) => this.write(data);
    emulator.terminal.parser.registerOscHandler(MARK_CODE, (body) => {
      const [sender, ...words] = body.split(";");
      if (sender === secret) this.onMark(words);
      return true;
    });
    pty.onData((data) => this.receive(data));
    this.ended = new Promise((resolve) => pty.onExit(() => resolve()));
    pty.onExit(({ exitCode, signal }) => {
      this.hasEnded = true;
      this.exitStatus ??= signal ? 128 + signal : exitCode;
      for (const listener of this.listeners) listener("");
    });
  }

  get pid(): number {
    return this.pty.pid;
  }

  /** Windows gives the process its id only once the console has connected, which is before any output. */
  whenStarted(tell: (pid: number) => void): void {
    let isTold = false;
    const look = (): void => {
      if (isTold || !this.pid) return;
      isTold = true;
      tell(this.pid);
    };
    look();
    if (!isTold) this.pty.onData(look);
  }

  get ptyPath(): string | undefined {
    return this.pty.ptsName;
  }

  get isAtPrompt(): boolean {
    return this.state === "prompt" && this.exitStatus === undefined;
  }

  /** Whether the shell has run its hooks, drawn its prompt and waits for a key. Undefined where that cannot be known. */
  get isShellAsleep(): boolean | undefined {
    const { shellPid: pid } = this;
    if (pid === undefined || !CAN_SEE_REST) return undefined;
    if (restOf(pid).isBusy) return false;
    // PowerShell reads keys on another thread, and its line editor starts by asking where the cursor is.
    return this.kind === "powershell"
      ? performance.now() - Math.max(this.outputAt, this.promptAt) >= PTY.lagMs
      : awaitsTerminal(pid);
  }

  /**
   * Sends input as a user's. `data` is its classic form, and `bytes` the form that the program asked for. Returns the
   * command line that it submits to the shell, if it does.
   */
  send(data: string, bytes = data): string | undefined {
    const isToShell = this.state === "prompt" || this.state === "more";
    const line = this.transcript.noteInput(data, isToShell);
    // biome-ignore lint/suspicious/noControlCharactersInRegex: Ctrl-O runs the line too
    if (isToShell && /[\r\n\x0f]/.test(data)) this.state = "running";
    this.emulator.terminal.scrollToBottom();
    this.write(bytes);
    return isToShell ? line : undefined;
  }

  /** Sends input whose echo does not show. Output stays hidden until the returned function is called. */
  sendUnseen(data: string): () => void {
    this.isMuted = true;
    this.write(data);
    return () => {
      this.isMuted = false;
    };
  }

  /**
   * Takes in all that has been written to the terminal so far: on Linux, a read that finds nothing has first made the
   * kernel hand over what it held. False if there was more than could be read at once.
   */
  drain(): boolean {
    const { fd } = this.pty;
    for (let reads = 0; fd !== undefined && !this.hasEnded && reads < MOST_READS; reads++) {
      let length = 0;
      try {
        length = readSync(fd, this.scratch);
      } catch {
        return true;
      }
      if (length === 0) return true;
      this.receive(this.scratch.subarray(0, length));
    }
    return fd === undefined || this.hasEnded;
  }

  /** Clears all that stands above the prompt, without the shell's help. */
  clearAbovePrompt(): void {
    const { buffer } = this.emulator;
    const rows = Math.min(
      buffer.cursorY,
      (this.promptRow?.isDisposed === false ? this.promptRow.line : 0) - buffer.baseY,
    );
    this.emulator.write(`${rows > 0 ? `\x1b[${rows}S\x1b[${rows}A` : ""}\x1b[3J`);
  }

  resize(cols: number, rows: number): void {
    this.emulator.terminal.resize(cols, rows);
    if (!this.hasEnded) this.pty.resize(cols, rows, this.emulator.images.size);
  }

  /** Lets go of the PTY. Elsewhere than on Windows, its processes are their owner's to end. */
  async close(): Promise<void> {
    this.listeners.clear();
    this.isMuted = true;
    if (PTY.isPosix || this.hasEnded) return;
    // node-pty ends them through a helper, which fails aloud if `taskkill` has been there first.
    this.pty.kill();
    await unlessLate(6000, this.ended);
  }

  /** A PTY can be given its size in pixels only once it is open, so the program is held back until then. */
  private release(): void {
    const { cols, rows } = this.emulator.terminal;
    this.resize(cols, rows);
    this.ownEcho = "\r\n";
    this.write("\n");
  }

  private receive(bytes: string | Buffer): void {
    let data = typeof bytes === "string" ? bytes : this.decoder.write(bytes);
    for (; this.ownEcho && data; this.ownEcho = this.ownEcho.slice(1))
      if (data[0] === this.ownEcho[0]) data = data.slice(1);
    const output = this.isMuted ? "" : data.replace(MARKS, "");
    if (output) {
      this.outputs++;
      this.outputAt = performance.now();
      this.transcript.noteOutput(output);
    }
    this.emulator.write(this.isMuted ? (data.match(MARKS)?.join("") ?? "") : data);
    for (const listener of this.listeners) listener(output);
  }

  private write(data: string | Buffer): void {
    this.writes++;
    if (this.exitStatus !== undefined) return;
    // node-pty writes from another thread. On a busy machine, a program would seem at rest with its input still here.
    const bytes = Buffer.from(data);
    const written = this.hasBacklog ? 0 : this.writeNow(bytes);
    this.hasBacklog = written < bytes.length || this.hasBacklog;
    if (this.hasBacklog) this.pty.write(written ? bytes.subarray(written) : data);
  }

  private writeNow(bytes: Buffer): number {
    try {
      return this.pty.fd === undefined || this.hasEnded ? 0 : writeSync(this.pty.fd, bytes);
    } catch {
      return 0;
    }
  }

  private onMark([name, status, pid]: string[]): void {
    if (name === "exit") this.exitStatus = Number(status);
    if (name === "prompt" || name === "more") this.promptAt = performance.now();
    if (name === "more") this.state = "more";
    if (name === "begin") {
      this.state = "running";
      this.emulator.write("\x1b[0m\x1b[H\x1b[2J\x1b[3J");
    }
    if (name !== "prompt") return;
    this.state = "prompt";
    this.prompts++;
    // A program that was killed has left its way of reading keys behind.
    this.emulator.kittyKeyboard.reset();
    this.status = status ? Number(status) : undefined;
    this.shellPid = pid ? Number(pid) : undefined;
    this.promptColumn = this.emulator.buffer.cursorX;
    this.promptRow?.dispose();
    this.promptRow = this.emulator.terminal.registerMarker();
    this.transcript.notePrompt();
  }
}
