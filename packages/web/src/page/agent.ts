// The entry of the code that runs in every page and frame, before the page's own.

import { Animations } from "./animations.ts";
import type { Agent, AgentOptions, Report } from "./api.ts";
import { Changes } from "./changes.ts";
import { installDate, installPerformance, seedRandom } from "./date.ts";
import { aim, cursorAt, errorOverlay, focus } from "./inspect.ts";
import { findLinks } from "./links.ts";
import { Outside } from "./outside.ts";
import { Pose } from "./pose.ts";
import { Reading } from "./reading.ts";
import { nextRendering } from "./real.ts";
import { root, Scrolling } from "./scrolling.ts";
import { Timers } from "./timers.ts";
import { Videos } from "./videos.ts";

// Animation frames come about as often as on a real screen, for pages that move by a fixed amount in each.
const SCREEN_FRAME_MS = 1000 / 60;
const NEVER = 1e9;

export function install({ isControlled, epoch, isDatePinned, css }: AgentOptions): void {
  if ("__teasr" in window) return;
  const changes = new Changes(css);
  const [timers, outside, animations, videos] = [
    new Timers(),
    new Outside(changes),
    new Animations(changes),
    new Videos(changes),
  ];
  const scrolling = new Scrolling(() => timers.now);
  const [pose, reading] = [new Pose(changes), new Reading(changes)];
  const startedAt = (): number => epoch + (window.__teasrStart ?? 0);
  if (isControlled) {
    const now = installPerformance(timers);
    installDate(() => startedAt() + now());
    for (const part of [timers, animations, videos, scrolling]) part.install(timers);
    seedRandom();
  } else if (isDatePinned) installDate(() => startedAt() + performance.now());

  let pointer: { x: number; y: number } | undefined;
  addEventListener(
    "mousemove",
    ({ clientX, clientY }) => {
      pointer = { x: clientX, y: clientY };
    },
    true,
  );
  addEventListener("load", () => changes.findDeclaredShadows());

  function moveTo(time: number): void {
    if (isControlled && time > timers.now) animations.step(time - timers.now);
    timers.now = time;
  }

  function report(): Report {
    const { touched, changed } = changes.take();
    const { isMoving, isFinishing } = animations.state();
    const isBusy = isMoving || timers.wantsFrame || scrolling.isGliding || videos.playing().length > 0;
    const isLoadingImages = (): boolean =>
      outside.visibleImages().some((image) => !image.complete) || videos.isLoading();
    const hasRun = timers.hasRun;
    timers.hasRun = false;
    return {
      document: performance.timeOrigin,
      touched: touched || hasRun,
      changed,
      wakeIn: isBusy ? 0 : Math.min(NEVER, timers.nextDue() - timers.now),
      timers: timers.oneOffDelays(1000),
      isFinishing: isFinishing || scrolling.isGliding,
      loading:
        document.readyState === "loading"
          ? "document"
          : document.fonts.status === "loading"
            ? "fonts"
            : isLoadingImages()
              ? "images"
              : undefined,
      pending: outside.pending,
      isLive: outside.isLive,
      outline: `${document.getElementsByTagName("*").length} ${root()?.scrollHeight} ${document.readyState}`,
      title: document.title,
      overlay: errorOverlay(),
      cursor: cursorAt(pointer),
    };
  }

  async function advance(ms: number): Promise<Report> {
    changes.keepStyle();
    scrolling.step();
    const end = timers.now + ms;
    do {
      const left = end - timers.now;
      const isIdle = !timers.wantsFrame && timers.nextDue() > end;
      await timers.runUntil(isIdle ? end : timers.now + left / Math.max(1, Math.round(left / SCREEN_FRAME_MS)), moveTo);
      scrolling.step();
      if (ms > 0) await timers.runFrame();
    } while (timers.now < end - 1e-6);
    if (isControlled && ms > 0) await videos.step(ms);
    await nextRendering();
    return report();
  }

  const agent: Agent = {
    advance,
    aim,
    focus,
    reveal: (...args) => scrolling.reveal(...args),
    scrollBy: (...args) => scrolling.scrollBy(...args),
    text: () =>
      [
        document.body,
        ...changes
          .roots()
          .slice(1)
          .flatMap((shadow) => [...shadow.children]),
      ]
        .map(visibleText)
        .join("\n"),
    links: () => findLinks(changes),
    read: () => reading.read(),
    boxes: (...args) => reading.boxes(...args),
    unfold: () => pose.unfold(),
    stretchSidebars: (height) => pose.stretchSidebars(height),
    isolate: (...args) => pose.isolate(...args),
    scrollTop: (top) => pose.scrollTop(top),
    restore: () => pose.restore(),
  };
  Object.defineProperty(window, "__teasr", { value: agent });
}

function visibleText(element: Element | null): string {
  // biome-ignore lint/performance/useDomNodeTextContent: only the text that shows is wanted
  return element instanceof HTMLElement && element.checkVisibility() ? element.innerText : "";
}
