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
    table: `|${"Departure|".repeat(8)}\n|${"-|".repeat(8)}\n|${"a|".repeat(7)}${MARK}|`,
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

test("keeps text readable on a backdrop, and warns of what a still lacks or nobody could read", async () => {
  const slides = [
    "![bg](navy.png)\n\n# Harbour\n\n![][mark]",
    `Add <file>\n\n${fenced("bash run", "true")}`,
    `|${"Harbourmaster|".repeat(16)}\n|${"-|".repeat(16)}\n\n[mark]: lime.png`,
  ];
  const p = project(
    { viewport: { width: 480, height: 270 }, scenes: [{ type: "file", path: "a.md", slides: true }] },
    { "a.md": slides.join("\n\n---\n\n"), "navy.png": await swatch("navy"), "lime.png": await swatch("lime") },
  );
  expect((await p.capture()).warnings.sort()).toEqual([
    expect.stringMatching(/^a slide 2 has <file>/),
    expect.stringMatching(/^some text of a slide 3 was made/),
    expect.stringMatching(/^the still of slide 2 shows only its last block/),
  ]);
  const first = await still(p.out("a-01.png"));
  expect([first.hex(1, 1), first.has("#ffffff"), first.has(LIME)]).toEqual(["#000080", true, true]);
});

test("stops a block at a command that fails, after one of several lines", async () => {
  const block = 'for a in 1; do\n  touch "$a"\ndone\necho "one\ntwo" > quoted\ncd gone\ntouch wrong';
  const p = project({ scenes: [{ type: "file", path: "a.md", slides: true }] }, { "a.md": fenced("bash run", block) });
  expect((await p.attempt()).error).toContain("`cd gone` ended with status 1");
  expect(["1", "quoted", "wrong"].map((name) => existsSync(p.path(name)))).toEqual([true, true, false]);
});
