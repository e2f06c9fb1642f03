import { CAN_SEE_REST } from "@teasr/system";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { AnswerWatcher } from "../src/answer.ts";
import { awaitedInputTest } from "../src/awaited-input.ts";
import { TerminalClock } from "../src/clock.ts";
import { Pacer } from "../src/pacer.ts";

let now = 0;
beforeEach(() => {
  now = 0;
  vi.spyOn(performance, "now").mockImplementation(() => now);
});
afterEach(() => void vi.restoreAllMocks());

// Without /proc the limits are others, and processor time is not known.
describe.runIf(CAN_SEE_REST)("after a key", () => {
  /** Polls a program whose state, pieces of output and processor time are functions of the time. */
  function follow(program, nextKeyIn) {
    const session = { outputs: 0, writes: 0, isAtPrompt: false, emulator: {} };
    const activity = {
      seen: { pids: [], cpuMs: 0, reaped: 0 },
      isShellDone: () => false,
      state: () => program(now).state,
    };
    const watcher = new AnswerWatcher(session, activity, false, nextKeyIn);
    for (now = 10; now < 60_000; now += 10) {
      const { outputs = 0, cpuMs = 0, isMidUpdate = false } = program(now);
      [session.outputs, activity.seen.cpuMs, session.emulator.isMidUpdate] = [outputs, cpuMs, isMidUpdate];
      const outcome = watcher.outcome();
      if (outcome) return [outcome, now];
    }
  }

  test.each([
    ["prints and blocks", () => ({ state: "still", outputs: 1 }), "answered", 10],
    ["ignores the key", () => ({ state: "still" }), "answered", 40],
    ["draws on a timer's next tick", (ms) => ({ state: "resting", outputs: Number(ms >= 60) }), "answered", 160],
    ["waits 30 s for a core", (ms) => ({ state: ms < 30_000 ? "busy" : "still", outputs: 1 }), "answered", 30_000],
    ["sleeps in the middle of a redraw", () => ({ state: "resting", outputs: 1, isMidUpdate: true }), "waiting", 260],
    ["turns a spinner", (ms) => ({ state: "resting", outputs: Math.floor(ms / 80) }), "moving", 400],
    ["computes in silence", (ms) => ({ state: "busy", cpuMs: ms }), "moving", 2020],
    ["computes and reports", (ms) => ({ state: "busy", cpuMs: ms, outputs: Math.floor(ms / 100) }), "moving", 600],
  ])("tells what has become of a program that %s", (_, program, ...expected) => {
    expect(follow(program)).toEqual(expected);
  });

  test.each([
    ["draws on the next tick", (ms) => Number(ms >= 20), 50],
    ["draws late", (ms) => Number(ms >= 60), 80],
    ["draws in two stages", (ms) => Number(ms >= 20) + Number(ms >= 40), 140],
    ["draws nothing", () => 0, 110],
  ])("waits no longer than the next key is due, in 50 ms, only for an answer in one go: it %s", (_, outputs, ms) => {
    expect(follow((time) => ({ state: "resting", outputs: outputs(time) }), 50)).toEqual(["answered", ms]);
  });
});

test.each([
  ["a REPL's prompt", ">>> ", "still", 100, "prompt"],
  ["a REPL's prompt that was only just printed", ">>> ", "still", 50, undefined],
  ["a prompt while the program is busy", ">>> ", "busy", 5000, undefined],
  ["a percentage", "50% ", "still", 500, undefined],
  ["a question", "Name> ", "still", 1000, "keys"],
  ["a question that was only just asked", "Name> ", "still", 900, undefined],
  ["a program that a timer may wake", "", "resting", 60_000, undefined],
])("a run step knows what input is awaited at %s", (_, line, state, quietMs, expected) => {
  const buffer = { baseY: 0, cursorY: 0, getLine: () => ({ translateToString: () => line }) };
  const parts = {
    scene: {},
    clock: {},
    session: { state: "running", kind: "zsh", outputs: 1, emulator: { buffer } },
    activity: {
      isShellDone: () => false,
      quietFor: () => quietMs,
      state: () => state,
      isStill: () => state === "still",
      pids: () => [],
    },
  };
  expect(awaitedInputTest(parts, false)()).toBe(expected);
});

test.each([
  ["nothing can happen", {}, 0],
  ["a process may wake", { stillFrom: Number.POSITIVE_INFINITY }, 1000],
  ["the last process ends part-way", { stillFrom: 300 }, 300],
  ["it is hidden", { isHidden: true }, 1000],
  ["the clock is real", { scene: { clock: "real" } }, 1000],
  ["the terminal is live", { scene: { isLive: true } }, 1000],
  ["input follows a service's client", { command: "cd x && docker compose up -d", isInputAhead: true }, 1000],
  ["no input follows a service's client", { command: "docker ps" }, 0],
  ["input follows a word that only looks like one", { command: "cat Dockerfile curl.txt", isInputAhead: true }, 0],
])("spends real time on a pause only as needed when %s", async (_, given, realMs) => {
  const { stillFrom = 0, isHidden = false, scene = {}, command = "", isInputAhead = false } = given;
  const recorder = { now: 0, isHidden };
  async function film(isDone, limit) {
    while (now < limit && !isDone()) recorder.now = now += 100;
  }
  const pacer = new Pacer(
    {
      scene: { clock: "controlled", ...scene },
      // Something is printed as each 100 ms pass.
      session: {
        get outputs() {
          return now;
        },
      },
      clock: { film },
      sampler: { sample() {} },
      activity: { isStill: () => now >= stillFrom, quietFor: () => 0 },
    },
    { recorder },
  );
  pacer.noteCommand(command);
  pacer.isInputAhead = isInputAhead;
  await pacer.wait(1000);
  expect([now, recorder.now, pacer.skipped]).toEqual([realMs, 1000, 1000 - realMs]);
});

test.each([
  ["was filmed for 1.8 s", true, () => {}, [0, 2300]],
  ["was folded into a frame", false, () => {}, [1000, 4000]],
  ["was filmed, and then waited for", true, (pacer) => pacer.catchUp(), [1000, 4000]],
])(
  "counts pauses of 1 s and 3 s from the key before them, whose answer %s",
  async (_, wasAnswerFilmed, between, ends) => {
    const recorder = { now: 0 };
    const parts = { scene: { clock: "controlled" }, session: {}, sampler: { sample() {} } };
    const pacer = new Pacer({ ...parts, clock: { wasAnswerFilmed }, activity: { isStill: () => true } }, { recorder });
    await pacer.afterInput(100, 1800);
    between(pacer);
    await pacer.wait(1000);
    const first = recorder.now;
    await pacer.wait(3000);
    expect([first, recorder.now]).toEqual(ends);
  },
);

test.each([
  ["changes the screen", 1, true, true],
  ["draws the same again", 0, true, false],
  ["prints while hidden", 0, false, true],
])("tells whether a program moves that in a pause %s", async (_, changes, isWatching, expected) => {
  const [session, sampler] = [
    { state: "running", outputs: 0, outputAt: 0 },
    { changes: 0, sample() {} },
  ];
  const context = { recorder: { now: 0, isWatching }, signal: new AbortController().signal };
  const clock = new TerminalClock(session, sampler, {}, context);
  await clock.film(() => {
    [session.outputs, sampler.changes] = [1, changes];
    return true;
  }, 300);
  expect(clock.isMoving).toBe(expected);
});
