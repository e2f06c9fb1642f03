import { LULL_MS } from "@teasr/page-agent";
import type { Visit } from "../visit.ts";
import type { PageClock } from "./clock.ts";
import { awaitNews } from "./news.ts";
import { waitLimitOf } from "./wait-limits.ts";

const SETTLE_MS = 3000;
/** How long after the last action a stream, and an answer from a socket or a worker, are waited for. */
const STREAM_MS = 5000;
/** An answer may say no more than that the work has begun. Its result is waited for this long. */
const WORK_MS = 3000;
/** A script that keeps a page moving changes it within this time. */
const MOTION_MS = 320;

/**
 * Lets the last action play out, and gives the page all that has come. `isOpenEnded` says that the script has not chosen
 * how much to show, so that motion by scripts is waited for too, and what is cut short is warned of.
 */
export async function settle(visit: Visit, clock: PageClock, isOpenEnded: boolean): Promise<void> {
  await playOut(visit, clock, isOpenEnded);
  let isWorking = visit.scene.clock !== "real" && (await seemsToWork(clock));
  // A server may be silent for a while in the middle of its work, as its spinner says.
  for (const end = clock.elapsed + waitLimitOf(visit.scene); isWorking && isOpenEnded && clock.elapsed < end; ) {
    if (!(await awaitNews(visit, STREAM_MS))) break;
    clock.actedAt = clock.elapsed;
    await clock.catchUp("time");
    await clock.linger(clock.frame);
    await playOut(visit, clock, true);
    isWorking = await seemsToWork(clock);
  }
  const { speaker } = clock.report;
  // A script that has said how long to wait may mean to show the spinner, or the page may always have one.
  if (speaker && isWorking && (isOpenEnded || (speaker.wasAsked && (await awaitNews(visit, STREAM_MS)))))
    visit.context.warn(
      `the picture was taken while the page was still moving after ${clock.lastAction}, and ${speaker.name} may have had more to send. Add a "wait-for" step for its result${isOpenEnded ? ', or a "wait" if the page never rests' : ""}.`,
    );
}

/** Runs the page until its finite animations, short timers, requests and streams have ended. */
async function playOut(visit: Visit, clock: PageClock, isOpenEnded: boolean): Promise<void> {
  const { scene, context } = visit;
  await clock.tick(0);
  let movingSince = clock.actedAt;
  const since = (): number => clock.elapsed - clock.actedAt;
  const soonest = (): number => {
    const timers = clock.report.timers.filter(({ delay }) => clock.elapsed - movingSince + delay <= 1000);
    const longest = Math.max(0, ...timers.map(({ delay }) => delay));
    // Such a timer may change nothing, and yet the wait for it is of another length in each run.
    if (clock.isFilming && timers.some(({ delay, isLate }) => isLate && delay === longest))
      context.recorder.noteUnrepeatable("late timer");
    return clock.elapsed + longest;
  };
  let horizon = soonest();
  const requestMs = Math.max(waitLimitOf(scene), 3 * (Number(scene.page.latency) || 0));
  const isAsking = (): boolean => since() < STREAM_MS && (clock.report.unanswered?.since ?? STREAM_MS) <= since();
  // Many messages get no answer, so the film goes on only for one that is known to come.
  const isAnswered = isAsking() && (await awaitNews(visit, STREAM_MS - since(), true));
  if (isAsking() && !isAnswered && isOpenEnded && !clock.report.unanswered?.isReply)
    context.warn(
      `${clock.report.unanswered?.name} did not answer ${clock.lastAction} within 5 s. Add a "wait-for" step after that, or a "wait" if no answer is due.`,
    );
  const isLoading = (): boolean =>
    clock.flights.some(({ kind }) => since() < (kind === "request" ? requestMs : STREAM_MS)) ||
    (isAnswered && isAsking());
  // A chart may count frames for a while before it starts to draw. In a film, that wait would show.
  const lull = clock.isFilming ? 150 : 600;
  const isScriptMoving = (): boolean =>
    isOpenEnded && clock.report.wakeIn === 0 && clock.elapsed - clock.changedAt < lull;
  const isMoving = (): boolean =>
    clock.elapsed - movingSince < SETTLE_MS &&
    (clock.report.isFinishing || isScriptMoving() || clock.elapsed < horizon - 1e-6);
  const isTalking = (): boolean => isOpenEnded && clock.elapsed - clock.changedAt < LULL_MS;
  const hasMoreToSay = async (): Promise<boolean> => {
    const { silentFor = LULL_MS, wasAsked } = clock.report.speaker ?? {};
    const mayBeWorking = wasAsked && !clock.hasAwaited;
    return (
      isOpenEnded && silentFor < LULL_MS && since() < STREAM_MS && awaitNews(visit, mayBeWorking ? WORK_MS : LULL_MS)
    );
  };
  /** True if the page, whose clock may have fallen behind, had yet to get something. */
  const catchUp = async (): Promise<boolean> => {
    const before = clock.changes;
    await clock.catchUp("time");
    if (clock.changes === before) return false;
    movingSince = clock.elapsed;
    horizon = soonest();
    return true;
  };
  for (
    let catchUps = 0;
    isLoading() || isMoving() || (await hasMoreToSay()) || (catchUps++ < 1 && (await catchUp()) && isMoving());
  ) {
    const wasLoading = isLoading();
    await clock.linger(clock.frame * (clock.isFilming || wasLoading ? 1 : 3));
    // What an answer sets off plays out as an action's effects do.
    const hasLanded = wasLoading && clock.flights.length === 0;
    if (hasLanded) movingSince = clock.elapsed;
    // A debounce sets its timer anew if a key has come since the first.
    if (hasLanded || (isOpenEnded && clock.hasActed)) horizon = soonest();
  }
  const { speaker } = clock.report;
  const cut =
    clock.flights.find(({ kind }) => kind === "request" || (kind === "stream" && isTalking())) ??
    (speaker &&
      speaker.silentFor < LULL_MS &&
      isTalking() &&
      since() >= STREAM_MS && { name: speaker.name, kind: "stream" });
  if (cut)
    context.warn(
      `the picture was taken while ${cut.name} was still ${cut.kind === "stream" ? "streaming" : "under way"}. Add a "wait-for" step for its result.`,
    );
}

/** Whether a socket or a worker has changed the page since the last action, and the page goes on moving. */
async function seemsToWork(clock: PageClock): Promise<boolean> {
  const { speaker, hasSpinner, isLooping } = clock.report;
  if (!speaker || hasSpinner || !isLooping) return Boolean(speaker && hasSpinner);
  if (speaker.silentFor < MOTION_MS) await clock.pause(MOTION_MS - speaker.silentFor);
  const [quietFor, { silentFor = 0 } = {}] = [clock.elapsed - clock.changedAt, clock.report.speaker];
  return quietFor < Math.min(MOTION_MS, silentFor - 1.5 * clock.frame);
}
