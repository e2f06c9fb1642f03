import type { StepOf } from "@teasr/config";
import { seconds, shows } from "@teasr/system";
import { Unsupported } from "@teasr/take";
import type { PageClock } from "../clock/clock.ts";
import { waitInTime } from "../clock/hurry.ts";
import type { Visit } from "../visit.ts";
import { NotFound, type Targets } from "./targets.ts";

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
    const rests = async (end: number, mustStop: () => boolean): Promise<true | undefined> =>
      (await waitUntilIdle(clock, idle, end - clock.elapsed, mustStop)) || undefined;
    if (await waitInTime(visit, clock, timeout + idle, rests)) return;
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
    [clock.actedAt, clock.hasAwaited] = [clock.elapsed, true];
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
export async function waitUntilIdle(
  clock: PageClock,
  quiet: number,
  limit: number,
  mustStop = (): boolean => false,
): Promise<boolean> {
  let busyAt = clock.elapsed;
  const isIdle = (): boolean => {
    if (clock.report.isFinishing || clock.flights.length > 0) busyAt = clock.elapsed;
    return clock.elapsed - Math.max(busyAt, clock.changedAt) >= quiet - 1e-6;
  };
  await clock.pause(limit, () => isIdle() || mustStop(), quiet / 4);
  return isIdle();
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
