const MOST_REMEMBERED = 200;

/** The responses that a `wait-for` step may still mean. */
export class Responses {
  private seen: { url: string; isKept: boolean }[] = [];

  add(url: string): void {
    if (this.seen.push({ url, isKept: false }) > MOST_REMEMBERED) this.seen.shift();
  }

  /** A slow response takes no film time, but a script may count on it to come after its next input. */
  keep(url: string): void {
    this.seen.push({ url, isKept: true });
  }

  /** To be called before input, since only what comes after that counts. */
  clear(): void {
    this.seen = this.seen.filter(({ isKept }) => isKept).slice(-MOST_REMEMBERED);
  }

  forget(): void {
    this.seen = [];
  }

  has(matches: (url: string) => boolean): boolean {
    const found = this.seen.some(({ url }) => matches(url));
    this.seen = this.seen.filter(({ url, isKept }) => !(isKept && matches(url)));
    return found;
  }
}
