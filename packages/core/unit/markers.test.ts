import fc from "fast-check";
import { expect, test } from "vitest";
import { fillingFor, findMarkers } from "../src/docs/markers.ts";
import { markupFor } from "../src/docs/markup.ts";
import { addressIn, filesIn } from "../src/docs/pages.ts";

const PAIR = "<!-- teasr: a -->\n<!-- /teasr -->";
const namesIn = (page, syntax = {}) => findMarkers(page, syntax).pairs.map(({ name }) => name);
const indented = (text, by) => text.replace(/^/gm, by);
function filled(page, lines = ["<img>"]) {
  const pairs = findMarkers(page, {}).pairs.toReversed();
  return pairs.reduce(
    (text, pair) => text.slice(0, pair.from) + fillingFor(page, pair, lines) + text.slice(pair.to),
    page,
  );
}

test.each([
  ["a fence", `\`\`\`md\n${PAIR}\n\`\`\``],
  ["a longer fence", `\`\`\`\`\n\`\`\`\n${PAIR}\n\`\`\`\n\`\`\`\``],
  ["a fence of tildes in a list", `- x\n\n${indented(`~~~\n${PAIR}\n~~~`, "  ")}`],
  ["a fence in a quote", indented(`\`\`\`\n${PAIR}\n\`\`\``, "> ")],
  ["a fence under a tag", `<details>\n\`\`\`\n${PAIR}\n\`\`\`\n</details>`],
  ["a fence after a byte order mark", `\xef\xbb\xbf\`\`\`\n${PAIR}\n\`\`\``],
  ["indented code", `Text\n\n${indented(PAIR, "    ")}`],
  ["code in a line", "Write `<!-- teasr: a -->` and ``<!-- /teasr -->``, or `<pre>`."],
  ["<pre>", `<pre>\n${PAIR}\n</pre>`],
])("passes over %s", (_, code) => {
  const { pairs, mistakes } = findMarkers(`${code}\n\nText\n\n<!--teasr:b--><!--/teasr--></pre>`, {});
  expect([pairs.map(({ name }) => name), mistakes]).toEqual([["b"], []]);
});

test("takes indented markers for no code in a list, in MDX and in MkDocs' notes and tabs", () => {
  expect([
    namesIn(`1.  Step\n\n${indented(PAIR, "    ")}`),
    namesIn("<Tabs>\n\n    {/* teasr: a */}\n    {/* /teasr */}\n\n</Tabs>", { isMdx: true }),
    namesIn(`!!! note\n\n    === "One"\n\n${indented(PAIR, "        ")}`, { hasAdmonitions: true }),
    namesIn(`!!! note\n\n${indented(PAIR, "        ")}`, { hasAdmonitions: true }),
  ]).toEqual([["a"], ["a"], ["a"], []]);
});

test("names a marker that has no partner, and takes no text into another pair", () => {
  const { pairs, mistakes } = findMarkers(`<!-- teasr: x -->\r\nKeep me\r\n${PAIR}\n{/* /teasr */}`, {});
  expect([pairs.map(({ name, line }) => [name, line]), mistakes.map(({ line }) => line)]).toEqual([[["a", 3]], [1, 5]]);
});

test.each([
  ["<!-- teasr: a --><!-- /teasr -->\r\n", "<!-- teasr: a -->\r\n<img>\r\n<!-- /teasr -->\r\n"],
  ["> 1. <!-- teasr: a -->\n>    <!-- /teasr -->", "> 1. <!-- teasr: a -->\n>    <img>\n>    <!-- /teasr -->"],
  ["| <!-- teasr: a -->old<!-- /teasr --> |", "| <!-- teasr: a --><img><!-- /teasr --> |"],
  [`${PAIR}\n## Next`, "<!-- teasr: a -->\n<img>\n\n<!-- /teasr -->\n## Next"],
])("fills %j", (page, wanted) => expect(filled(page)).toBe(wanted));

test("changes nothing outside its markers, and nothing the second time", () => {
  const piece = fc.constantFrom(
    "\n",
    "\r\n",
    "\n\n",
    "text ",
    "\xe9\xff",
    "`",
    "```\n",
    "    ",
    "> ",
    "- ",
    "<p>",
    PAIR,
    "<!-- teasr: b -->x<!-- /teasr -->",
  );
  const outside = (page) => page.replace(/(<!-- teasr: \w -->)[\s\S]*?(?=<!-- \/teasr)/g, "$1");
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 14 }), (pieces) => {
      const page = pieces.join("");
      expect(outside(filled(page))).toBe(outside(page));
      if (!page.includes("`")) expect(filled(filled(page))).toBe(filled(page));
    }),
    { seed: 34, numRuns: 500 },
  );
});

test.each(["github", "vitepress", "docusaurus", "starlight", "mkdocs"])("in %s, alt stays text", (kind) => {
  const markup = markupFor(kind, { light: "a.png", dark: "b.png", width: 200, alt: '"><b>{{x}}|`](y)' }).join("");
  expect(markup).toContain("&#34;&#62;&#60;b&#62;&#123;&#123;x&#125;&#125;&#124;&#96;");
  expect([markup.includes("b.png"), markup.includes("200"), /!\[[^\]]*\]\(y/.test(markup)]).toEqual([
    true,
    true,
    false,
  ]);
});

test("finds a file again by the address that it gives it", () => {
  const [file, page] = ["/p/img/a b (1)#ü.png", { path: "/p/docs/x.md", folder: "/p", markup: "github" }];
  const pages = [
    page,
    { ...page, path: "/p/x.md", markup: "starlight" },
    { ...page, baseUrl: "https://example.com/r/" },
  ];
  const name = "img/a%20b%20%281%29%23%C3%BC.png";
  expect(pages.map((one) => addressIn(one, file))).toEqual([
    `../${name}`,
    `./${name}`,
    `https://example.com/r/${name}`,
  ]);
  for (const one of pages) expect(filesIn(one, `![](${addressIn(one, file)})`)).toEqual([file]);
});

test("makes a paragraph of tags that stand alone in MDX, and gives a video its own width", () => {
  const pair = { light: "a.png", dark: "b.png", alt: "x" };
  expect([markupFor("starlight", pair, true)[0], markupFor("starlight", pair)[0]]).toEqual([
    expect.stringMatching(/^<p><span.*<\/p>$/),
    expect.stringMatching(/^<span/),
  ]);
  expect(markupFor("docusaurus", { light: "a.png", alt: "x" }, true)).toEqual(["![x](a.png)"]);
  expect(markupFor("vitepress", { light: "a.mp4", alt: "x", width: 300 })[1]).toContain(
    'width="300" style="max-width:100%"',
  );
});
