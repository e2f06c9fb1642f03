import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { expect, test } from "vitest";
import { quoterFor } from "../src/expand/quoting/choose.ts";

const TRICKY = [..."'\"`\\$&;|<>(){}[]*?!#~%=/ \n-aé", "$(echo x)", `\${x}`, "*/", "{{v}}"];
const values = fc.array(fc.constantFrom(...TRICKY), { maxLength: 6 }).map((pieces) => pieces.join(""));
const SAMPLES = fc.sample(values, { seed: 7, numRuns: 150 });

function fill(key, text, value, surface = {}) {
  const slots = [...text.matchAll(/\{\{v\}\}/g)].map(({ index }) => ({ start: index, end: index + 5, value }));
  return quoterFor(key.split("."), text, surface)(text, slots);
}

test.each(["{{v}}", '"{{v}}"', "'{{v}}'", '"$(printf %s- {{v}})"', "$NONE{{v}}''", '"$NONE{{v}}"'])(
  "a value is one word to the shell in %s",
  (word) => {
    const line = `# it's a comment {{v}}\nprintf '%s\\0' ${word}`;
    const script = SAMPLES.map((value) => fill("command", line, value)).join("\n");
    const printed = execFileSync("sh", { input: script, encoding: "utf8" }).split("\0").slice(0, -1);
    expect(printed).toEqual(SAMPLES.map((value) => (word.includes("%s-") ? `${value}-` : value)));
  },
);

test("a plain word is typed with no quotes, and what cannot be quoted is refused", () => {
  expect(fill("command", 'greet {{v}} "to {{v}}"', "Zoë")).toBe('greet Zoë "to Zoë"');
  expect(fill("command", "echo {{v}}", "it's", { shell: "pwsh" })).toBe("echo 'it''s'");
  expect(fill("command", "echo {{v}}", "a & b", { shell: "C:\\Windows\\cmd.exe" })).toBe('echo "a & b"');
  for (const line of ["echo `echo {{v}}`", "cat <<END\n{{v}}\nEND"])
    expect(() => fill("command", line, "$(x)")).toThrow("would be read as code");
});

test.each(["{{v}}", "'{{v}}'", '"{{v}}"', "`{{v}}`", `\`\${ {{v}} }\``, "/'/ && {{v}} // {{v}}", "/* ' */ {{v}}"])(
  "a value is a string to a script in %s",
  (script) => {
    const run = (value) => new Function(`return ${fill("script", script, value, { step: "eval" })}`)();
    expect(SAMPLES.map(run)).toEqual(SAMPLES);
  },
);

test("a value stays text in a pattern, a replacement, JSON and a query", () => {
  for (const value of SAMPLES) {
    expect(new RegExp(fill("pattern", "^{{v}}$", value), "u").test(value)).toBe(true);
    expect("a".replace(/(a)/, fill("replace.with", "{{v}}", value))).toBe(value);
    expect(JSON.parse(fill("mock.json", '{"a": "{{v}}", "b": {{v}} }', value))).toEqual({ a: value, b: value });
    expect(new URL(fill("url", "/?q={{v}}", value), "http://localhost").searchParams.get("q")).toBe(value);
  }
  expect(fill("url", "/files/{{v}}/edit", "a/b?c#d")).toBe("/files/a/b%3Fc%23d/edit");
});

test("a value that stands alone is a selector, and in a terminal any is text", () => {
  expect(fill("selector", "{{v}}", "#a > b")).toBe("#a > b");
  expect(fill("selector", "Total: {{v}}", "$5", { shell: "sh" })).toBe("Total: $5");
});
