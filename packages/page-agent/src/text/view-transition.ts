import { nextRendering } from "../real.ts";

/** A view transition draws a picture of the page as it was, in which nothing can be found or followed. */
export class ViewTransitionState {
  private active: { transition: ViewTransition; text: string; wasLong: boolean } | undefined;

  constructor(private readonly readText: () => string) {}

  /** `isArrival` says that it comes from another document, whose size is not known. */
  note(transition: ViewTransition, isArrival: boolean): void {
    const own = { transition, text: this.readText(), wasLong: isArrival || overflows() };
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

  get isLong(): boolean {
    return this.active !== undefined && (this.active.wasLong || overflows());
  }

  /** Makes the transition a cut. */
  async end(): Promise<void> {
    this.active?.transition.skipTransition();
    this.active = undefined;
    await nextRendering();
    await nextRendering();
  }
}

function overflows(): boolean {
  const { scrollWidth, scrollHeight } = document.scrollingElement ?? document.documentElement;
  return scrollWidth > innerWidth || scrollHeight > innerHeight;
}
