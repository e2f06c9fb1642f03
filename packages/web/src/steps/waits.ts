import type { StepOf } from "@teasr/config";
import { LULL_MS } from "@teasr/page-agent";
import { seconds, shows } from "@teasr/system";
import { Unsupported } from "@teasr/take";
import type { PageClock } from "../clock/clock.ts";
import { waitLimitOf } from "../clock/wait-limits.ts";
import type { Visit } from "../visit.ts";
import { NotFound, type Targets } from "./targets.ts";

const SETTLE_MS = 3000;
/** How long after the last action a stream, and an answer from a socket or a worker, are waited for. */
const STREAM_MS = 5000;

export async function waitFor(
  visit: Visit,
  clock: PageClock,
  targets: Targets,
  step: StepOf<"wait-for">,
  matchedEarlier: () => boolean,
): Promise<void> {
  const { text, pattern, selector, url, response, script, idle, absent, timeout } = step;
  if (step.prompt || step.exit) throw new Unsupported("a page has no prompt, and does not exit");
  if (idle !== undefined) {
    if (await waitUntilIdle(clock, idle, timeout + idle)) return;
    throw new Error(`the page was never still for ${seconds(idle)} within ${seconds(timeout)}`);
  }
  let lastError = "";
  const isMet = async (): Promise<true | undefined> => {
    const holds = await conditionHolds(visit, clock, targets, step).catch((error: Error) => {
      if (!script) throw error;
      lastError = `. It last failed with: ${scriptError(error)}`;
      if (/SyntaxError/.test(scriptError(error)))
        throw new Error(`"script" is not an expression: ${scriptError(error)}`);
      return false;
    });
    return holds !== absent || matchedEarlier() || undefined;
  };
  if (await targets.poll(isMet, timeout)) {
    clock.actedAt = clock.elapsed;
    return clock.look();
  }
  const [name, value] =
    Object.entries({ text, pattern, selector, url, response, script }).find(([, given]) => given) ?? [];
  const wanted = `the ${name} ${typeof value === "string" ? JSON.stringify(value) : `/${value?.source}/`}`;
  const hint = !absent && (text || selector) ? await targets.nearest({ text, selector }) : "";
  throw new NotFound(
    `${seconds(timeout)} passed while waiting for ${wanted}${absent ? " to go" : ""}${lastError}${hint}`,
  );
}

export function isAsynchronous(script: string): boolean {
  return /\b(await|fetch|then|Promise)\b/.test(script);
}

export async function conditionHolds(
  { page, tab }: Visit,
  clock: PageClock,
  targets: Targets,
  step: StepOf<"wait-for">,
): Promise<boolean> {
  const { selector, url, response, script } = step;
  if (selector) return Boolean(await targets.peek({ selector }));
  if (url) return matches(page.url(), url);
  if (response) {
    const isKeptBack = (seen: string): boolean =>
      clock.flights.some(({ name, kind }) => name === seen && kind === "request");
    return tab.responses.has((seen) => matches(seen, response) && !isKeptBack(seen));
  }
  if (script) {
    const result = page.evaluate(`(async () => Boolean(await (${script.replace(/;\s*$/, "")}\n)))()`).then(Boolean);
    return isAsynchronous(script) ? clock.until(result) : result;
  }
  const texts = await Promise.all(
    page.frames().map((frame) => (frame.url() ? frame.evaluate(() => __teasr.text()).catch(() => "") : "")),
  );
  return shows(texts.join("\n").replaceAll("\u00a0", " "), step);
}

/** False if `limit` passed before the page had been still for `quiet`. */
export async function waitUntilIdle(clock: PageClock, quiet: number, limit: number): Promise<boolean> {
  let busyAt = clock.elapsed;
  const isIdle = (): boolean => {
    if (clock.report.isFinishing || clock.flights.length > 0) busyAt = clock.elapsed;
    return clock.elapsed - Math.max(busyAt, clock.changedAt) >= quiet - 1e-6;
  };
  await clock.pause(limit, isIdle, quiet / 4);
  return isIdle();
}

/**
 * Lets finite animations, short timers and requests play out. `isOpenEnded` says that the script has not chosen how
 * much to show, so that motion by scripts is waited for too, and a stream that is cut short is warned of.
 */
export async function settle(visit: Visit, clock: PageClock, isOpenEnded: boolean): Promise<void> {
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
  const isAsking = (): boolean => since() < STREAM_MS && (clock.report.unanswered ?? STREAM_MS) <= since();
  // Many messages get no answer, so the film goes on only for one that is known to come.
  if (isAsking()) context.allow(STREAM_MS);
  const isAnswered =
    isAsking() &&
    (scene.clock === "real" || (await visit.page.evaluate((ms) => __teasr.awaitAnswer(ms), STREAM_MS - since())));
  if (isAsking() && !isAnswered && isOpenEnded)
    context.warn(
      'a socket or a worker did not answer the last action within 5 s. Add a "wait-for" step, or a "wait" if no answer is due.',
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
    if (!isTalking() || !clock.report.speaker || since() >= STREAM_MS) return false;
    return scene.clock === "real" || visit.page.evaluate((ms) => __teasr.awaitAnswer(ms), LULL_MS);
  };
  while (isLoading() || isMoving() || (await hasMoreToSay())) {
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
    (speaker && isTalking() && since() >= STREAM_MS && { name: speaker, kind: "stream" });
  if (cut)
    context.warn(
      `the picture was taken while ${cut.name} was still ${cut.kind === "stream" ? "streaming" : "under way"}. Add a "wait-for" step for its result.`,
    );
}

export function scriptError({ message }: Error): string {
  return (message.split("\n")[0] ?? "").replace(/^\w+\.evaluate: /, "");
}

function matches(url: string, wanted: string): boolean {
  let from = 0;
  return wanted.split("*").every((part) => {
    const at = url.indexOf(part, from);
    from = at + part.length;
    return at >= 0;
  });
}
