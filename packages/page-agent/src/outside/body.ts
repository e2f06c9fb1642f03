import { noteCut } from "./cuts.ts";

/** A response's body, as far as the page has been given it. */
export class Body {
  readonly stream: ReadableStream<Uint8Array>;
  /** Settles when the page has been given all of it. */
  readonly whole = Promise.withResolvers<void>();
  outcome: { error?: unknown } | undefined;
  private controller!: ReadableByteStreamController;
  private readonly pending: Uint8Array[] = [];

  constructor(onCancel: () => void) {
    this.stream = new ReadableStream(
      {
        type: "bytes",
        start: (controller) => {
          this.controller = controller;
        },
        cancel: () => {
          this.outcome ??= {};
          this.whole.resolve();
          onCancel();
        },
      },
      Object.create(null),
    );
  }

  /** Pieces that are given at once become one, so the way that the network cut up an answer makes no difference. */
  add(piece: Uint8Array): void {
    if (piece.length === 0 || this.pending.push(piece) > 1) return;
    queueMicrotask(() => {
      if (this.outcome) return;
      const all = joined(this.pending.splice(0));
      noteCut(all.length);
      this.controller.enqueue(all);
    });
  }

  end(): void {
    if (this.outcome) return;
    const { controller } = this;
    this.outcome = {};
    this.whole.resolve();
    if (this.pending.length > 0) controller.enqueue(joined(this.pending));
    controller.close();
    controller.byobRequest?.respond(0);
  }

  /** An abort counts even after the end, for as long as the page has not read all. */
  fail(error: unknown): void {
    this.outcome = { error };
    this.whole.resolve();
    this.controller.error(error);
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
