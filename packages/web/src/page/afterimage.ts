import { nextRendering } from "./real.ts";

/** A view transition draws a picture of the page as it was, in which nothing can be found or followed. */
export class Afterimage {
  private active: { transition: ViewTransition; text: string } | undefined;

  constructor(private readonly readText: () => string) {}

  note(transition: ViewTransition): void {
    const own = { transition, text: this.readText() };
    this.active = own;
    const end = (): void => {
      if (this.active === own) this.active = undefined;
    };
    transition.finished.then(end, end);
  }

  /** What the page said when the transition began, while one runs. */
  get text(): string | undefined {
    return this.active?.text;
  }

  /** Makes the transition a cut. */
  async end(): Promise<void> {
    this.active?.transition.skipTransition();
    this.active = undefined;
    await nextRendering();
    await nextRendering();
  }
}
