import { PHRASES } from "@teasr/config";
import fc from "fast-check";
import { fromMarkdown } from "mdast-util-from-markdown";
import { expect, test } from "vitest";
import { chaptersOf, entriesOf, guideText, notesOf, planSpeech, subtitleText } from "../src/index.ts";

const caption = (at, text, more = {}) => ({ kind: "caption", at, step: at, text, ...more });
const action = (at, own) => ({ kind: "action", at, step: at, action: own });
const timed = (notes, duration, timing = {}) => notesOf({ notes, cues: [], duration }, { type: "web", timing });
const guideOf = (notes) =>
  guideText(entriesOf(timed(notes, 9000), PHRASES, "•"), { pictureOf() {}, outputOf() {}, result: "" });

test("ends a subtitle at the next caption, and keeps its text from being read as markup or as a time", () => {
  const notes = timed([caption(500, "<i>a\n\n00:00:01,000 --> b"), caption(3_661_000, "")], 4e6);
  expect(subtitleText("vtt", notes)).toBe(
    "WEBVTT\n\n1\n00:00:00.500 --> 01:01:01.000\n&lt;i&gt;a\n00:00:01,000 --&gt; b\n",
  );
  expect(subtitleText("srt", notes)).toBe("1\n00:00:00,500 --> 01:01:01,000\n<\u2060i>a\n00:00:01,000 --\u2060> b\n");
});

test("splits the caption in which a looped film begins", () => {
  const notes = timed([caption(0, "a"), caption(3000, "b")], 4000, { loopOffset: 1000 });
  expect(
    subtitleText("srt", notes)
      .match(/:0\d,000|^[ab]$/gm)
      .join(""),
  ).toBe(":00,000:02,000a:02,000:03,000b:03,000:04,000a");
});

test("covers the whole film with chapters", () => {
  const starts = (...times) =>
    chaptersOf(
      times.map((at) => ({ kind: "chapter", at, title: "c" })),
      9000,
      "opening",
    ).map(({ title, at, until }) => `${title} ${at} ${until}`);
  expect([starts(200, 4000), starts(4000, 4000), starts()]).toEqual([
    ["c 0 4000", "c 4000 9000"],
    ["opening 0 4000", "c 4000 9000"],
    [],
  ]);
});

test("holds a film so that each line starts with its caption and ends before the next", () => {
  const line = fc.record({ shown: fc.integer({ min: 1, max: 4000 }), spoken: fc.integer({ min: 1, max: 4000 }) });
  fc.assert(
    fc.property(fc.array(line, { minLength: 1 }), (all) => {
      const starts = all.map((_, index) => all.slice(0, index).reduce((sum, { shown }) => sum + shown, 0));
      const end = starts.at(-1) + all.at(-1).shown;
      const notes = timed(
        starts.map((at, index) => caption(at, `${index}`)),
        end,
      );
      const { holds, lines } = planSpeech(notes, (text) => all[text].spoken);
      const held = (time) => holds.reduce((sum, { at, length }) => sum + (at <= time ? length : 0), time);
      expect(lines.map(({ at }) => at)).toEqual(starts.map(held));
      for (const [index, { at, length }] of lines.entries()) {
        const room = held(starts[index + 1] ?? end) - at;
        expect(room).toBe(Math.max(all[index].shown, length + 350));
      }
    }),
    { seed: 35 },
  );
});

test("gives a caption to the first action under it, and still says what to type", () => {
  const notes = [
    caption(1, "Find it"),
    action(2, { verb: "type", target: "Search", text: "Wren\n" }),
    action(3, { verb: "click" }),
    caption(4, "That is all"),
  ];
  expect(guideOf(notes)).toBe(
    "1.  Find it\n\n    Type `Wren` in **Search**. Press <kbd>Enter</kbd>\n\n2.  Click the marked place\n\nThat is all\n",
  );
});

test("keeps any text of a page or a caption as text in a guide", () => {
  const text = fc
    .string({ unit: fc.constantFrom(..."ab1 .*_`<>[]()!#-+&\\|~{}:/=\"'"), minLength: 1 })
    .map((one) => one.replace(/\s+/g, " ").trim())
    .filter(Boolean);
  const read = (node) => {
    expect(node.type === "html" ? node.value : node.type).toMatch(
      /^(root|list|listItem|paragraph|strong|text|inlineCode|<\/?(b|code)>)$/,
    );
    return node.type === "html" ? "" : (node.value ?? node.children.map(read).join(""));
  };
  fc.assert(
    fc.property(text, text, text, (said, target, typed) => {
      const guide = guideOf([action(1, { verb: "type", target, text: typed }), caption(2, said)]);
      expect(read(fromMarkdown(guide)).replaceAll("\u2060", "")).toBe(`Type ${typed} in ${target}${said}`);
    }),
    { seed: 35, numRuns: 400 },
  );
});
