import { configOf } from "@teasr/config";
import fc from "fast-check";
import { expect, test } from "vitest";
import { catalog } from "../../config/unit/support.ts";
import { StepBuilder } from "../src/page/step-builder.ts";

const { scenes } = await configOf(
  { scenes: [{ type: "web", url: "http://a.test/", redact: { patterns: ["email"] } }] },
  "/app",
  catalog,
);

function stepsOf(...actions) {
  const builder = new StepBuilder(scenes[0]);
  for (const action of actions) builder.add(action);
  return builder.finish(() => "SECRET").steps;
}
const view = (...phrases) => ({
  kind: "view",
  view: { url: "http://a.test/", text: phrases.join("\n"), phrases, fields: [] },
});
const click = (selector, more) => ({ kind: "click", aim: [selector], hovers: [], button: 0, ...more });
const edit = (before, after, more) => ({
  kind: "edit",
  field: "f",
  selectors: ["#f"],
  before,
  after,
  isFocused: true,
  ...more,
});

test("any editing of a field becomes one step that leaves the same text in it", () => {
  const texts = fc.array(fc.string({ unit: fc.constantFrom("a", "b"), maxLength: 3 }), { minLength: 2, maxLength: 7 });
  const edits = texts
    .map((all) => all.filter((text, index) => text !== all[index - 1]))
    .filter(({ length }) => length > 1);
  fc.assert(
    fc.property(edits, (all) => {
      const steps = stepsOf(click("#f", { field: "f" }), ...all.slice(1).map((text, index) => edit(all[index], text)));
      const [{ selector, text = "", replace }] = steps;
      // A click leaves the caret anywhere, so only an empty field may be added to.
      expect([steps.length, selector, text, Boolean(replace) || all[0] === ""]).toEqual([1, "#f", all.at(-1), true]);
    }),
    { seed: 7 },
  );
});

test("types what a person typed into a field that formats it, and a code across its boxes", () => {
  expect(stepsOf(edit("", "4"), edit("4", "42"), edit("42 ", "42 7"))).toEqual([{ type: "type", text: "427" }]);
  const box = (field, digit) => edit("", digit, { field, isSecret: true });
  expect(stepsOf(box("a", "1"), box("b", "2"), box("c", "3"))).toEqual([{ type: "type", text: { env: "SECRET" } }]);
});

test("waits for no date, id or secret, and names no element by a secret", () => {
  const aim = ['text="ada@example.com"', "#me"];
  const after = view("Saved 3 minutes ago", "Ticket a81fke", "ada@example.com", "Keep it safe");
  expect(stepsOf(view("Ticket"), click("", { aim }), after)).toEqual([
    { type: "click", selector: "#me" },
    { type: "wait-for", text: "Keep it safe" },
  ]);
});

test("joins double clicks, repeated keys, scrolls and the click that asked for a file", () => {
  const [down, scroll] = [
    { kind: "key", key: "down" },
    { kind: "scroll", by: { x: 0, y: 60.2 }, at: { x: 5, y: 5 } },
  ];
  const upload = { kind: "upload", selectors: ["input"], files: ["/app/data/a.csv"] };
  expect(
    stepsOf(click("#a"), click("#a"), { kind: "double-click" }, down, down, scroll, scroll, click("#b"), upload, {
      kind: "goto",
      url: "http://a.test/x?y",
    }),
  ).toEqual([
    { type: "click", selector: "#a", count: 2 },
    { type: "key", key: "down", count: 2, speed: 120 },
    { type: "hover", x: 5, y: 5 },
    { type: "scroll", y: 120 },
    { type: "upload", selector: "#b", files: ["data/a.csv"] },
    { type: "goto", url: "/x?y" },
  ]);
});

test("keeps a weak password out of the scene, and the selectors that it is a word of", () => {
  const password = edit("", "password", {
    isSecret: true,
    selectors: ['role=textbox[name="Password"]'],
    isFocused: false,
  });
  expect(
    stepsOf(view("Hi"), password, view("Yours is password"), { kind: "goto", url: "http://a.test/?p=password" }),
  ).toEqual([
    { type: "type", selector: 'role=textbox[name="Password"]', text: { env: "SECRET" } },
    { type: "goto", url: "/?p=••••••••" },
  ]);
});

test("takes a password that is typed in two goes for one", () => {
  const [first, rest] = [edit("", "hunt", { isSecret: true }), edit("hunt", "hunter", { isSecret: true })];
  expect(stepsOf(first, click("#eye"), rest)).toEqual([
    { type: "type", text: { env: "SECRET" } },
    { type: "click", selector: "#eye" },
  ]);
});
