import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { film } from "../tests/support/decode.ts";
import { busyCores } from "../tests/support/load.ts";
import { type, wait, waitFor } from "../tests/support/steps.ts";
import { app } from "./apps.ts";

const PAGES = { sveltekit: "src/routes/+page.svelte", vitepress: "index.md" };

test.each(Object.entries(PAGES))(
  "vim edits %s beside its page, and passes ten checks, five of them busy",
  async (name, file) => {
    const edit = `vim -n -i NONE "$FILE"\n:1s/supplies/<b style="color:#ff00ff">stores<\\/b>/\n:w\n`;
    const interactions = [
      { ...type(edit, { speed: 20 }), in: "editor" },
      { ...waitFor({ text: "stores" }), in: "page" },
      wait(600),
    ];
    const p = await app(name, (cwd) => [
      { type: "terminal", name: "editor", cwd, env: { FILE: file }, cols: 60, rows: 12, formats: [] },
      { name: "page", fonts: "bundled", formats: [] },
      { type: "reel", name: "r", parts: ["editor", "page"], together: true, formats: ["gif"], interactions },
    ]);
    const [path, outcomes] = [join(p.cwd, file), []];
    const original = readFileSync(path);
    await p.capture();
    const { frames, last } = await film(p.out("r.gif"));
    const shownAt = frames.find((frame) => frame.has("#ff00ff", 10)).start;
    expect([shownAt >= 20 * (edit.length - 1), last.has("#ff00ff", 10)]).toEqual([true, true]);
    for (let round = 0; round < 10; round++) {
      if (round === 5) busyCores();
      writeFileSync(path, original);
      const { status, stderr } = await p.run(["check"]);
      outcomes.push(status === 0 || stderr);
    }
    expect(outcomes).toEqual(Array(10).fill(true));
  },
);
