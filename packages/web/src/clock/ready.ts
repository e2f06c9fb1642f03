import type { InFlight, PageReport } from "@teasr/page-agent";
import { sleep } from "@teasr/system";
import { unlessGone } from "../browser/gone.ts";
import type { Visit } from "../visit.ts";
import { listen } from "./news.ts";
import type { WaitLimits } from "./wait-limits.ts";

const STEP_MS = 20;
const STARTING_TIMER_MS = 500;
/** A stream, or a socket or a worker of a blank page, gets this long to bring the page's first content. */
const FIRST_CONTENT_MS = 2000;
/** A socket or a worker may be silent this long in all, while a loading page waits for its answers. */
const FIRST_ANSWERS_MS = 5000;
// A page that reloads itself again and again is never still.
const LONGEST_MS = 10_000;

interface Clock {
  readonly report: PageReport;
  readonly elapsed: number;
  readonly flights: InFlight[];
  catchUp(cause: "time"): Promise<void>;
}

/** Runs a new document until its layout is still. Only page time counts, so a slow server changes nothing. */
export async function runUntilReady(clock: Clock, advance: (ms: number) => Promise<void>, visit: Visit): Promise<void> {
  const [{ scene, context }, start] = [visit, clock.elapsed];
  const spent = { answer: 0, content: 0 };
  /** True if something has come. The clock stands still for it, so that the film starts alike however late that is. */
  async function hears(what: keyof typeof spent, most: number): Promise<boolean> {
    if (spent[what] >= most) return false;
    const { hasCome, silence } = await listen(visit, most - spent[what], what === "answer");
    spent[what] += Math.max(STEP_MS, silence);
    if (hasCome) await clock.catchUp("time");
    return hasCome;
  }
  let [horizon, stillFor, last] = [undefined as number | undefined, 0, undefined as PageReport | undefined];
  for (await advance(0); clock.elapsed - start < LONGEST_MS; await advance(STEP_MS)) {
    const { report, elapsed } = clock;
    if (last && report.document !== last.document) horizon = undefined;
    const isStreaming = report.isLive && clock.flights.length > 0 && elapsed - start < FIRST_CONTENT_MS;
    const isWaiting = isStreaming || (report.unanswered !== undefined && (await hears("answer", FIRST_ANSWERS_MS)));
    // Timers set while loading often finish the job. Those that they set in turn may go on for ever.
    if (isWaiting) horizon = undefined;
    else
      horizon ??=
        elapsed + Math.max(0, ...report.timers.flatMap(({ delay }) => (delay <= STARTING_TIMER_MS ? delay : [])));
    stillFor = !isWaiting && report.layout === last?.layout ? stillFor + 1 : 0;
    const isStill = stillFor >= (report.wakeIn === 0 ? 3 : 1) || elapsed > (horizon ?? elapsed) + 500;
    if (!isWaiting && isStill && elapsed >= (horizon ?? 0)) {
      const isBlank = report.isLive && (await unlessGone(visit.page.evaluate(() => __teasr.isBlank())));
      if (!isBlank || !(await hears("content", FIRST_CONTENT_MS))) return;
      horizon = undefined;
    }
    if (scene.clock === "real") await sleep(STEP_MS, context.signal);
    last = report;
  }
}

/** Fails a page that shows nothing for want of its code, and warns of one that may show too little. */
export async function checkCode({ tab, context }: Visit, { givenUp }: WaitLimits): Promise<void> {
  const failed = [...tab.requests.failedCode].map(([url, reason]) => `${url} did not load (${reason})`);
  const missing = tab.requests
    .missingCode()
    .flatMap(({ key, name }) => (givenUp.has(key) ? [`${name} never came`] : []));
  tab.requests.failedCode.clear();
  const [first] = [...failed, ...missing];
  if (first && (await tab.page.evaluate(() => __teasr.isBlank()).catch(() => false)))
    throw new Error(`the page is blank, and ${first}. Check the server's log, which --verbose shows.`);
  for (const fault of failed.slice(0, 3)) context.warn(`${fault}, so the page may not look or act as it should`);
}
