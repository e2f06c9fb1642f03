import { symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { still } from "../../../tests/support/decode.ts";
import { project, ROOT } from "../../../tests/support/project.ts";
import { waitFor } from "../../../tests/support/steps.ts";
import { swatch } from "../../../tests/support/web.ts";

const holds = (script) => waitFor({ script, timeout: 300 });
const counts = (selector, count) => holds(`document.querySelectorAll(${JSON.stringify(selector)}).length === ${count}`);
const says = (text) => waitFor({ text, timeout: 300 });
const fenced = (language, text) => `\n\`\`\`${language}\n${text}\n\`\`\`\n`;

test("sets maths and draws diagrams, leaves prices alone, and warns of what it cannot draw", async () => {
  const text = [
    "From $5 to $10, or US$3$, $$ or $$$, with $a_1 * b_2$, $`c`$ and `$d$`. $\\nope$\n\n$$\nx^2\n$$\n",
    fenced("math", "y"),
    fenced("mermaid", "flowchart LR\n  A[Quay <script>] --> B\n  style B fill:#00ff00"),
    fenced("mermaid", "flowchart LR\n  --> --> ["),
  ].join("");
  const interactions = [
    counts(".katex", 4),
    counts(".katex-display", 2),
    counts(".diagram svg", 1),
    says("From $5 to $10, or US$3$, $$ or $$$,"),
  ];
  const scene = { type: "file", path: "a.md", full_page: true };
  const p = project(
    {
      scenes: [
        { ...scene, interactions },
        { ...scene, name: "plain", flavor: "commonmark", interactions: [counts(".katex, svg", 0)] },
      ],
    },
    { "a.md": text },
  );
  symlinkSync(`${ROOT}node_modules`, p.path("node_modules"));
  expect((await p.capture()).warnings).toEqual([
    expect.stringMatching(/^a\.md:1: this formula .*\\nope/),
    expect.stringMatching(/^a\.md:17: this diagram is shown as code/),
  ]);
  expect((await still(p.out("a.png"))).find("#00ff00").count).toBeGreaterThan(1000);
  const offline = {
    env: {
      npm_config_registry: "http://127.0.0.1:9",
      npm_config_fetch_retries: "0",
      npm_config_cache: p.temp,
      XDG_CACHE_HOME: p.temp,
    },
  };
  const bare = project({ scenes: [scene] }, { "a.md": fenced("mermaid", "flowchart LR\n  A") });
  expect((await bare.capture([], offline)).warnings).toEqual([
    expect.stringContaining("Install mermaid in the project"),
  ]);
});

test("shows a notebook's cells with their stored outputs, and runs none of its scripts", async () => {
  const shown = (data) => ({ output_type: "display_data", data });
  const stream = (text) => ({ output_type: "stream", name: "stdout", text });
  const [red, blue] = [await swatch("red"), await swatch("blue")].map((bytes) => bytes.toString("base64"));
  const outputs = [
    stream(["10%\r"]),
    stream("100% <i>\n"),
    shown({ "image/png": red, "text/plain": "<Figure>" }),
    shown({
      "text/html": [
        "<style>body{display:none}</style><table><tr><td>7</table><img src=x onerror='document.body.remove()' hidden>",
      ],
    }),
    shown({ "application/vnd.jupyter.widget-view+json": {}, "text/plain": "Slider()" }),
    { output_type: "error", traceback: ["\x1b[31mKeyError\x1b[m: 'a'"] },
  ];
  const cells = [
    {
      cell_type: "markdown",
      source: ["# Hi $ \\begin{eqnarray} x &=& 1 \\end{eqnarray} $\n", "![](attachment:b.png)"],
      attachments: { "b.png": { "image/png": blue } },
    },
    { cell_type: "code", execution_count: 3, source: "print('```')", outputs },
  ];
  const interactions = [
    says("100% <i>"),
    says("[3]:"),
    says("print('```')"),
    says("KeyError: 'a'"),
    counts("td, .katex", 2),
    { ...says("10%"), absent: true },
  ];
  const scenes = [
    { type: "file", path: "a.ipynb", full_page: true, interactions },
    { type: "file", path: "b.ipynb" },
  ];
  const p = project({ scenes }, { "a.ipynb": JSON.stringify({ cells }), "b.ipynb": '{ "worksheets": [] }' });
  const { scenes: reports, warnings } = await p.attempt();
  expect(reports.map(({ error }) => error)).toEqual([null, expect.stringContaining("not a notebook of format 4")]);
  expect(warnings).toEqual([expect.stringContaining("an output of cell 2 needs scripts")]);
  const picture = await still(p.out("a.png"));
  expect([picture.find("#ff0000").count, picture.find("#0000ff").count]).toEqual([2500, 2500]);
});

test("wraps long code, fits a wide table, and warns of one that is still cut and of letters that no font has", async () => {
  const mark = (color) => `<span style="display:inline-block;zoom:2;width:9px;height:9px;background:${color}"></span>`;
  const table = (columns, color) => `\n<table><tr>${"<td>12345.67".repeat(columns)}<td>${mark(color)}</table>\n`;
  const text = [
    "Ærø Ωμέγα → 😀 $\\newcommand{\\R}{\\mathbf R} \\newcommand\\port{x}$ $\\port \\in \\R$ \u{f0000}\n",
    fenced("js", "a.b()".repeat(60)),
    table(15, "lime"),
    table(40, "red"),
  ].join("");
  const interactions = [
    holds(`(({ scrollWidth, clientWidth }) => scrollWidth === clientWidth)(document.querySelector("pre"))`),
  ];
  const p = project({ scenes: [{ type: "file", path: "a.md", scale: 1, interactions }] }, { "a.md": text });
  expect((await p.capture()).warnings).toEqual([
    expect.stringContaining("a.md: no font has \u{f0000}, which"),
    expect.stringMatching(/^a\.md: the table that starts "12345.* needs a window 3\d{3} wide/),
  ]);
  const picture = await still(p.out("a.png"));
  expect([picture.find("#00ff00").count > 100, picture.has("#ff0000")]).toEqual([true, false]);
});
