import fc from "fast-check";
import { expect, test } from "vitest";
import { screenOfText } from "../src/formats/ansi.ts";
import { parseCast } from "../src/formats/read-cast.ts";
import { castLines } from "../src/formats/write-cast.ts";
import { screenText } from "../src/screen.ts";
import { emulate, THEME } from "./support.ts";

const read = (text) => parseCast(text, "a.cast", 500);
const lines = (...rows) => rows.map((row) => JSON.stringify(row)).join("\n");
const V2 = { version: 2, width: 9, height: 2 };
const timed = ({ events }) => events.map(({ at, ...rest }) => ({ at: Math.round(at), ...rest }));

test("reads the same recording from each version, past input, markers and comments", () => {
  const side = fc.integer({ min: 1, max: 500 });
  const output = fc.record({ gap: fc.nat(90_000), text: fc.string({ unit: "binary" }) });
  fc.assert(
    fc.property(side, side, fc.array(output), (cols, rows, outputs) => {
      let time = 0;
      const events = outputs.map(({ gap, text }) => {
        time += gap;
        return { at: time, output: text };
      });
      const size = { width: cols, height: rows };
      const files = [
        JSON.stringify({ version: 1, ...size, stdout: outputs.map(({ gap, text }) => [gap / 1000, text]) }, null, 1),
        lines(
          { version: 2, ...size },
          ...events.flatMap(({ at, output }) => [
            [at / 1000, "i", "x"],
            [at / 1000, "o", output],
          ]),
        ),
        `${lines(
          { version: 3, term: { cols, rows } },
          ...outputs.flatMap(({ gap, text }) => [
            [gap / 2000, "m", ""],
            [gap / 2000, "o", text],
          ]),
        )}\n# a comment\n`,
      ];
      for (const cast of files.map(read)) expect([cast.cols, cast.rows, timed(cast)]).toEqual([cols, rows, events]);
    }),
    { seed: 1 },
  );
});

test("reads back the screens, times, sizes, title and theme that it wrote", async () => {
  const texts = ["", "one", "two\n  rows", '\x1b[1;31m"red"\x1b[m \\', "漢字 ─╮"];
  const screens = await Promise.all(texts.map((text) => screenOfText(text, { cols: 20, rows: 1, theme: THEME })));
  const film = fc.array(fc.record({ screen: fc.constantFrom(...screens), duration: fc.nat(5000) }), { minLength: 1 });
  await fc.assert(
    fc.asyncProperty(film, fc.constantFrom(2, 3), fc.string(), async (shots, version, title) => {
      const cast = read([...castLines(shots, THEME, title, version)].join(""));
      expect(cast).toMatchObject({ title, theme: THEME });
      const { emulator } = await emulate();
      emulator.terminal.resize(cast.cols, cast.rows);
      const shown = timed(cast).flatMap(({ at, output, cols, rows }) => {
        if (output === undefined) emulator.terminal.resize(cols, rows);
        else emulator.write(output);
        return output === undefined ? [] : [[at, screenText(emulator.screen())]];
      });
      const startOf = (index) => shots.slice(0, index).reduce((sum, { duration }) => sum + duration, 0);
      expect(shown).toEqual([...shots, shots.at(-1)].map(({ screen }, index) => [startOf(index), screenText(screen)]));
    }),
    { seed: 2, numRuns: 25 },
  );
});

test("shortens pauses to the file's idle limit", () => {
  const cast = read(lines({ ...V2, idle_time_limit: 2 }, [1, "o", "a"], [60, "o", "b"], [60.5, "o", "c"]));
  expect(cast.events.map(({ at }) => at)).toEqual([1000, 3000, 3500]);
});

test.each([
  ["", "a.cast:1  this is not an asciicast"],
  [lines({ ...V2, version: 4 }), "a.cast:1  this is not an asciicast"],
  [lines({ ...V2, width: 501 }), "a.cast:1  the terminal's size must be from 1 to the limit of 500"],
  [`${lines(V2, [1, "o", "a"])}\n[2, "o", "cut sh`, "a.cast:3  this is not an event"],
  [lines(V2, [1, "r", "0x9"]), "a.cast:2  the terminal's size"],
])("names the line that is wrong in %j", (text, message) => {
  expect(() => read(text)).toThrow(message);
});

test("gives a recording or a clear error, whatever value stands in any place", () => {
  // JSON can hold an object that cannot be turned into a string or a number.
  const junk = fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.constantFrom({ toString: 0 }, [{ toString: 0 }]));
  const or = (good) => fc.oneof({ arbitrary: good, weight: 7 }, { arbitrary: junk, weight: 1 });
  const one = (...values) => or(fc.constantFrom(...values));
  const theme = or(fc.record({ fg: one("#ffffff"), bg: one("#000000"), palette: one(THEME.ansi.join(":")) }));
  const header = fc.record({
    version: one(1, 2, 3),
    width: one(9),
    height: one(2),
    term: or(fc.record({ cols: one(9), rows: one(2), theme })),
    theme,
    title: one("T"),
    idle_time_limit: one(2),
    stdout: or(fc.array(or(fc.tuple(one(1), one("a"))), { maxLength: 2 })),
  });
  const events = fc.array(or(fc.tuple(one(1), one("o", "r", "i"), one("9x2"))), { maxLength: 3 });
  fc.assert(
    fc.property(or(header), events, one(undefined), (first, rest, cut) => {
      const text = lines(first, ...rest);
      try {
        read(typeof cut === "number" ? text.slice(0, cut) : text);
      } catch (error) {
        expect(String(error)).toMatch(/^Error: a\.cast:\d+ {2}.+\. Record it again, or mend that line\.$/);
      }
    }),
    { seed: 3, numRuns: 1500 },
  );
});
