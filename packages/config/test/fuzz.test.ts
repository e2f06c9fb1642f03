// These take too long for the unit suite.

import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { readTape } from "../src/tape/read.ts";
import { writeToml } from "../src/write-toml.ts";
import { fromTape, fromToml, mistakesOf } from "./support.ts";

test("no text gives anything but a config or a diagnostic", async () => {
  const samples = ["tests/dialects", "examples/web"].flatMap((folder) =>
    readdirSync(folder)
      .filter((name) => name.endsWith(".toml"))
      .map((name) => readFileSync(`${folder}/${name}`, "utf8")),
  );
  const piece = fc.oneof(
    fc.string({ unit: "binary", maxLength: 4 }),
    fc.constantFrom(..."[]{}\"'=.,\\\n", "__proto__", "1979-05-27", "nan", "9".repeat(30), "[[scenes]]", '"""'),
  );
  const edits = fc.array(fc.tuple(fc.nat(1200), fc.nat(12), piece), { maxLength: 4 });
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...samples), edits, async (sample, all) => {
      await mistakesOf(
        fromToml(
          all.reduce(
            (text, [at, cut, put]) => text.slice(0, at % text.length) + put + text.slice((at % text.length) + cut),
            sample,
          ),
        ),
      );
    }),
    { seed: 8, numRuns: 600 },
  );
});

test("no value of any key gives anything but a config or a diagnostic", async () => {
  const keys = (text) => fc.constantFrom(...text.split(" "));
  const value = fc.oneof(
    fc.jsonValue({ maxDepth: 2 }).filter((one) => !JSON.stringify(one).includes("null")),
    keys("gif a.md dark ../a http://[ file:///a % \\ mobile 2s"),
  );
  const step = fc
    .record({ type: keys("type key click wait-for snapshot zoom") })
    .chain((own) =>
      fc
        .dictionary(keys("text key x pattern name path region"), value, { maxKeys: 2 })
        .map((more) => ({ ...own, ...more })),
    );
  const fields = fc.dictionary(
    keys(
      "name url uri path formats viewport theme look redact auth time locale lines actions intro crawl parts constructor",
    ),
    value,
    { maxKeys: 2 },
  );
  await fc.assert(
    fc.asyncProperty(
      keys("web file terminal screen markdown reel"),
      fields,
      fc.array(step, { maxLength: 1 }),
      async (type, more, interactions) => {
        await mistakesOf(
          fromToml(
            writeToml({
              server: { url: "localhost:1" },
              scenes: [{ type, ...(type === "file" && { path: "a.html" }), ...more, interactions }],
            }),
          ),
        );
      },
    ),
    { seed: 8, numRuns: 1500 },
  );
});

const quoted = fc
  .string({ unit: "grapheme" })
  .chain((text) => fc.constantFrom('"', "'", "`").map((quote) => quote + text.replaceAll(quote, "") + quote));
const number = fc.integer({ min: 1, max: 60 });
const command = fc.oneof(
  fc.tuple(fc.constantFrom("Type", "Type@20ms", "Copy", "Env A", "Set FontFamily", "Require"), quoted),
  fc.tuple(
    fc.constantFrom(
      "Enter",
      "Up@1s",
      "Sleep",
      "ScrollDown",
      "Ctrl+C",
      ..."Padding Margin Framerate LoopOffset Rows BorderRadius TypingSpeed".split(" ").map((name) => `Set ${name}`),
    ),
    number,
  ),
  fc.constantFrom(
    ["Hide"],
    ["Show"],
    ["Paste"],
    ["Wait"],
    ['Wait+Screen /a\\."/'],
    ["Output a/b.mp4"],
    ["Output ../c.txt"],
    ["Screenshot d.png"],
    ["Set WindowBar Colorful"],
    ['Set Theme "Nord"'],
  ),
);
const tape = fc
  .array(fc.tuple(command, fc.constantFrom(" ", "\n", " # no\n")))
  .map((all) => all.map(([words, end]) => words.join(" ") + end).join(""));

test("an imported tape resolves to the same scene as the tape", async () => {
  let valid = 0;
  await fc.assert(
    fc.asyncProperty(tape, async (text) => {
      if (await mistakesOf(fromTape(text))) return;
      valid++;
      expect((await fromToml(writeToml((await readTape("a.tape", text)).data))).scenes).toEqual(
        (await fromTape(text)).scenes,
      );
    }),
    { seed: 8, numRuns: 300 },
  );
  expect(valid).toBeGreaterThan(200);
});

test("no tape gives anything but a scene or a diagnostic", async () => {
  const noise = fc.oneof(
    fc.string({ unit: "binary", maxLength: 5 }),
    fc.constantFrom(..."@+{}/\"'`#\n", "Set ", "Source ", "Output ", "constructor", "1e999"),
  );
  await fc.assert(
    fc.asyncProperty(
      tape,
      fc.nat(200),
      fc.array(noise),
      async (text, at, pieces) =>
        void (await mistakesOf(fromTape(text.slice(0, at) + pieces.join("") + text.slice(at)))),
    ),
    { seed: 8, numRuns: 1000 },
  );
});

test("refuses too many scenes", async () => {
  expect(await mistakesOf(fromToml('[[scenes]]\ntype = "terminal"\n'.repeat(2001)))).toMatch(/limit of 2000/);
});
