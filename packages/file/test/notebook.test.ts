import { expect, test } from "vitest";
import { still } from "../../../tests/support/decode.ts";
import { project } from "../../../tests/support/project.ts";
import { waitFor } from "../../../tests/support/steps.ts";

const shown = (data) => ({ output_type: "display_data", data: { "text/plain": "<object>", ...data } });
const code = (outputs, metadata, source = "x") => ({ cell_type: "code", source, metadata, outputs });
const html = (text) => code([shown({ "text/html": text })]);
const box = (attributes) => `<div ${attributes} style="width:20px;height:10px"></div>`;

async function capture(cells, scene) {
  const scenes = [{ type: "file", path: "a.ipynb", full_page: true, scale: 1, ...scene }];
  const p = project({ scenes }, { "a.ipynb": JSON.stringify({ cells }) });
  return { warnings: (await p.capture()).warnings, picture: await still(p.out("a.png")) };
}

test("keeps an output's styles to that output, draws its frames, and warns of what it leaves out", async () => {
  const script = "<script>document.body.style.background='red'</script>";
  const { warnings, picture } = await capture(
    [
      html(
        `<style>:root{--c:lime} body{display:none} @media screen{html .a, p{background:var(--c)}}</style>${box("class=a")}`,
      ),
      html(`${box("class=a")}<p>plain</p>`),
      html(
        `<iframe height=30 srcdoc="<style>div{background:blue}</style>${box("").replaceAll('"', "'")}${script}"></iframe>`,
      ),
      html('<iframe src="map.html"></iframe>'),
      html(`Loading${script}`),
      html("<style>p{background:red}</style>"),
      code([shown({ "application/pdf": "" })]),
      code([{ output_type: "stream", name: "stdout", text: `first${"\n".repeat(2100)}\x1b[2000Alast` }]),
    ],
    // Without the rule of GitHub's flavour against scripts, a frame's own must stop them.
    { flavor: "custom" },
  );
  expect(["#00ff00", "#0000ff", "#ff0000"].map((color) => picture.find(color).count)).toEqual([200, 200, 0]);
  expect(warnings.map((text) => /cell (\d \w+ \w+)/.exec(text)[1])).toEqual([
    "3 needs scripts",
    "4 embeds another",
    "5 needs scripts",
    "6 has styles",
    "7 is of",
    "8 is cut",
  ]);
});

test("collapses what a notebook's author hid, and shows raw cells", async () => {
  const prints = (text) => [{ output_type: "stream", name: "stdout", text }];
  const heading = (source, metadata) => ({ cell_type: "markdown", source, metadata });
  const cells = [
    code(prints("one"), { jupyter: { source_hidden: true } }, "HIDDEN"),
    code(prints("HIDDEN"), { jupyter: { outputs_hidden: true } }, "two"),
    code(prints("HIDDEN"), { tags: ["hide-input"], collapsed: true }, "HIDDEN"),
    code(prints("HIDDEN"), { tags: ["remove_cell"] }, "HIDDEN"),
    heading("## three", { "jp-MarkdownHeadingCollapsed": true }),
    heading("### HIDDEN"),
    code(prints("HIDDEN"), {}, "# HIDDEN"),
    heading("## four"),
    { cell_type: "raw", source: "<five>" },
  ];
  const expected = "••• one two ••• ••• ••• three ••• four <five>";
  const script = `document.body.innerText.replaceAll("[ ]:", "").trim().split(/\\s+/).join(" ") === "${expected}"`;
  expect((await capture(cells, { interactions: [waitFor({ script, timeout: 300 })] })).warnings).toEqual([]);
});

test("puts white behind an output whose own colours need it, and shows stored JSON", async () => {
  const cells = [
    html("<style>p{color:rgba(0,0,0,.8)}</style><p>Dimensions</p>"),
    html("<p>plain</p>"),
    code([shown({ "application/json": { ship: "Wren" } })]),
  ];
  const interactions = [waitFor({ text: '"ship": "Wren"', timeout: 300 })];
  const { warnings, picture } = await capture(cells, { theme: "dark", interactions });
  const { top, bottom, count } = picture.find("#ffffff");
  expect([warnings, bottom - top, count > 20_000]).toEqual([[], 40, true]);
});
