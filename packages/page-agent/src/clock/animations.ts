import type { Changes } from "../changes.ts";
import { patchProperty } from "../patch.ts";
import type { Timers } from "./timers.ts";

const MOTION = ["transform", "translate", "scale", "rotate"];
const STARTING_MS = 50;
const LONGEST_SLIDE_MS = 1000;

/** CSS, Web and SVG animations. The browser's timeline stands still, and each is moved by hand. */
export class Animations {
  /** Set when one ends. The browser tells the page only when it next draws. */
  hasFinished = false;

  constructor(private readonly changes: Changes) {}

  /** Libraries line animations up by comparing these with `performance.now`, so they have to be on its clock. */
  install(timers: Timers): void {
    const timeline = patchProperty(AnimationTimeline.prototype, "currentTime", (self): CSSNumberish | null =>
      self instanceof DocumentTimeline ? timers.now : timeline.get(self),
    );
    const isOurs = (self: Animation): boolean => self.timeline instanceof DocumentTimeline && self.playbackRate !== 0;
    const start = patchProperty(
      Animation.prototype,
      "startTime",
      (self): CSSNumberish | null =>
        isOurs(self) && self.playState === "running"
          ? timers.now - Number(self.currentTime) / self.playbackRate
          : start.get(self),
      (self, value) => {
        if (!isOurs(self) || typeof value !== "number") return start.set(self, value);
        start.set(self, timeline.get(self.timeline as AnimationTimeline));
        self.currentTime = (timers.now - value) * self.playbackRate;
      },
    );
  }

  step(ms: number): void {
    for (const animation of this.running()) {
      const { effect, playbackRate, currentTime } = animation;
      const end = Number(effect?.getComputedTiming().endTime ?? 0);
      const time = Number(currentTime) + ms * playbackRate;
      animation.currentTime = playbackRate > 0 ? Math.min(time + 1e-9, end) : Math.max(time, 0);
      this.changes.touched ||= isOnScreen(effect);
      this.hasFinished ||= animation.playState === "finished";
    }
    for (const svg of this.drawings()) {
      svg.pauseAnimations();
      svg.setCurrentTime(svg.getCurrentTime() + ms / 1000);
      this.changes.touched = true;
    }
  }

  /** Whether an animation that moves an element is in its first moments. */
  isStartingToMove(): boolean {
    return this.running().some(({ effect, currentTime }) => {
      const [time, delay] = [Number(currentTime), effect?.getTiming().delay ?? 0];
      const isStarting = time < 1 || (time >= delay && time < delay + STARTING_MS);
      return isStarting && moves(effect);
    });
  }

  /**
   * While text slides briefly, all the animations as they stand, and else "". Chromium draws the edge of such a layer
   * over whatever its tile last held, so the pixels differ from run to run.
   */
  slide(): string {
    const effects = this.running().flatMap(({ effect }) => (effect instanceof KeyframeEffect ? [effect] : []));
    const isSliding = (effect: KeyframeEffect): boolean => {
      const { localTime, delay = 0, activeDuration } = effect.getComputedTiming();
      const isBrief = Number(localTime) >= delay && Number(activeDuration) <= LONGEST_SLIDE_MS;
      return isBrief && moves(effect) && Boolean(effect.target?.textContent?.trim());
    };
    const stateOf = (effect: KeyframeEffect): string =>
      JSON.stringify([effect.getKeyframes(), effect.getComputedTiming().progress?.toFixed(4)]);
    return effects.some(isSliding) ? effects.map(stateOf).sort().join() : "";
  }

  state(): { isMoving: boolean; isFinishing: boolean } {
    const running = this.running();
    const isFinishing = running.some(({ effect }) => Number.isFinite(Number(effect?.getComputedTiming().endTime)));
    return { isMoving: running.length > 0 || this.drawings().length > 0, isFinishing };
  }

  private running(): Animation[] {
    return this.changes
      .roots()
      .flatMap((root) => root.getAnimations())
      .filter(
        ({ playState, timeline, playbackRate }) =>
          playState === "running" && playbackRate && timeline instanceof DocumentTimeline,
      );
  }

  private drawings(): SVGSVGElement[] {
    const animated = this.changes.all<SVGElement>("animate, animateTransform, animateMotion, set");
    return [...new Set(animated.flatMap(({ ownerSVGElement }) => ownerSVGElement ?? []))];
  }
}

function moves(effect: AnimationEffect | null): boolean {
  return (
    effect instanceof KeyframeEffect && effect.getKeyframes().some((frame) => MOTION.some((name) => name in frame))
  );
}

function isOnScreen(effect: AnimationEffect | null): boolean {
  return (
    !(effect instanceof KeyframeEffect && effect.target) ||
    effect.target.getClientRects().length > 0 ||
    effect.pseudoElement !== null
  );
}
