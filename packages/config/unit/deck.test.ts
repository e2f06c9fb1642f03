import { expect, test } from "vitest";
import { plainMarkdownOf } from "../src/deck/dialects.ts";
import { deckParts } from "../src/deck/expand.ts";
import { withoutFrontMatter } from "../src/deck/front-matter.ts";
import { splitSlides } from "../src/deck/slides.ts";

const textsOf = (deck) => splitSlides(deck).map(({ markdown }) => markdown.trim());
const plain = (deck) => plainMarkdownOf(splitSlides(deck)[0], false);

test.each([
  ["front matter with a comment", "---\n# which\ntheme: x\n\nmore:\n  - a\n---\n\nOne", ["One"]],
  ["a slide's own front matter", "One\n\n---\nlayout: center\n---\n\nTwo", ["One", "Two"]],
  ["front matter right under text", "One\n---\nclass: a\n---\nTwo", ["One", "Two"]],
  ["an underlined heading", "Title\n---\n\nText\n\n---\n\nTwo", ["Title\n---\n\nText", "Two"]],
  [
    "dashes under a heading, an item or a sentence",
    "# A\n---\n- b\n---\nIt ends.\n---\nD",
    ["# A", "- b", "It ends.", "D"],
  ],
  [
    "a slide that only looks like settings",
    "# A\n---\nStep: one\n---\n# C\n\nurl: x\n---\n# D",
    ["# A", "Step: one", "# C\n\nurl: x", "# D"],
  ],
  ["dashes in code and in a comment", "```\n---\n```\n<!--\n---\n-->", ["```\n---\n```\n<!--\n---\n-->"]],
  ["Marp's other rules", "---\nmarp: true\n---\nA\n\n***\n\nB", ["A", "B"]],
  ["a hidden slide", "A\n\n---\nhide: true\n---\nB\n\n---\n\nC", ["A", "C"]],
])("splits a deck with %s", (_, deck, wanted) => expect(textsOf(deck)).toEqual(wanted));

test("keeps a document that opens with a rule and a heading", () => {
  const text = "---\n# Title\n\nauthor: me\n---\nText";
  expect([withoutFrontMatter(text), withoutFrontMatter("---\n# a\nb: 1\n---\nText")]).toEqual([text, "Text"]);
});

test("takes a note to its blank line, and a comment that holds no settings", () => {
  const [slide] = splitSlides("# A\n> Note: one\ntwo\n>   - three\n\nShown\n\n<!-- Four -->\n<!-- _class: lead -->");
  expect([slide.notes, slide.markdown.includes("two"), [...slide.settings.keys()]]).toEqual([
    "one\ntwo\n  - three\n\nFour\n",
    false,
    ["_class"],
  ]);
});

test("leaves out and names what only Slidev understands, but not in code", () => {
  const code = "`<Toc />`\n\n```html\n<Toc v-click />\n```\n<https://a.example>";
  const { markdown, unknown } = plain(
    `---\nlayout: two-cols\n---\n<Toc a=">" />\n::right::\n<div v-click class="a :b">x</div><style>p {}</style>\n${code}`,
  );
  expect([markdown.trim(), unknown.sort()]).toEqual([
    `<div class="a :b">x</div>\n${code}`,
    ["::right::", "<Toc>", "<style>", "Vue's attributes", 'the setting "layout"'],
  ]);
});

test("makes a backdrop of Marp's and Slidev's pictures, and keeps an address from being markup", () => {
  expect(plain('![bg right:30% fit](a".png)').markdown).toMatch(
    /data-backdrop="right".*width:30vw.*"a&#34;.png".*contain/,
  );
  expect(plain("---\nlayout: image-left\nimage: a.png\n---\nA")).toEqual({
    markdown: expect.stringMatching(/data-backdrop="left".*a.png/),
    unknown: [],
  });
  expect(plain("![w:128](a.png)").markdown).toContain("width:10vw");
});

test("reads a block's commands as a script's", async () => {
  const commands = ["for a in 1; do\n  echo $a\ndone", "echo a \\\n  b", 'echo "one\ntwo"', "cd gone"];
  const { parts } = await deckParts(
    { path: "a.md" },
    { width: 800, height: 450 },
    "light",
    `\`\`\`bash run\n${commands.join("\n")}\n\`\`\``,
  );
  expect(parts[0].data.interactions.flatMap(({ command }) => command ?? [])).toEqual(commands);
});
