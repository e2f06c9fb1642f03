import { describe, expect, test } from "vitest";
import { fingerprintFilm, fingerprintOutput } from "../src/version-1.ts";
import { CURRENT, check, fileWith, page, stale } from "./support.ts";

/** A click, whose first frame `note` may excuse, and then a key. */
const film = (note, { pixels = "", ms = 100, text = "Saved", later = "" } = {}) =>
  page(({ step, show, recorder }) => {
    show(["Ready"], 500);
    step("click");
    show([text], ms, pixels);
    note(recorder);
    show([text], 600, "at rest");
    step("key");
    show(["Closed"], 100, later);
    show(["Closed"], 600, "at rest");
  });

const EDITS = { pixels: { pixels: "other" }, timing: { ms: 200 }, text: { text: "Lost" }, later: { later: "other" } };

/** The edits that leave the file current. */
async function excused(before, after = before) {
  const names = [];
  for (const [name, edit] of Object.entries(EDITS))
    if (Array.isArray(await check(film(before), film(after, edit)))) names.push(name);
  return names;
}

const nothing = () => {};
const noting = (why, digest?) => (recorder) => recorder.noteUnrepeatable(why, digest);

test("with no cause, nothing is excused", async () => {
  expect(await excused(nothing)).toEqual([]);
});

test("`real time` alone excuses nothing in version 2", async () => {
  expect(await excused(noting("real time"))).toEqual([]);
});

test("`real time` leaves version 1 with only the pictures that steps end on", async () => {
  const { captured, output } = await film(nothing);
  const { settings, states, frames } = fingerprintOutput(
    await fingerprintFilm(captured),
    output,
    undefined,
    captured.spool,
  );
  const file = fileWith(`teasr-fingerprint:1:${settings}:${states}:${frames}:;`);
  const verdict = async (note, edit) => (await film(note, edit)).verdictOn(file);
  expect(await verdict(nothing, {})).toMatchObject({ isCurrent: true, notes: [] });
  expect(await verdict(nothing, EDITS.pixels)).toMatchObject({ isCurrent: false });
  expect(await verdict(noting("real time"), EDITS.pixels)).toMatchObject({
    isCurrent: true,
    notes: [expect.stringContaining("version 1")],
  });
});

describe.each(["outside", "late timer"])("`%s`", (why) => {
  test("excuses pixels and timing in its own step, if either run has it", async () => {
    expect(await excused(noting(why))).toEqual(["pixels", "timing"]);
    expect(await excused(noting(why), nothing)).toEqual(["pixels", "timing"]);
    expect(await excused(nothing, noting(why))).toEqual(["pixels", "timing"]);
  });

  test("reaches into the next step while something is under way", async () => {
    const moving = (pixels) =>
      page(({ step, show, recorder, keepMoving }) => {
        step("click");
        recorder.noteUnrepeatable(why);
        show(["Saved"], 600);
        keepMoving();
        step("wait");
        show(["Saved"], 600, pixels);
      });
    expect(await check(moving("one"), moving("two"))).toEqual(CURRENT);
  });
});

test("`stream cuts` excuses pixels but not timing, and only if the runs were cut in other places", async () => {
  expect(await excused(noting("stream cuts", 1), noting("stream cuts", 2))).toEqual(["pixels"]);
  expect(await excused(noting("stream cuts", 1))).toEqual([]);
});

test("`sliding text` excuses that frame's pixels, and holds it to its animations instead", async () => {
  const sliding = (digest) => (recorder) => recorder.noteSlidingText(digest);
  expect(await excused(sliding(1))).toEqual(["pixels"]);
  expect(await check(film(sliding(1)), film(sliding(2)))).toEqual(stale(/in step 1 \(click\)/));
});
