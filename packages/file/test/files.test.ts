import { symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { still } from "../../../tests/support/decode.ts";
import { pdfOf } from "../../../tests/support/pdf.ts";
import { project } from "../../../tests/support/project.ts";
import { html } from "../../../tests/support/servers.ts";
import { click, waitFor } from "../../../tests/support/steps.ts";
import { paint, swatch } from "../../../tests/support/web.ts";

const files = (scenes, contents) => project({ scenes: scenes.map((scene) => ({ type: "file", ...scene })) }, contents);
const sees = (...selectors) => selectors.map((selector) => waitFor({ selector, timeout: 3000 }));

test("shows Markdown as GitHub does, in each flavour, with a stylesheet or a template", async () => {
  const text =
    "# Hi :tada:\n\n> [!NOTE]\n> a[^1] <script>x</script>\n\n- [x] done\n\n|a|\n|-|\n|b|\n\n```js\nconst a = 1\n```\n\n![](img/red.png)\n\n[^1]: note";
  const github = sees(
    "h1[id]:has-text('🎉')",
    ".markdown-alert-note",
    ".footnotes",
    ":checked",
    "td",
    "text=<script>x</script>",
    "pre span",
  );
  const path = "docs/a.md";
  const p = files(
    [
      { path, name: "light", interactions: github },
      { path, name: "dark", theme: "dark" },
      {
        path,
        name: "plain",
        flavor: "commonmark",
        stylesheet: "a.css",
        interactions: [waitFor({ selector: "table", absent: true }), waitFor({ text: "[x] done" })],
      },
      { path, name: "own", template: "t.html", interactions: sees("main h1") },
    ],
    {
      [path]: text,
      "docs/img/red.png": await swatch("red"),
      "a.css": "h1{background:blue}",
      "t.html": "<body style='background:lime'><main>{{content}}</main>",
    },
  );
  await p.capture();
  const [light, dark, plain, own] = await Promise.all(
    ["light", "dark", "plain", "own"].map((name) => still(p.out(`${name}.png`))),
  );
  expect([light.hex(2, 2), dark.hex(2, 2), own.hex(2, 2)]).toEqual(["#ffffff", "#0d1117", "#00ff00"]);
  expect([light.find("#ff0000").count, light.has("#cf222e", 20), plain.has("#0000ff")]).toEqual([2500, true, true]);
});

test("shows code with numbers, chosen lines and a highlight, and ANSI text as a terminal, with no browser", async () => {
  const code = Array.from({ length: 12 }, (_, index) => `\tconst n = ${index + 1};`).join("\n");
  const p = files(
    [
      { path: "a.js", lines: "2-3, 11", highlight: 3, formats: ["png", "txt"] },
      {
        path: "a.js",
        name: "plain",
        lines: [2, 4],
        theme: { background: "#101010", magenta: "#ff00ff" },
        formats: ["png", "txt"],
      },
      { path: "run.log", formats: ["png", "txt"] },
    ],
    { "a.js": code, "run.log": "\x1b[42m ok \x1b[m\n" },
  );
  await p.capture([], { env: { TEASR_BROWSER: "/missing" } });
  expect(p.text("a.txt")).toBe(" 2      const n = 2;\n 3      const n = 3;\n ⋯\n11      const n = 11;\n");
  expect([p.text("plain.txt").trim().split("\n").length, p.text("run.txt")]).toEqual([3, " ok\n"]);
  const picture = await still(p.out("a.png"));
  const band = picture.find("#41434d");
  expect([picture.has("#ff79c6"), band.bottom - band.top > 15, band.right - band.left > 300]).toEqual([
    true,
    true,
    true,
  ]);
  expect([(await still(p.out("plain.png"))).has("#ff00ff"), (await still(p.out("run.png"))).has("#50fa7b")]).toEqual([
    true,
    true,
  ]);
});

test("keeps a picture's own size, or fits it to the viewport, and is sharp at any scale", async () => {
  const viewport = { width: 400, height: 100 };
  const p = files(
    ["a.svg", "a.png", "a.pdf"].flatMap((path) => [
      { path, name: `${path}-own`, scale: 3 },
      { path, name: `${path}-fit`, viewport },
    ]),
    {
      "a.svg": '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 60 30"><path d="M0 0h30v30H0z" fill="red"/></svg>',
      "a.png": await swatch("red"),
      "a.pdf": pdfOf(["1 0 0"]),
    },
  );
  await p.capture();
  const pictures = Object.fromEntries(
    await Promise.all(p.outputs().map(async (name) => [name.slice(2, -4), await still(p.out(name))])),
  );
  expect(Object.fromEntries(Object.entries(pictures).map(([name, { size }]) => [name, size.join("x")]))).toEqual({
    "svg-own": "180x90",
    "svg-fit": "200x100",
    "png-own": "150x150",
    "png-fit": "100x100",
    "pdf-own": "576x288",
    "pdf-fit": "200x100",
  });
  expect([pictures["svg-fit"].find("#ff0000").count, pictures["pdf-own"].find("#000000").count]).toEqual([
    100 * 100,
    72 * 72,
  ]);
});

test("serves HTML its modules and neighbours, and nothing outside the project", async () => {
  const module = `const statuses = await Promise.all(["data.json", "link", "/%2e%2e/secret", "/..%2fsecret"].map(async (path) => (await fetch(path)).status));
    document.body.append(statuses.join()); onclick = () => ${paint("lime")}`;
  const p = files(
    [{ path: "my site/é.html", interactions: [waitFor({ text: "200,404,404,404", timeout: 3000 }), click("p")] }],
    {
      "my site/é.html": html("<p>x</p><script type=module src=m.js></script>"),
      "my site/m.js": module,
      "my site/data.json": "{}",
    },
  );
  writeFileSync(join(p.home, "secret"), "x");
  symlinkSync(join(p.home, "secret"), p.path("my site/link"));
  await p.capture();
  expect((await still(p.out("é.png"))).hex(300, 300)).toBe("#00ff00");
});

test("explains each file that it cannot show", async () => {
  const encrypted = pdfOf(["1 0 0"]).replace(
    "/Root 1 0 R",
    `/Root 1 0 R/ID[<00><00>]/Encrypt<</Filter/Standard/V 1/R 2/P -1/O<${"0".repeat(64)}>/U<${"0".repeat(64)}>>>`,
  );
  const cases = [
    [{ path: "bad.pdf" }, /is damaged/],
    [{ path: "locked.pdf" }, /is encrypted/],
    [{ path: "bad.png" }, /is damaged/],
    [{ path: "a.bin" }, /binary file/],
    [{ path: "a.xyz" }, /does not know what kind.*"language"/],
    [{ path: "a.xyz", language: "klingon" }, /no language "klingon"/],
    [{ path: "a.xyz", language: "text", lines: "5-6" }, /has 1 lines, so there is no line 5/],
    [{ path: "folder" }, /is a folder/],
  ];
  const p = files(
    cases.map(([scene]) => scene),
    {
      "bad.pdf": "%PDF",
      "locked.pdf": encrypted,
      "bad.png": "x",
      "a.bin": Buffer.from([127, 69, 76, 70, 2, 1, 0]),
      "a.xyz": "x",
      "folder/a": "",
    },
  );
  expect((await p.attempt()).scenes.map(({ error }) => error)).toEqual(
    cases.map(([, message]) => expect.stringMatching(message)),
  );
  expect(p.outputs()).toEqual([]);
});

test("films a popup of a local page, each time it opens", async () => {
  const steps = [click("button"), click("#close"), click("button"), click("#paint")];
  const popup = html(
    `<button id=close onclick="window.close()">x</button><button id=paint onclick="${paint("lime")}">y</button>`,
  );
  const p = files(
    [
      {
        path: "a.html",
        formats: ["png", "gif"],
        viewport: { width: 200, height: 100 },
        scene_timeout: 20,
        interactions: steps,
      },
    ],
    { "a.html": html(`<button onclick="window.open('b.html')">Go</button>`), "b.html": popup },
  );
  await p.capture();
  expect((await still(p.out("a.png"))).hex(150, 80)).toBe("#00ff00");
});

test("draws Markdown's emoji with no font for them, picks images by scheme, and names one that is missing", async () => {
  const markdown = "# Title 🟩\n\n![](red.png#gh-light-mode-only) ![](blue.png#gh-dark-mode-only) ![Build](gone.svg)";
  const p = project(
    {
      viewport: { width: 400, height: 260 },
      scenes: [{ type: "file", path: "a.md", color_scheme: ["light", "dark"] }],
    },
    { "a.md": markdown, "red.png": await swatch("red"), "blue.png": await swatch("blue") },
  );
  const reject =
    '<selectfont><rejectfont><pattern><patelt name="color"><bool>true</bool></patelt></pattern></rejectfont></selectfont>';
  p.write("fonts.conf", `<fontconfig><include>/etc/fonts/fonts.conf</include>${reject}</fontconfig>`);
  const { scenes } = await p.capture([], { env: { FONTCONFIG_FILE: p.path("fonts.conf") } });
  expect(scenes[0].warnings).toEqual([expect.stringContaining("the image gone.svg did not load")]);
  const [light, dark] = [await still(p.out("a-light.png")), await still(p.out("a-dark.png"))];
  expect([light.has("#ff0000"), light.has("#0000ff"), dark.has("#ff0000"), dark.has("#0000ff")]).toEqual([
    true,
    false,
    false,
    true,
  ]);
  expect(light.find("#7cb342", 25).count).toBeGreaterThan(400);
});
