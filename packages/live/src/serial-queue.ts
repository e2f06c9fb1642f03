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

/** The director's note of a skipped step, as the error that someone who sent it should get. */
export function refusalOf(note: string): Error {
  return new Error(note.replace(/^step \d+ /, "the step ").replace("is skipped", "cannot be taken"));
}
