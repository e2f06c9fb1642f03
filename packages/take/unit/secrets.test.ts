import fc from "fast-check";
import { expect, test } from "vitest";
import { TOKENS } from "../../config/src/redact-patterns.ts";
import { secretsIn } from "../src/redact/joined.ts";
import { Secrets } from "../src/redact/secrets.ts";

const secretsOf = (rules) =>
  new Secrets({ patterns: [], literals: [], secrets: [], sessionSecrets: [], mask: "•", ...rules });
const dots = (count) => "•".repeat(count);
const TOKEN = "ghp_0123456789ABCDEFGHIJKLMNOPQRSTuvwxyz";
const tokens = () => secretsOf({ patterns: [{ pattern: TOKENS["github-token"], isOpaque: true }] });

test("masks any secret wherever it stands, and nothing beside it", () => {
  const around = fc.string({ unit: fc.constantFrom(..."abc \n") });
  const special = fc.string({ unit: fc.constantFrom(..."0123$*+.?()[]^|\\"), minLength: 1 });
  fc.assert(
    fc.property(around, special, around, (before, secret, after) => {
      expect(secretsOf({ secrets: [secret] }).mask(before + secret + after)).toBe(before + dots(secret.length) + after);
    }),
    { seed: 5 },
  );
});

test("once it has seen a token, masks its start, its end and any eight letters of it", () => {
  const parts = [`${TOKEN.slice(0, 5)} and`, `and ${TOKEN.slice(-5)}`, `<${TOKEN.slice(10, 18)}>`];
  const secrets = tokens();
  expect(parts.map((part) => secrets.mask(part))).toEqual(parts);
  secrets.learn(TOKEN);
  expect(parts.map((part) => secrets.mask(part))).toEqual([`${dots(5)} and`, `and ${dots(5)}`, `<${dots(8)}>`]);
});

test("masks the start of a literal only at the cursor, where it may be half typed", () => {
  const secrets = secretsOf({ literals: ["Harbour Master"] });
  secrets.learn("Harbour Master");
  expect([secrets.rangesIn("a Harbo"), secrets.rangesIn("a Harbo", [7])]).toEqual([[], [[2, 7]]]);
});

test("learns a token from output that arrives in pieces, with colours in it", () => {
  const secrets = tokens();
  secrets.learnFromOutput(`${TOKEN.slice(0, 20)}\x1b[1m`);
  secrets.learnFromOutput(`${TOKEN.slice(20)}\r\n`, true);
  expect(secrets.mask(TOKEN.slice(15, 25))).toBe(dots(10));
});

test.each(["a%20b%2Fc", "A%20B%2fC", "a%2520b%252Fc"])("masks a secret that an address spells %s", (spelling) => {
  expect(secretsOf({ secrets: ["a b/c"] }).maskName(`/x?q=${spelling}&y`, "redacted")).toBe("/x?q=redacted&y");
});

test("finds a token that a page splits between two boxes", () => {
  const text = `key: ${TOKEN.slice(0, 20)}\n${TOKEN.slice(20)} ok`;
  expect(secretsIn(text, tokens())).toEqual([[5, text.length - 3]]);
});

test("masks a secret from its first letter where its typing is watched live", () => {
  const [secrets, line] = [tokens(), `login ${TOKEN}`];
  secrets.expectTyping(line);
  for (let length = 7; length <= line.length; length++) {
    const ranges = secrets.rangesIn(`$ ${line.slice(0, length)}`, [length + 2]);
    const shown = [...`$ ${line.slice(0, length)}`].filter(
      (_, at) => !ranges.some(([from, to]) => from <= at && at < to),
    );
    expect(shown.join("")).toBe("$ login ");
  }
});
