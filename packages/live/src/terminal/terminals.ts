import { Services } from "@teasr/core";
import type { TerminalOptions, TerminalStatus } from "@teasr/core/api";
import { seconds, sleep, withLog } from "@teasr/system";
import { type CloseReason, LiveRegistry } from "../registry.ts";
import { follow, type TerminalUpdate } from "./follow.ts";
import { type LivePlace, LiveTerminal } from "./terminal.ts";

const MOST_TERMINALS = 32;
const AWAITED_MS = 60_000;
const POLL_MS = 50;

/** What a terminal waits for before it opens, and how it is found and closed. Times are in milliseconds. */
export interface LifecycleOptions {
  labels?: string[];
  lifetime?: number;
  /** The names of terminals whose command must first end well, and texts that must first show in others. */
  after?: string[];
  wait_for?: { id: string; text: string }[];
  timeout?: number;
}

/** One terminal by its name, all that have a label, or with neither all. */
export interface TerminalFilter {
  id?: string;
  label?: string;
}

export type TerminalEvent = { name: string } & (
  | TerminalUpdate
  | { event: "open"; labels: string[] }
  | { event: "close"; reason: CloseReason }
);

interface Subscriber {
  add(terminal: LiveTerminal): void;
  drop(terminal: LiveTerminal, reason: CloseReason): void;
}

/** The live terminals of one server. */
export class Terminals {
  private readonly services = new Services(() => {});
  private readonly subscribers = new Set<Subscriber>();
  private readonly registry: LiveRegistry<LiveTerminal>;

  constructor(onClose: () => void = () => {}) {
    this.registry = new LiveRegistry("terminal", MOST_TERMINALS, {
      onGone: (terminal, ending) => {
        for (const subscriber of this.subscribers) subscriber.drop(terminal, ending);
        onClose();
      },
    });
  }

  async open(
    wanted: TerminalOptions & LifecycleOptions,
    place: LivePlace,
    signal?: AbortSignal,
  ): Promise<LiveTerminal> {
    const { labels = [], lifetime, after = [], wait_for: texts = [], timeout = AWAITED_MS, ...options } = wanted;
    const open = async (name: string): Promise<LiveTerminal> => {
      const deadline = { at: performance.now() + timeout, timeout, signal };
      for (const { id, text } of [...after.map((id) => ({ id, text: undefined })), ...texts]) {
        if (id === name) throw new Error(`"${id}" cannot wait for itself`);
        await this.await(id, text, deadline);
      }
      return Object.assign(await LiveTerminal.open({ ...options, name }, { ...place, services: this.services }), {
        labels,
      });
    };
    const terminal = await this.registry.add(options.name, open, lifetime);
    for (const subscriber of this.subscribers) subscriber.add(terminal);
    return terminal;
  }

  get(id: string): LiveTerminal {
    return this.registry.get(id);
  }

  list(choice: TerminalFilter = {}): TerminalStatus[] {
    return this.registry.members.filter((one) => isChosen(one, choice)).map((one) => one.status());
  }

  /** Tells of the chosen terminals, first as they stand and then as they change, until `signal` aborts. */
  subscribe(choice: TerminalFilter, hear: (event: TerminalEvent) => void, signal: AbortSignal): void {
    const stops = new Map<LiveTerminal, () => void>();
    const subscriber: Subscriber = {
      add(terminal) {
        if (!isChosen(terminal, choice)) return;
        const { name, labels } = terminal.status();
        hear({ event: "open", name, labels });
        stops.set(
          terminal,
          follow(terminal.reader, ({ event, ...rest }) => hear({ event, name, ...rest } as TerminalEvent)),
        );
      },
      drop(terminal, reason) {
        stops.get(terminal)?.();
        if (stops.delete(terminal)) hear({ event: "close", name: terminal.status().name, reason });
      },
    };
    this.subscribers.add(subscriber);
    signal.addEventListener("abort", () => {
      this.subscribers.delete(subscriber);
      for (const stop of stops.values()) stop();
    });
    for (const terminal of this.registry.members) subscriber.add(terminal);
  }

  close(id: string): Promise<void> {
    return this.registry.close(id);
  }

  async closeAll(): Promise<void> {
    await Promise.all(this.registry.members.map((terminal) => terminal.close()));
    await this.services.close();
  }

  /** Waits for text in another terminal, or with none for its command to end well. It takes no step there. */
  private async await(
    id: string,
    text: string | undefined,
    { at, timeout, signal }: { at: number; timeout: number; signal?: AbortSignal },
  ): Promise<void> {
    for (; ; await sleep(POLL_MS, signal)) {
      const other = this.registry.isOpening(id) ? undefined : this.get(id);
      const fail = (why: string): Error =>
        new Error(withLog(`"${id}" ${why}, so nothing was opened`, other?.reader.text() ?? ""));
      const { exit_status: exit = null, at_prompt: isAtPrompt, last_status: last } = other?.status() ?? {};
      const status = exit ?? (text === undefined && isAtPrompt ? (last ?? 0) : null);
      if (text === undefined ? status === 0 : other?.reader.hasShown(text)) return;
      if (status !== null)
        throw fail(
          `ended with status ${status}${text === undefined ? "" : ` and did not show ${JSON.stringify(text)}`}`,
        );
      if (performance.now() > at)
        throw fail(`did not ${text === undefined ? "end" : `show ${JSON.stringify(text)}`} within ${seconds(timeout)}`);
    }
  }
}

function isChosen(terminal: LiveTerminal, { id, label }: TerminalFilter): boolean {
  const { name, labels } = terminal.status();
  return (id === undefined || name === id) && (label === undefined || labels.includes(label));
}
