import { noteCut } from "./cuts.ts";

/** A response's body, as far as the page has been given it. */
export class Body {
  /** Settles when the page has been given all of it. */
  readonly whole: Promise<void>;
  private finish: () => void = () => {};
  private readonly pieces: Uint8Array[] = [];
  private outcome: { error?: unknown } | undefined;
  private wakers: (() => void)[] = [];
  /** The response and its clones, less those that the page has cancelled. */
  users = 1;

  constructor(private readonly onCancel: () => void) {
    this.whole = new Promise((resolve) => {
      this.finish = resolve;
    });
  }

  add(piece: Uint8Array): void {
    if (piece.length > 0) this.pieces.push(piece);
    this.wake();
  }

  end(error?: unknown): void {
    this.outcome ??= { error };
    this.finish();
    this.wake();
  }

  /** What has come by the time of a read is one piece, so the way that the network cut it up makes no difference. */
  stream(onCancel: () => void): ReadableStream<Uint8Array> {
    let read = 0;
    return new ReadableStream({
      type: "bytes",
      pull: async (controller) => {
        while (read === this.pieces.length && !this.outcome)
          await new Promise<void>((resolve) => this.wakers.push(resolve));
        const unread = this.pieces.slice(read);
        read = this.pieces.length;
        const piece = joined(unread);
        if (!this.outcome) noteCut(piece.length);
        if (unread.length > 0) return controller.enqueue(piece);
        if (this.outcome?.error) return controller.error(this.outcome.error);
        controller.close();
        controller.byobRequest?.respond(0);
      },
      cancel: () => {
        onCancel();
        if (--this.users === 0) this.onCancel();
      },
    });
  }

  private wake(): void {
    for (const wake of this.wakers.splice(0)) wake();
  }
}

export function joined(pieces: Uint8Array[]): Uint8Array<ArrayBuffer> {
  const all = new Uint8Array(pieces.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const piece of pieces) {
    all.set(piece, at);
    at += piece.length;
  }
  return all;
}
