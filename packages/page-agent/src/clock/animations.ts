import type { Changes } from "../changes.ts";
import { patchMethod, patchProperty } from "../patch.ts";
import { isInView } from "./loading.ts";
import type { Timers } from "./timers.ts";

const MOTION = ["transform", "translate", "scale", "rotate"];
const STARTING_MS = 50;
const LONGEST_SLIDE_MS = 1000;

/** CSS, Web and SVG animations. The browser's timeline stands still, and each is moved by hand. */
export class Animations {
  /** Set when one ends. The browser tells the page only when it next draws. */
  hasFinished = false;

  /** Those that a script has set going. The document lists none whose target it lacks, or that it last saw finished. */
  private readonly scripted = new Set<Animation>();

  constructor(private readonly changes: Changes) {}

  /** Libraries line animations up by comparing these with `performance.now`, so they have to be on its clock. */
  install(timers: Timers): void {
    const timeline = patchProperty(AnimationTimeline.prototype, "currentTime", (self): CSSNumberish | null =>
      self instanceof DocumentTimeline ? timers.now : timeline.get(self),
    );
    for (const name of ["play", "reverse", "updatePlaybackRate"])
      patchMethod(Animation.prototype, name, (call, self) => {
        this.scripted.add(self as Animation);
        return call();
      });
    patchMethod(Element.prototype, "animate", (call) => {
      const animation = call() as Animation;
      this.scripted.add(animation);
      return animation;
    });
    for (const name of ["playbackRate", "currentTime"]) {
      const own = patchProperty(
        Animation.prototype,
        name,
        (self): unknown => own.get(self),
        (self, value) => {
          this.scripted.add(self);
          own.set(self, value);
        },
      );
    }
    const stamp = patchProperty(AnimationPlaybackEvent.prototype, "timelineTime", (self): CSSNumberish | null =>
      self.isTrusted && typeof stamp.get(self) === "number" ? timers.now : stamp.get(self),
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

  /** Whether a spinner or the like shows that began within the last `ms`. A caret is thin, or only blinks. */
  hasSpinner(ms: number): boolean {
    return this.running().some(({ effect, currentTime }) => {
      const target = effect instanceof KeyframeEffect ? effect.target : undefined;
      if (!target || Number(currentTime) > ms + 1 || Number.isFinite(Number(effect?.getComputedTiming().endTime)))
        return false;
      const { width, height } = target.getBoundingClientRect();
      return Math.min(width, height) >= 3 && isInView(target) && !blinks(effect as KeyframeEffect);
    });
  }

  state(): { isMoving: boolean; isFinishing: boolean } {
    const running = this.running();
    const isFinishing = running.some(({ effect }) => Number.isFinite(Number(effect?.getComputedTiming().endTime)));
    return { isMoving: running.length > 0 || this.drawings().length > 0, isFinishing };
  }

  private running(): Animation[] {
    for (const animation of this.scripted) if (animation.playState !== "running") this.scripted.delete(animation);
    // One that never ends, on an element that has been removed, would keep the page busy for nothing.
    const ending = [...this.scripted].filter(({ effect }) =>
      Number.isFinite(Number(effect?.getComputedTiming().endTime)),
    );
    const listed = this.changes.roots().flatMap((root) => root.getAnimations());
    return [...new Set([...listed, ...ending])].filter(
      ({ playState, timeline, playbackRate }) =>
        playState === "running" && playbackRate && timeline?.constructor.name === "DocumentTimeline",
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

/** Whether it only turns on and off. */
function blinks(effect: KeyframeEffect): boolean {
  const frames = effect.getKeyframes();
  const isStepped = [effect.getTiming(), ...frames].some(({ easing }) => easing?.startsWith("step"));
  const names = frames.flatMap((frame) => Object.keys(frame));
  return isStepped && names.every((name) => /^(opacity|visibility|easing|composite)$|(color|offset)$/i.test(name));
}
