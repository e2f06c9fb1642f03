/** Lets calls to one live surface run one after another, until it closes. */
export class SerialQueue {
  private last: Promise<unknown> = Promise.resolve();

  constructor(private readonly closing: AbortSignal) {}

  run<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.last.then(() => this.closing.throwIfAborted()).then(work);
    this.last = result.catch(() => {});
    return result;
  }
}
