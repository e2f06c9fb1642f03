import { randomUUID } from "node:crypto";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { click, run, snapshot, type, wait } from "../../../tests/support/steps.ts";
import { writeToml } from "../../config/src/write-toml.ts";
import { fromToml } from "../../config/unit/support.ts";
import { createContext } from "../src/context.ts";
import { Director } from "../src/director.ts";
import { clipsOf, editTake } from "../src/edit/edit.ts";
import { Recorder } from "../src/recorder.ts";
import { Spool } from "../src/spool.ts";

const hidden = { hidden: true };

/** Plays steps on a surface that shows what has been typed, at 100 ms for each `type` step. */
async function play(interactions, keys = {}) {
  const written = { type: "terminal", formats: ["gif", "png"], outro_hold_ms: 0, interactions, ...keys };
  const [scene] = (await fromToml(writeToml({ scenes: [written] }))).scenes;
  const spool = new Spool(join(tmpdir(), randomUUID()));
  onTestFinished(() => spool.close());
  const recorder = new Recorder(spool, scene.record === "film");
  const [notes, nothing] = [[], async () => {}];
  let typed = "";
  const picture = () => ({ screen: { cols: 1, lines: [], title: typed } });
  const capturer = {
    start: nothing,
    settle: nothing,
    look: async () => void recorder.show(picture()),
    still: async () => picture(),
    async pause(ms) {
      recorder.now += ms;
    },
    steps: {
      async type({ text }) {
        typed += text;
        await capturer.look();
        await capturer.pause(100);
      },
      wait: ({ duration }) => capturer.pause(duration),
      run: () => Promise.reject(new Error("it broke")),
    },
  };
  const context = createContext({ recorder, signal: new AbortController().signal, note: (text) => notes.push(text) });
  const take = await new Director(scene, capturer, context).play(() => {});
  const textOf = (stored) => spool.screen(stored).title;
  const film = clipsOf(editTake(take, scene.timing)).map(({ picture: one, duration }) => [textOf(one), duration]);
  return { take, film, notes, typed, textOf };
}

test("shows the empty surface for a frame before the first key", async () => {
  const { film } = await play([type("a"), wait(400), type("b")]);
  expect(film).toEqual([
    ["", 100],
    ["a", 500],
    ["ab", 100],
  ]);
});

test("gives a hidden step no time and no frame, and plays another at its own speed", async () => {
  const { film } = await play([wait(200), type("a", hidden), type("b", hidden), wait(800, { playback: 4 }), type("c")]);
  expect(film).toEqual([
    ["", 200],
    ["ab", 200],
    ["abc", 100],
  ]);
});

test("performs hidden steps at the end, after the film and the still", async () => {
  const { film, take, typed, textOf } = await play([type("a"), type("b", hidden)]);
  expect([film.at(-1)[0], textOf(take.still), typed]).toEqual(["a", "a", "ab"]);
});

test("takes the still of a script that is all hidden at its end", async () => {
  const { take, textOf } = await play([type("a", hidden), type("b", hidden)]);
  expect(textOf(take.still)).toBe("ab");
});

test("skips a step that the surface cannot perform, and stops at one that fails", async () => {
  const { notes, typed } = await play([click("a"), type("b")]);
  expect([notes, typed]).toEqual([[expect.stringContaining("step 1 (click) is skipped")], "b"]);
  await expect(play([run("x"), type("b")])).rejects.toThrow("it broke");
});

test("makes a slideshow of the visible snapshots, and keeps each named one", async () => {
  const steps = [type("a"), snapshot(), type("b"), snapshot({ name: "b", hidden: true }), type("c"), snapshot()];
  const { film, take, textOf } = await play(steps, { record: "snapshots", frame_duration: 700 });
  expect(film).toEqual([
    ["a", 700],
    ["abc", 700],
  ]);
  expect([...take.snapshots].map(([step, picture]) => [step, textOf(picture)])).toEqual([[4, "ab"]]);
});
