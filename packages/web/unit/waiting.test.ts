import { describe, expect, test } from "vitest";
import { nextTask } from "../src/clock/next-task.ts";
import { runUntilReady } from "../src/clock/ready.ts";
import { settle } from "../src/clock/settle.ts";
import { WaitLimits, waitLimitOf } from "../src/clock/wait-limits.ts";
import { waitUntilIdle } from "../src/steps/waits.ts";

const wait = (name, kind = "data") => ({ name: `http://app/${name}`, key: `http://app/${name.split("?")[0]}`, kind });

describe("the limits on standing still", () => {
  function limited() {
    const warnings = [];
    const limits = new WaitLimits(10_000, (text) => warnings.push(text));
    /** What is still waited for after `seconds` with `all` under way. */
    function after(seconds, ...all) {
      let left = limits.weigh(all, 0);
      for (let count = 0; count < seconds * 10; count++) left = limits.weigh(all, 100);
      return left;
    }
    return { limits, warnings, after };
  }

  test("are a quarter of the timeout, at least 10 s and at most half", () => {
    expect([4000, 30_000, 120_000].map((timeout) => waitLimitOf({ timeout }))).toEqual([2000, 10_000, 30_000]);
  });

  test("give up on data once, with advice, and never on code", () => {
    const { after, warnings } = limited();
    const all = [wait("poll?n=1"), wait("app.js", "code")];
    expect(after(9.9, ...all)).toEqual(all);
    expect(after(60, ...all)).toEqual([all[1]]);
    expect(after(0, wait("poll?n=2"))).toEqual([]);
    expect(warnings).toEqual([expect.stringContaining('url = "/poll", latency = "real"')]);
  });

  test("give a beacon a second, in silence", () => {
    const { after, warnings } = limited();
    expect([after(0.9, wait("b", "minor")).length, after(0.2, wait("b", "minor")).length, warnings]).toEqual([
      1,
      0,
      [],
    ]);
  });

  test("do not give up on fonts because a starved browser was slow to answer", () => {
    const { limits } = limited();
    const fonts = [{ name: "the page's fonts", key: "the page's fonts", kind: "minor" }];
    expect([0, 1500, 1500].map((ms) => limits.weigh(fonts, ms))).toEqual([fonts, fonts, fonts]);
  });

  test("give the requests in a queue more time as each ends", () => {
    const { after, warnings } = limited();
    after(8, wait("a"), wait("b"), wait("c"));
    after(8, wait("b"), wait("c"));
    expect([after(8, wait("c")), warnings]).toEqual([[wait("c")], []]);
  });

  test("add up the rounds of a slow poll, but not those of a quick one, nor across input", () => {
    const run = (seconds, between) => {
      const { after, limits, warnings } = limited();
      for (let round = 0; round < 40; round++) {
        after(seconds, wait(`poll?n=${round}`));
        after(0);
        limits.rest();
        between?.(limits);
      }
      return warnings.length;
    };
    expect([run(3), run(0.5), run(3, (limits) => limits.renew())]).toEqual([1, 0, 0]);
  });
});

/** A clock over a page whose state is a function of its time. */
function clockOf(stateAt, isFilming = true) {
  const warnings = [];
  const clock = {
    elapsed: 0,
    actedAt: 0,
    changedAt: 0,
    hasActed: true,
    frame: 40,
    isFilming,
    async tick(ms) {
      clock.elapsed += ms;
      const { flights = [], timers = [], changed, ...state } = stateAt(clock.elapsed);
      const delays = timers.filter((due) => due > clock.elapsed).map((due) => ({ delay: due - clock.elapsed }));
      if (changed) clock.changedAt = clock.elapsed;
      Object.assign(clock, { flights, report: { document: 1, layout: "", wakeIn: 1e9, timers: delays, ...state } });
    },
    async catchUp() {},
    linger: (ms) => clock.tick(ms),
    async pause(ms, isOver) {
      for (const end = clock.elapsed + ms; clock.elapsed < end && !isOver(); ) await clock.tick(clock.frame);
    },
  };
  const scene = { timeout: 60_000, clock: "controlled", page: {} };
  return { clock, warnings, visit: { scene, context: { warn: (text) => warnings.push(text), allow() {} } } };
}

describe("settling after the last step", () => {
  async function settled(stateAt, isOpenEnded = true) {
    const { clock, visit, warnings } = clockOf(stateAt);
    await settle(visit, clock, isOpenEnded);
    return [clock.elapsed, ...warnings];
  }

  test("takes no time on a page at rest", async () => {
    expect(await settled(() => ({}))).toEqual([0]);
  });

  test("plays out a finite animation, but no more than 3 s of it", async () => {
    expect(await settled((now) => ({ isFinishing: now < 800 }))).toEqual([800]);
    expect(await settled(() => ({ isFinishing: true }))).toEqual([3000]);
  });

  test("waits for a debounce, and not for a timer that is over a second away", async () => {
    expect(await settled(() => ({ timers: [600] }))).toEqual([600]);
    expect(await settled(() => ({ timers: [1200] }))).toEqual([0]);
  });

  test("waits for what a slow answer sets off", async () => {
    const flights = [{ ...wait("save"), kind: "request" }];
    expect(await settled((now) => (now < 4000 ? { flights } : { isFinishing: now < 4400 }))).toEqual([4400]);
  });

  test("waits for a script's motion only if the scene has not said how long to wait", async () => {
    const moving = (now) => ({ wakeIn: 0, changed: now <= 400 });
    expect([await settled(moving), await settled(moving, false)]).toEqual([[560], [0]]);
  });

  test("warns of a stream that it cuts short", async () => {
    const flights = [{ ...wait("chat"), kind: "stream" }];
    expect(await settled(() => ({ flights, changed: true }))).toEqual([
      5000,
      expect.stringContaining("still streaming"),
    ]);
  });
});

test("a page is idle once nothing has changed for the whole of the quiet time", async () => {
  const { clock } = clockOf((now) => ({ changed: now <= 1000 }));
  await clock.tick(0);
  expect([await waitUntilIdle(clock, 400, 800), await waitUntilIdle(clock, 400, 5000), clock.elapsed]).toEqual([
    false,
    true,
    1400,
  ]);
});

describe("a new document is ready", () => {
  async function readyAt(stateAt) {
    const { clock, visit } = clockOf(stateAt);
    await runUntilReady(clock, clock.tick, visit);
    return clock.elapsed;
  }

  test("once its first short timers have run, whatever those set in turn", async () => {
    expect(await readyAt((now) => ({ timers: [300, 2000, ...(now >= 300 ? [now + 100] : [])] }))).toBe(300);
  });

  test("once its layout is still, or half a second after its timers if it never is", async () => {
    expect(await readyAt((now) => ({ layout: Math.min(now, 200) }))).toBe(220);
    expect(await readyAt((now) => ({ layout: now }))).toBe(520);
  });
});

describe("while the clock stands still", () => {
  const ready = { isDue: false, hasAnswers: true };
  const taskAfter = (ms, ...waits) => nextTask(ready, waits, { hasNews: false, heldFor: ms, stuckFor: ms });
  const work = { name: "the page's cache", key: "the page's cache", kind: "asset" };

  test("timers run before answers are handed over, and then the page is at rest", () => {
    const reports = [{ isDue: true, hasAnswers: true }, ready, {}];
    expect(reports.map((one) => nextTask(one, [], { hasNews: false, heldFor: 0, stuckFor: 0 }))).toEqual([
      "run",
      "answer",
      undefined,
    ]);
  });

  test("a wait that drags on gets first the messages, and then the answers, that it may need", () => {
    expect([100, 1000, 5000].map((ms) => taskAfter(ms, wait("a")))).toEqual(["look", "relay", "answer"]);
    expect([100, 1000].map((ms) => taskAfter(ms, work))).toEqual(["look", "answer"]);
  });

  test("answers stay in their order however long code takes to compile", () => {
    expect(taskAfter(60_000, wait("a"), wait("app.js", "code"))).toBe("relay");
  });
});
