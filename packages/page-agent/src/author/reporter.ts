import type { HoverTracker } from "./hover-tracker.ts";
import type { Author, UserAction } from "./protocol.ts";

const LOOK_MS = 200;

/** Hears a person's events before the page does, and reports them with what the page showed at the time. */
export class ActionReporter {
  private readonly ids = new WeakMap<Element, string>();
  private lastView = "";

  constructor(
    readonly author: Author,
    readonly hoverTracker: HoverTracker,
    private readonly send: (action: UserAction) => void,
  ) {
    // A window may close without any event, so what it shows is sent as it changes. A large page is read less often.
    const lookAgain = (): void => {
      const start = performance.now();
      this.reportView();
      setTimeout(lookAgain, Math.max(LOOK_MS, 10 * (performance.now() - start)));
    };
    setTimeout(lookAgain);
    this.on("beforeunload", () => this.reportView());
  }

  on<Type extends keyof WindowEventMap>(type: Type, hear: (event: WindowEventMap[Type]) => void): void {
    addEventListener(type, (event) => event.isTrusted && hear(event), { capture: true, passive: false });
  }

  report(action: UserAction): void {
    this.send(action);
    this.hoverTracker.forget();
  }

  /** To be called before an action is reported, so that it follows what the person saw. */
  reportView(): void {
    this.hoverTracker.scan();
    if (window !== top || document.hidden) return;
    const view = this.author.view();
    const text = JSON.stringify(view);
    if (text !== this.lastView) this.send({ kind: "view", view });
    this.lastView = text;
  }

  idOf(element: Element): string {
    if (!this.ids.has(element)) this.ids.set(element, String(Math.random()));
    return this.ids.get(element) as string;
  }
}
