import type { StepOf } from "@teasr/config";
import { seconds, shows } from "@teasr/system";
import { Unsupported } from "@teasr/take";
import type { PageClock } from "./clock.ts";
import type { Targets } from "./targets.ts";
import type { Viewer } from "./viewer.ts";

const SETTLE_MS = 3000;
const SETTLE_REAL_MS = 5000;

export async function waitFor(
  viewer: Viewer,
  clock: PageClock,
  targets: Targets,
  step: StepOf<"wait-for">,
): Promise<void> {
  const { text, pattern, selector, url, response, script, idle, absent, timeout } = step;
  if (step.prompt || step.exit) throw new Unsupported("a page has no prompt, and does not exit");
  if (idle !== undefined) {
    if (await waitUntilIdle(clock, idle, timeout + idle)) return;
    throw new Error(`the page was never still for ${seconds(idle)} within ${seconds(timeout)}`);
  }
  let lastError = "";
  const holds = async (): Promise<boolean> => {
    if (selector) return Boolean(await targets.peek({ selector }));
    if (url) return matches(viewer.page.url(), url);
    if (response) return viewer.tab.responses.some((seen) => matches(seen, response));
    if (script) {
      return viewer.page
        .evaluate(`(async () => Boolean(await (${script.replace(/;\s*$/, "")}\n)))()`)
        .then(Boolean, (error: Error) => {
          lastError = `. It last failed with: ${scriptError(error)}`;
          if (/SyntaxError/.test(lastError)) throw new Error(`"script" is not an expression: ${scriptError(error)}`);
          return false;
        });
    }
    const texts = await Promise.all(
      viewer.page.frames().map((frame) => (frame.url() ? frame.evaluate(() => __teasr.text()).catch(() => "") : "")),
    );
    return shows(texts.join("\n").replaceAll("\u00a0", " "), step);
  };
  if (await targets.poll(async () => ((await holds()) !== absent ? true : undefined), timeout)) {
    clock.actedAt = clock.elapsed;
    return clock.look();
  }
  const [name, value] =
    Object.entries({ text, pattern, selector, url, response, script }).find(([, given]) => given) ?? [];
  const wanted = `the ${name} ${typeof value === "string" ? JSON.stringify(value) : `/${value?.source}/`}`;
  throw new Error(`${seconds(timeout)} passed while waiting for ${wanted}${absent ? " to go" : ""}${lastError}`);
}

/** False if `limit` passed before the page had been still for `quiet`. */
export async function waitUntilIdle(clock: PageClock, quiet: number, limit: number): Promise<boolean> {
  let busyAt = clock.elapsed;
  const isIdle = (): boolean => {
    if (clock.report.isFinishing || clock.isLoading) busyAt = clock.elapsed;
    return clock.elapsed - Math.max(busyAt, clock.changedAt) >= quiet - 1e-6;
  };
  await clock.pause(limit, isIdle, quiet / 4);
  return isIdle();
}

/** Lets finite animations, short timers and requests play out. `watchesScripts` also waits for script-driven motion. */
export async function settle(clock: PageClock, watchesScripts: boolean): Promise<void> {
  await clock.tick(0);
  const start = performance.now();
  const since = (): number => clock.elapsed - clock.actedAt;
  const horizon = clock.elapsed + Math.max(0, ...clock.report.timers.filter((delay) => since() + delay <= 1000));
  const isLoading = (): boolean =>
    clock.isLoading && since() < SETTLE_REAL_MS && performance.now() - start < SETTLE_REAL_MS;
  const isScriptMoving = (): boolean =>
    watchesScripts && clock.report.wakeIn === 0 && clock.elapsed - clock.changedAt < 150;
  const isMoving = (): boolean =>
    since() < SETTLE_MS && (clock.report.isFinishing || isScriptMoving() || clock.elapsed < horizon - 1e-6);
  while (isLoading() || isMoving()) await clock.tick(clock.frame * (clock.isFilming || isLoading() ? 1 : 3));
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
