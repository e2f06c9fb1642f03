import type { Server } from "@teasr/config";
import type { ProgressEvent } from "../api.ts";
import type { Services } from "../run/services.ts";
import { isPort, type RunningServer, startServer } from "./start.ts";

/** One user's hold on a server. The last to let go stops it. */
export interface Lease {
  running: RunningServer;
  release(): Promise<void>;
}

/** The dev servers that share one set of services. Those who ask for the same get the same. */
export class Servers {
  private readonly all = new Map<string, { starting: Promise<RunningServer>; users: number }>();

  constructor(
    private readonly services: Services,
    private readonly emit: (event: ProgressEvent) => void = () => {},
  ) {}

  has(server: Server): boolean {
    return this.all.has(JSON.stringify(server));
  }

  /** Databases and the like start first, since an app may exit without them. The rest start side by side. */
  async leaseAll(all: Server[], signal: AbortSignal): Promise<Lease[]> {
    const leases: Lease[] = [];
    const failed = new AbortController();
    const stop = AbortSignal.any([signal, failed.signal]);
    for (const wave of [all.filter(({ url }) => isPort(url)), all.filter(({ url }) => !isPort(url))]) {
      const starts = wave.map((server) => this.lease(server, stop).then((lease) => leases.push(lease)));
      await Promise.all(starts.map((start) => start.catch((error: unknown) => failed.abort(error))));
      if (!failed.signal.aborted) continue;
      await Promise.all(leases.map(({ release }) => release()));
      throw failed.signal.reason;
    }
    return leases;
  }

  private async lease(server: Server, signal: AbortSignal): Promise<Lease> {
    const key = JSON.stringify(server);
    const entry = this.all.get(key) ?? { starting: this.start(server, signal), users: 0 };
    this.all.set(key, entry);
    entry.users++;
    const release = async (): Promise<void> => {
      if (--entry.users > 0) return;
      this.all.delete(key);
      await entry.starting.then(
        (running) => running.stop(),
        () => {},
      );
    };
    try {
      return { running: await entry.starting, release };
    } catch (error) {
      await release();
      throw error;
    }
  }

  private start(server: Server, signal: AbortSignal): Promise<RunningServer> {
    const { owner, browsers } = this.services;
    const onStart = (): void => this.emit({ type: "message", text: `starting ${server.command}` });
    const onOutput = (text: string): void => {
      browsers.devServer.hear(text);
      this.emit({ type: "detail", text: `${server.name ?? "server"}: ${text.trimEnd()}` });
    };
    return startServer(server, owner, signal, { onStart, onOutput });
  }
}
