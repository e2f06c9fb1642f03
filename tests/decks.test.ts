import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { still } from "./support/decode.ts";
import { project } from "./support/project.ts";
import { swatch } from "./support/web.ts";

const LIME = "#00ff00";
const MARK = '<span style="background:lime;color:lime">end</span>';
const fenced = (info, text) => `\`\`\`${info}\n${text}\n\`\`\``;

test("shows all of each filmed slide, in its own shape", async () => {
  const slides = {
    long: `# Long\n\n${"- Point\n".repeat(14)}\n![](lime.png)`,
    code: `<pre>${"word ".repeat(20)}${MARK}</pre>`,
    line: `<pre>${"word ".repeat(60)}${MARK}</pre>`,
    table: `|${"Harbourmaster|".repeat(8)}\n|${"-|".repeat(8)}\n|${"a|".repeat(7)}${MARK}|`,
    picture: '<img src="lime.png" width="900">',
    backdrop: "![bg right:40%](lime.png)\n\n# A heading that is too long for its half",
  };
  const p = project(
    { viewport: { width: 640, height: 360 }, scenes: [{ type: "file", path: "a.md", slides: true }] },
    {
      "a.md": `---\n# why\ntheme: gaia\n---\n${Object.values(slides).join("\n\n---\n\n")}`,
      "lime.png": await swatch("lime"),
    },
  );
  expect((await p.capture()).warnings).toEqual([expect.stringContaining('leaves out: the setting "theme" (slide 1)')]);
  const [long, code, line, table, picture, backdrop] = await Promise.all(
    Object.keys(slides).map(async (_, index) => (await still(p.out(`a-0${index + 1}.png`))).find(LIME, 8)),
  );
  const isWhole = ({ count, right, bottom }) => count > 60 && right < 620 && bottom < 355;
  expect([long, code, line, table, picture].map(isWhole)).toEqual(Array(5).fill(true));
  for (const { left, right, top, bottom } of [long, picture])
    expect(Math.abs(right - left - (bottom - top))).toBeLessThan(3);
  expect([code.right > 570, backdrop]).toEqual([
    true,
    { left: 384, top: 0, right: 640, bottom: 360, count: 256 * 360 },
  ]);
});

test("stops a block at a command that fails, after one of several lines", async () => {
  const block = 'for a in 1; do\n  touch "$a"\ndone\necho "one\ntwo" > quoted\ncd gone\ntouch wrong';
  const p = project({ scenes: [{ type: "file", path: "a.md", slides: true }] }, { "a.md": fenced("bash run", block) });
  expect((await p.attempt()).error).toContain("`cd gone` ended with status 1");
  expect(["1", "quoted", "wrong"].map((name) => existsSync(p.path(name)))).toEqual([true, true, false]);
});
