import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { expect, test } from "vitest";

import { commandsOf } from "../src/read/shell-script.ts";

const COMMANDS = [
  "echo done if # it's (not) {",
  "# don't",
  "echo \"a\n'b\" 'c\n\"d' $'e\\'f' \\\n  g",
  `echo "$(echo "(")" \${#x} $((1 << 2)) {a,b} <<<x`,
  "for x in do done; do\n  if true; then echo fi; fi\ndone",
  "case $x in\n  a) echo ;;\n  (b) echo ;;\nesac",
  "cat <<'END' |\nif \"\n\nEND\n  sort",
  "cat <<-A\n\tx\n\tA",
  "f()\n{\n  echo }\n}",
  "function g {\n  true\n}",
  "true &&\n  # why\n  false ||\n  true",
  "x=(\n  a\n)",
  "(\n  cd /\n) &",
];

test("splits any script into the commands that bash takes to be whole", () => {
  for (const command of COMMANDS) execFileSync("bash", ["-n"], { input: command });
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...COMMANDS)), fc.constantFrom("\n", "\n\n"), (commands, gap) => {
      expect(commandsOf(commands.join(gap)).map(({ command }) => command)).toEqual(commands);
    }),
    { seed: 3 },
  );
});
