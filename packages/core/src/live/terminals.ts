import type { TerminalOptions, TerminalStatus } from "../api.ts";
import { Services } from "../run/services.ts";
import type { LivePlace } from "./terminal.ts";
import { LiveTerminal } from "./terminal.ts";

const MOST_TERMINALS = 32;
const IDLE_EXPIRY_MS = 30 * 60_000;

/** The live terminals of one server, by name. */
export class Terminals {
  private readonly services = new Services(() => {});
  private readonly entries = new Map<string, { terminal?: LiveTerminal; expiry?: NodeJS.Timeout }>();
  private count = 0;

  constructor(private readonly onEmpty: () => void = () => {}) {}

  async open(options: TerminalOptions, place: LivePlace): Promise<LiveTerminal> {
    if (this.entries.size >= MOST_TERMINALS)
      throw new Error(`${MOST_TERMINALS} terminals are open, which is the limit. Close one.`);
    let { name } = options;
    if (name && this.entries.has(name)) throw new Error(`a terminal named "${name}" is already open`);
    while (!name || this.entries.has(name)) name = `t${++this.count}`;
    const id = name;
    this.entries.set(id, {});
    try {
      const terminal = await LiveTerminal.open({ ...options, name: id }, { ...place, services: this.services });
      this.entries.set(id, {
        terminal,
        expiry: setTimeout(() => this.close(id).catch(() => {}), IDLE_EXPIRY_MS).unref(),
      });
      return terminal;
    } catch (error) {
      this.remove(id);
      throw error;
    }
  }

  /** Each use puts off the terminal's expiry. */
  get(id: string): LiveTerminal {
    const { terminal, expiry } = this.entries.get(id) ?? {};
    if (!terminal)
      throw new Error(
        `no terminal is named "${id}". ${this.entries.size > 0 ? `There are: ${[...this.entries.keys()].join(", ")}` : "None is open."}`,
      );
    expiry?.refresh();
    return terminal;
  }

  list(): TerminalStatus[] {
    return [...this.entries.values()].flatMap(({ terminal }) => terminal?.status() ?? []);
  }

  async close(id: string): Promise<void> {
    await this.get(id).close();
    this.remove(id);
  }

  async closeAll(): Promise<void> {
    await Promise.all([...this.entries.values()].map(({ terminal }) => terminal?.close()));
    await this.services.close();
  }

  private remove(id: string): void {
    clearTimeout(this.entries.get(id)?.expiry);
    this.entries.delete(id);
    if (this.entries.size === 0) this.onEmpty();
  }
}
