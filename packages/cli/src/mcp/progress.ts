const SHORTEST_GAP_MS = 1000;
const LONGEST_GAP_MS = 5000;

/** Tells a client how one call is going. It speaks even with no news, since clients give up on a silent call. */
export class CallProgress {
  private readonly timer = setInterval(() => this.report(), LONGEST_GAP_MS);
  private message: string | undefined;
  private reportedAt = -Infinity;
  /** The protocol wants a number that grows each time. No total is known, since a crawl finds its scenes as it goes. */
  private count = 0;
  private hasEnded = false;

  constructor(private readonly send: (update: { progress: number; message?: string }) => void) {}

  tell(message: string): void {
    this.message = message;
    if (performance.now() - this.reportedAt >= SHORTEST_GAP_MS) this.report();
  }

  end(): void {
    this.hasEnded = true;
    clearInterval(this.timer);
  }

  private report(): void {
    if (this.hasEnded) return;
    this.reportedAt = performance.now();
    this.send({ progress: ++this.count, message: this.message });
  }
}
