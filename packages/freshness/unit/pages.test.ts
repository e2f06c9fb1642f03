import { describe, expect, test } from "vitest";
import { CURRENT, check, page, stale } from "./support.ts";

const shows =
  (...lines) =>
  ({ show }) =>
    show(lines, 1000);

describe("on the script's clock", () => {
  const asks = ({ first = "Hello world", dialog = "Delete project?", pixels = "", delay = 300 } = {}, machine = {}) =>
    page(({ step, show }) => {
      step("wait");
      show([first], 500);
      step("click");
      show(["Asking", dialog], 500);
      step("click");
      show(["Asking"], 100, pixels);
      show(["Asking"], delay);
      show(["Done"], 1000 - delay);
    }, machine);

  test("the same frames are current", async () => {
    expect(await check(asks(), asks())).toEqual(CURRENT);
  });

  test("a first frame and a dialog between two clicks count, each in its step", async () => {
    expect(await check(asks(), asks({ first: "Hello moon" }))).toEqual(
      stale(/^At 0\.0 s, in step 1 \(wait\): the text has changed.*-Hello world\n\+Hello moon/),
    );
    expect(await check(asks(), asks({ dialog: "Delete all?" }))).toEqual(
      stale(/^At 0\.5 s, in step 2 \(click\).*-Delete project\?\n\+Delete all\?/),
    );
  });

  test("one frame's pixels count, and so does a timer", async () => {
    expect(await check(asks(), asks({ pixels: "eased" }))).toEqual(stale(/^From 1\.0 s, in step 3 .*or a motion/));
    expect(await check(asks(), asks({ delay: 400 }))).toEqual(stale(/step 3 .*the same pictures come at other times/));
  });

  test.each([
    ["other fonts", { font: "b" }],
    ["another browser", { browser: "2" }],
    ["another system", { system: "darwin-arm64" }],
  ])("with %s, pixels and timing are passed over with a note, and text is not", async (name, machine) => {
    expect(await check(asks(), asks({ pixels: "eased", delay: 400 }, machine))).toEqual([
      expect.stringMatching(`${name}.*without pixels`),
    ]);
    expect(await check(asks(), asks({ dialog: "Delete all?" }, machine))).toEqual(stale(/\+Delete all/));
  });
});

describe.each(["gif", "png"])("a %s that is checked with other fonts", (format) => {
  const compare = (before, after) => check(page(shows(...before)), page(shows(...after), { font: "b" }), format);

  test("is stale by a word, and by a colour", async () => {
    expect(await compare(["Ships in port"], ["Ships in dock"])).toEqual(stale(/-Ships in port\n\+Ships in dock/));
    expect(await compare([{ text: "Ships", color: "red" }], [{ text: "Ships", color: "blue" }])).toEqual(
      stale(/he look at the lines marked ~.*~Ships/),
    );
  });

  test("is current when they push a line over the edge, or pull one in", async () => {
    const [near, beyond] = [1, 0].map((reach) => ["Ships", { text: "Footer", reach }]);
    expect(await compare(near, beyond)).toEqual([expect.stringContaining("other fonts")]);
    expect(await compare(beyond, near)).toEqual([expect.stringContaining("other fonts")]);
  });
});

test.each(["gif", "png"])("a %s ignores times, patterns and elements, and nothing beside them", async (format) => {
  const keys = { ignore: ["times", { pattern: "run-\\d+" }, { selector: "#n" }] };
  const built = ({ time = "9:05", run = 7, weather = "Sun", name = "Ada" } = {}) =>
    page(shows([`Built at ${time}, as run-${run} `, { text: weather, isIgnored: true }, ` by ${name}`]), { keys });
  for (const edit of [{ time: "11:47" }, { run: 1234 }, { weather: "Rainy" }])
    expect(await check(built(), built(edit), format)).toEqual(CURRENT);
  expect(await check(built(), built({ name: "Bob" }), format)).toEqual(stale(/\+.*by Bob/));
});

test("a stream may come at any pace and in any pieces, but its words and the heading above it count", async () => {
  const streams = ({ heading = "Harbour", pace = 60, pieces = "one |two |three |four |five |END" } = {}) =>
    page(({ step, show, stream }) => {
      show([heading], 100);
      step("key");
      let text = "";
      for (const piece of pieces.split("|")) {
        text += piece;
        stream([heading, text], pace);
      }
      stream([text], 600);
    });
  expect(await check(streams(), streams({ pace: 600, pieces: "one two three |four |five END" }))).toEqual(CURRENT);
  expect(await check(streams(), streams({ pieces: "one |two |tree |four |five |END" }))).toEqual(stale(/\+.*tree/));
  expect(await check(streams(), streams({ heading: "Haven" }))).toEqual(stale(/-Harbour\n\+Haven/));
});

test("in real time, what only one run has read in the middle of an action does not count", async () => {
  const films = (type, clock, [passing, result]) =>
    page(
      ({ step, stream }) => {
        step(type);
        stream(["Title"], 500);
        stream([passing], 600);
        stream([result], 600);
      },
      { keys: { clock } },
    );
  const verdict = (type, clock, lines) => check(films(type, clock, ["An", "Anchor"]), films(type, clock, lines));
  expect(await verdict("type", "controlled", ["Saving", "Anchor"])).toEqual(CURRENT);
  expect(await verdict("click", "real", ["Saving", "Anchor"])).toEqual(CURRENT);
  expect(await verdict("click", "real", ["An", "Sail"])).toEqual(stale(/\+Sail/));
  expect(await verdict("wait", "real", ["Saving", "Anchor"])).toEqual(stale(/\+Saving/));
  expect(await verdict("click", "controlled", ["Saving", "Anchor"])).toEqual(stale(/\+Saving/));
});
