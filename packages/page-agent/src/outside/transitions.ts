import { patchMethod, staying } from "../patch.ts";
import { drawing, nextRendering } from "../real.ts";
import type { Outside } from "./outside.ts";

/**
 * The browser takes some frames to picture the page before and after a view transition's update, and the clock stands
 * still for those. It runs during the update itself, which may wait for a timer or a request.
 */
export function watchTransitions(
  outside: Outside,
  onStart: (transition: ViewTransition, isArrival: boolean) => void,
): void {
  addEventListener("pagereveal", ({ viewTransition }) => viewTransition && onStart(viewTransition, true), {
    signal: staying,
  });
  patchMethod(Document.prototype, "startViewTransition", (call, _self, args) => {
    const options = typeof args[0] === "object" ? (args[0] as { update?: () => unknown } | null) : undefined;
    const update = (options ? options.update : args[0]) as (() => unknown) | null | undefined;
    let begin = (): void => {};
    const begun = new Promise<void>((resolve) => {
      begin = resolve;
    });
    // The browser ends it a frame or two after its last animation, and only then finds what is under the mouse again.
    const awaitEnd = (): void => {
      const end = (): void =>
        void outside.track(
          transition.finished.then(nextRendering, () => {}),
          "a view transition",
        );
      const own = document
        .getAnimations()
        .filter(({ effect }) => (effect as KeyframeEffect | null)?.pseudoElement?.startsWith("::view-transition"));
      if (own.length === 0) end();
      else void Promise.allSettled(own.map(({ finished }) => finished)).then(end);
    };
    const watched = async (): Promise<void> => {
      begin();
      drawing.pauses++;
      drawing.wake();
      try {
        await update?.();
      } finally {
        drawing.pauses--;
        void outside.track(
          transition.ready.then(awaitEnd, () => {}),
          "a view transition",
        );
      }
    };
    args[0] = options ? { ...options, update: watched } : watched;
    const transition = call() as ViewTransition;
    onStart(transition, false);
    void outside.track(begun, "a view transition");
    return transition;
  });
}
