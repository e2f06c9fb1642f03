// The entry of the code that runs in every page and frame, before the page's own.

import { Changes } from "./changes.ts";
import { watchClipboard } from "./clipboard.ts";
import { Animations } from "./clock/animations.ts";
import { dateBlobWorkers } from "./clock/blob-workers.ts";
import { installCookies } from "./clock/cookies.ts";
import { installDate } from "./clock/date.ts";
import { Loading } from "./clock/loading.ts";
import { installPerformance } from "./clock/performance.ts";
import { seedRandom } from "./clock/random.ts";
import { root, Scrolling } from "./clock/scrolling.ts";
import { Timers } from "./clock/timers.ts";
import { Videos } from "./clock/videos.ts";
import { FRAMEWORKS } from "./frameworks/all.ts";
import type { ErrorOverlay } from "./frameworks/framework.ts";
import { Images } from "./images/images.ts";
import { Canvases } from "./outline/canvases.ts";
import { FontProbes } from "./outline/fonts.ts";
import { Outliner, type Sources } from "./outline/outliner.ts";
import { learnSheet } from "./outline/rules.ts";
import { watchChannels } from "./outside/channels.ts";
import { cuts } from "./outside/cuts.ts";
import { watchFetch } from "./outside/fetch.ts";
import { Outside } from "./outside/outside.ts";
import { watchTransitions } from "./outside/transitions.ts";
import { watchWork } from "./outside/work.ts";
import { watchXhr } from "./outside/xhr.ts";
import { patchMethod, staying, unpatchAll } from "./patch.ts";
import { ValidationBubble } from "./popups/bubble.ts";
import { DragImage } from "./popups/drag-image.ts";
import { closePopups, POPUP_TAG } from "./popups/layer.ts";
import { Pickers } from "./popups/pickers.ts";
import type { Agent, AgentOptions, PageReport, Round } from "./protocol.ts";
import { brokenImages, isSelector, resetStorage, stored, watchDrop, windowPlace } from "./queries.ts";
import { DOCUMENT, drawing, nextRendering, nextTask, realFetch } from "./real.ts";
import { watchDisplayMode } from "./stills/display-mode.ts";
import { answerAsHeadless } from "./stills/headless.ts";
import { StillLayout } from "./stills/layout.ts";
import { Marker } from "./stills/marker.ts";
import { OpenPopups } from "./stills/popups.ts";
import { isDark } from "./stills/tone.ts";
import { blankHeightOf } from "./stills/virtual-list.ts";
import { fieldOf, figureOf } from "./svg/vector.ts";
import { boundsOf } from "./targets/bounds.ts";
import { findCandidates, findHiddenText } from "./targets/candidates.ts";
import { aim, cursorAt, focus, focused, isDrawn, rewind, setDate } from "./targets/inspect.ts";
import { findLinks } from "./targets/links.ts";
import { Mouse } from "./targets/mouse.ts";
import { nameOf } from "./targets/name.ts";
import { shownPart } from "./targets/shown-part.ts";
import { wayTo } from "./targets/way.ts";
import { FontSwap } from "./text/font-swap.ts";
import { TextReader } from "./text/reader.ts";
import { TextReplacer } from "./text/replacer.ts";
import { ViewTransitionState } from "./text/view-transition.ts";

// Animation frames come about as often as on a real screen, for pages that move by a fixed amount in each.
const SCREEN_FRAME_MS = 1000 / 60;
const NEVER = 1e9;

export function install({
  isControlled,
  epoch,
  workerPrelude,
  css,
  latencies,
  replace,
  isRedacted,
  swappedFonts,
  sceneName,
  isGuest,
  display,
}: AgentOptions): void {
  if ("__teasr" in window) return;
  if (display) answerAsHeadless(display);
  const bubble = new ValidationBubble();
  const changes = new Changes(css, (shadow) => bubble.watch(shadow));
  const images = new Images(changes);
  const [timers, animations, videos] = [new Timers(), new Animations(changes), new Videos(changes)];
  const [outside, loading] = [new Outside(timers, changes, latencies, isControlled), new Loading(changes, videos)];
  for (const watch of [watchFetch, watchXhr, watchChannels, watchWork]) watch(outside);
  const scrolling = new Scrolling(() => timers.now);
  const canvases = new Canvases();
  const popups = new OpenPopups(changes);
  const [layout, reading] = [new StillLayout(changes, popups), new TextReader(changes, canvases)];
  const transition = new ViewTransitionState(() => (isRedacted ? new TextReader(changes, canvases).read().text : ""));
  watchTransitions(outside, (...args) => transition.note(...args));
  const replacing = new TextReplacer(replace, changes);
  const fonts = swappedFonts && new FontSwap(changes, swappedFonts === "emoji");
  const sources: Sources = {
    changes,
    images,
    canvases,
    fonts: new FontProbes(),
    frames: new WeakMap(),
  };
  const startedAt = (): number => (window.__teasrStart?.epoch ?? epoch) + (window.__teasrStart?.elapsed ?? 0);
  if (isControlled) {
    const now = installPerformance(timers, startedAt);
    installDate(() => startedAt() + now());
    for (const part of [timers, animations, videos, scrolling]) part.install(timers);
    seedRandom(
      () => window.__teasrStart?.visits ?? 0,
      () => window.__teasrStart?.scene ?? sceneName,
    );
  } else if (workerPrelude) installDate(() => startedAt() + performance.now());
  if (isControlled || workerPrelude) installCookies(isControlled ? timers : undefined);
  if (workerPrelude) dateBlobWorkers(workerPrelude);
  let isDrawnByWorker = false;
  patchMethod(HTMLCanvasElement.prototype, "transferControlToOffscreen", (call) => {
    isDrawnByWorker = true;
    return call();
  });

  const [mouse, marker] = [new Mouse(), new Marker((sheet) => changes.own(sheet))];
  addEventListener("load", () => changes.findDeclaredShadows(), { signal: staying });
  if (isGuest) {
    changes.findDeclaredShadows();
    for (const canvas of changes.all<HTMLCanvasElement>("canvas")) canvases.noteDrawn(canvas);
  }
  const [pickers, dragImage] = [new Pickers(), new DragImage()];
  bubble.watch(window);
  const hasCopied = watchClipboard();

  function moveTo(time: number): void {
    if (isControlled && time > timers.now) animations.step(time - timers.now);
    timers.now = time;
  }

  function report(changedByItself: boolean, lastTimer: number): PageReport {
    const { touched, changed } = changes.take();
    const { isMoving, isFinishing } = animations.state();
    const isBusy =
      isMoving ||
      drawing.pauses > 0 ||
      images.isMoving ||
      timers.wantsFrame ||
      scrolling.isGliding ||
      videos.playing().length > 0;
    const [hasRun, { wasReal, ...account }] = [timers.hasRun, outside.account()];
    const sliding = isControlled && isFinishing ? animations.slide() : "";
    const unrepeatable: PageReport["unrepeatable"] = [];
    if (wasReal || (isDrawnByWorker && account.isLive)) unrepeatable.push({ why: "outside" });
    if (timers.hasRunLate && changed) unrepeatable.push({ why: "late timer" });
    if (cuts) unrepeatable.push({ why: "stream cuts", state: String(cuts) });
    if (sliding) unrepeatable.push({ why: "sliding text", state: sliding });
    if (wasReal || timers.hasRunLate) timers.markLate(wasReal ? 0 : lastTimer);
    timers.hasRun = timers.hasRunLate = false;
    const playsByItself =
      (isDrawnByWorker && account.isLive) ||
      images.isLive ||
      videos.playing().some((media) => media.srcObject && media instanceof HTMLVideoElement);
    return {
      ...account,
      document: DOCUMENT,
      touched: touched || hasRun,
      changed,
      changedByItself,
      unrepeatable,
      isScrolling: scrolling.isGliding,
      isLongTransition: transition.isLong,
      isUndrawn: drawing.pauses > 0,
      wakeIn: isBusy ? 0 : Math.max(0, Math.min(NEVER, timers.nextDue() - timers.now, outside.wakeIn)),
      isDue: timers.nextDue() <= timers.now + 1e-6,
      timers: timers.oneOffs(1000),
      isFinishing: isFinishing || drawing.pauses > 0 || images.isFinishing || scrolling.isGliding,
      isLive: account.isLive || playsByItself,
      hasSpinner: Boolean(account.speaker) && (images.isMoving || animations.hasSpinner(timers.now - outside.actedAt)),
      isLooping: timers.isLooping,
      playsByItself,
      undrawn: pickers.undrawn,
      hasSlipped: mouse.takeSlip(),
      hasCopied: hasCopied(),
      waits: [...account.waits, ...loading.waits()],
      layout: `${document.getElementsByTagName("*").length} ${root()?.scrollHeight} ${document.readyState}`,
      title: document.title,
      lacksFont: fonts?.hasFailed ?? false,
      isDark: isDark(),
      overlay: FRAMEWORKS.reduce<ErrorOverlay | undefined>((found, { overlay }) => found ?? overlay?.(), undefined),
      cursor: cursorAt(mouse.at),
    };
  }

  async function run(ms: number): Promise<void> {
    const end = timers.now + ms;
    // The browser may draw between any two tasks, or not. Where that would show, it is made to: it keeps the subpixel
    // offset at which it first drew a moving layer, and it tells of an animation's end just before the frame callbacks.
    const endTask = async (): Promise<void> => {
      await nextTask();
      if (animations.hasFinished || animations.isStartingToMove()) await nextRendering();
      animations.hasFinished = false;
    };
    do {
      const left = end - timers.now;
      const isIdle = !timers.wantsFrame && timers.nextDue() > end;
      const next = isIdle ? end : timers.now + left / Math.max(1, Math.round(left / SCREEN_FRAME_MS));
      await outside.keepBehind(next - timers.now);
      await timers.runUntil(next, moveTo, endTask);
      scrolling.step();
      if (animations.hasFinished) await endTask();
      if (ms > 0) await timers.runFrame(endTask);
    } while (timers.now < end - 1e-6);
    if (isControlled && ms > 0) await videos.step(ms);
  }

  async function advance(order: Round): Promise<PageReport> {
    const [changedByItself, lastTimer] = [changes.hasChanged, timers.lastId];
    if (order.afterRealTime) timers.markLate(0);
    drawing.isBehind = Boolean(order.isBehind);
    changes.keepStyle();
    scrolling.step();
    outside.obey(order);
    timers.isLoaded = outside.isReady;
    if (order.task === "run") await run(order.ms);
    if (order.task === "answer" || order.task === "relay") await outside.answer(order.task === "relay");
    for (const popup of [pickers, bubble, dragImage]) popup.step();
    fonts?.step();
    await nextRendering();
    if (isControlled && (await images.step(timers.now, order))) await nextRendering();
    // Before the page is ready, a framework would find that the server's HTML is not what it expects.
    if (outside.isReady && replacing.step()) await nextRendering();
    if (devicePixelRatio !== 1 || order.mayBeClipped) await mouse.settle();
    return report(changedByItself, lastTimer);
  }

  const agent: Agent = {
    advance,
    aim(element) {
      // A person would close a list that is in the way.
      const first = aim(element);
      if (!("cover" in first && first.cover === POPUP_TAG)) return first;
      pickers.close();
      return aim(element);
    },
    rewind,
    optionPoint: (...args) => pickers.optionPoint(...args),
    animateImage: (...args) => images.add(...args, timers.now),
    focus,
    shownPart,
    figureOf,
    fieldOf,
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
    isBlank: () =>
      document.readyState === "loading" || (agent.text().trim() === "" && !changes.all("body *").some(isDrawn)),
    awaitNews: (...args) => outside.awaitNews(...args),
    setDate,
    firstInvalid: (selectors) => selectors.find((one) => !isSelector(one)),
    windowPlace,
    brokenImages,
    stored,
    resetStorage,
    watchDrop,
    candidates: (redacted) => findCandidates(changes, redacted),
    hiddenText: (selectors) => findHiddenText(changes, selectors),
    download: async (url) => (await realFetch(url, { redirect: "manual" })).text(),
    links: () => findLinks(changes),
    read: () => ({ ...(isRedacted ? reading.read() : { text: "", tip: undefined }), before: transition.text }),
    unread: (...args) => reading.unread(...args),
    // A view transition shows pictures of the window alone.
    mark: (color) => (transition.text === undefined && marker.paint(color) ? { x: scrollX, y: scrollY } : undefined),
    heedsDisplayMode: display ? watchDisplayMode() : () => false,
    cutTransition: () => transition.end(),
    boxes: (...args) => reading.boxes(...args),
    outline: (framing, subject) =>
      JSON.stringify(new Outliner(sources, framing, subject && layout.shownWith(subject)).read()),
    placeOf: (frame) => sources.frames.get(frame),
    learnSheet,
    unfold: (element) => layout.unfold(element),
    hovered: () => changes.all(":hover"),
    freezeMouse(isFrozen) {
      // What is under the mouse in a frame is that frame's to know.
      mouse.isFrozen = isFrozen && changes.all("iframe:hover").length === 0;
      return mouse.isFrozen;
    },
    wake: (element) => layout.wake(element),
    blankHeightOf: (element = document.body) => blankHeightOf(element),
    stretch: (height) => layout.stretch(height),
    showFrom: (...args) => layout.showFrom(...args),
    isolate: (...args) => layout.isolate(...args),
    noteFloating: () => popups.noteFloating(),
    popupBoxes(element) {
      const { x, y } = boundsOf(element);
      return popups
        .at(element)
        .map(boundsOf)
        .map((box) => ({ x: box.x - x, y: box.y - y, width: box.width, height: box.height }));
    },
    wayTo,
    nameOf: (redacted, element = focused()) =>
      element && element !== document.body ? nameOf(changes, element, redacted) : { isMasked: false },
    scrollTop: (top) => layout.scrollTop(top),
    restore: () => layout.restore(),
    leave() {
      for (const part of [replacing, fonts, changes]) part?.leave();
      layout.restore();
      closePopups();
      unpatchAll();
      Reflect.deleteProperty(window, "__teasr");
    },
  };
  Object.defineProperty(window, "__teasr", { value: agent, configurable: isGuest });
}

function visibleText(element: Element | null): string {
  // biome-ignore lint/performance/useDomNodeTextContent: only the text that shows is wanted
  return element instanceof HTMLElement && element.checkVisibility() ? element.innerText : "";
}
