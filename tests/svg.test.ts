import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { fromToml } from "../packages/config/test/support.ts";
import { film, psnr, still } from "./support/decode.ts";
import { project, ROOT } from "./support/project.ts";
import { html } from "./support/servers.ts";
import { click, run, snapshot, type, wait } from "./support/steps.ts";
import { secondOpinion, ssim, svgViewer, verdictOf } from "./support/svg.ts";
import { pages, swatch, web } from "./support/web.ts";

const STILL = { scale: 2, formats: [{ output_type: "svg", still: true }, "png"] };
const textOf = (p, name) => String(p.bytes(`${name}.svg`));
const drawingOf = (p, name) => textOf(p, name).replace(/<metadata.*?<\/metadata>|<!--.*?-->/gs, "");

const COMMON = `<body style="font: 15px/22px sans-serif; margin: 10px; background: #f4f6fb"><style>
  div { float: left; width: 70px; height: 40px; margin: 4px }
  td { border: 1px solid #888 } button { border: 0; background: #ddd; outline: 0 } button:hover { background: lime }</style>
  <b>Bold</b> <i>slanted</i> <s>gone</s> <code style="padding: .2em; font-size: 85%; background: #ddd">code</code> &lt;script&gt;alert(1)&lt;/script&gt;<br>
  <div style="border-radius: 12px; background: linear-gradient(30deg, teal, gold); box-shadow: 0 3px 8px #0006"></div>
  <div style="border: 3px solid; border-color: red blue; opacity: .5; background: radial-gradient(white, navy)"></div>
  <div style="rotate: 12deg; background: coral">Turned</div>
  <div id=list style="overflow: hidden; background: white">One<br>Two<br>Three<br>Four</div><br clear=all>
  <img src=/a.png><img src=/a.png>
  <svg width=40 height=40 viewBox="0 0 10 10" onload="void 0"><script></script><circle cx=5 cy=5 r=4 fill=currentColor /></svg>
  <input style="border: 1px solid #999; outline: 0; caret-color: transparent"><button>Go</button>
  <table style="border-collapse: collapse"><tr><td>Ship<td>Berth<tr style="background: #ddd"><td>Tern<td>13</table>`;

const EXOTIC = `<body style="margin: 10px; font: 16px sans-serif"><canvas id=chart width=80 height=50></canvas>
  <p id=faint style="height: 8px; border-top: 1px dashed #eee"></p><input type=checkbox checked> 😀
  <p style="background: linear-gradient(red, blue) text; color: transparent; font-size: 30px; margin: 0">Painted</p>
  <p style="text-shadow: 2px 2px 2px red">Shadowed</p><p>Behind the glass</p>
  <div id=glass style="position: absolute; left: 0; top: 180px; width: 99px; height: 60px; backdrop-filter: blur(3px)"></div>
  <script>const pen = chart.getContext("2d"); pen.fillStyle = "#00f"; pen.fillRect(0, 0, 80, 50)</script>`;

test("draws what is common as vectors, patches the rest with the truth, and writes only what is inert", async () => {
  const image = await swatch("#ff00ff");
  const scroll = { type: "eval", script: "list.scrollTop = 22" };
  const interactions = [type("Evening", { selector: "input" }), scroll, { type: "hover", selector: "button" }];
  const site = readFileSync(`${ROOT}/bench/workloads/site/index.html`, "utf8");
  const p = await pages(
    {
      common: [COMMON, { ...STILL, interactions }],
      exotic: [EXOTIC, STILL],
      site: [site, { ...STILL, viewport: { width: 700, height: 400 }, look: { frame: "browser", background: "teal" } }],
      part: [`<p style="height: 900px"></p><p id=a style="width: 99px">Far down</p>`, { ...STILL, selector: "#a" }],
      long: [
        `<style>@keyframes rise { from { opacity: 0 } }</style><h1 style="animation: rise 1s">Top</h1><p style="height: 700px"></p><h1>End</h1>`,
        { formats: ["svg", "png"], scale: 2, full_page: true },
      ],
    },
    { "/a.png": (_, response) => response.end(image) },
  );
  const { stderr } = await p.capture(["--verbose"]);
  for (const name of ["common", "site", "part", "long"])
    expect.soft(verdictOf(stderr, name), name).toBe("100% of the SVG is vector, with no patch");
  expect(verdictOf(stderr, "exotic")).toMatch(/canvas#chart.*p#faint.*div#glass/);
  expect(textOf(p, "common").match(/<image/g)).toHaveLength(1);
  expect(textOf(p, "long")).not.toContain("@keyframes");
  expect(p.bytes("site.svg").length).toBeLessThan(p.bytes("site.png").length / 2);

  const show = await svgViewer();
  for (const name of ["common", "exotic", "site", "part", "long"]) {
    const [svg, png] = [p.out(`${name}.svg`), p.out(`${name}.png`)];
    expect.soft(ssim((await show(svg)).png, png), name).toBeGreaterThan(0.97);
    expect.soft(ssim(await secondOpinion(svg), png), name).toBeGreaterThan(0.96);
    expect.soft(textOf(p, name), name).not.toMatch(/<script|foreignObject| on\w+=|href="(?!#|data:image)|url\((?!#)/);
  }
  expect((await show(p.out("common.svg"))).has("#00ff00")).toBe(true);
  expect(psnr(await show(p.out("exotic.svg")), await still(p.out("exotic.png")))).toBeGreaterThan(38);
});

test("holds no text that is masked, hidden or out of the picture, and gives the same bytes", async () => {
  const state = { word: "QJXZ" };
  const page = (_, response) => {
    const { word } = state;
    const hiding = ["display: none", "visibility: hidden", "opacity: 0", "color: #fff", "color: transparent"]
      .concat("position: absolute; top: 900px", "position: absolute; width: 1px; height: 1px; overflow: hidden")
      .concat("clip-path: inset(50%)", "font-size: 0")
      .map((style) => `<span style="${style}">${word}</span>`);
    response.end(
      html(`<body style="font: 14px monospace"><h3 title=${word}>Harbour</h3>${hiding.join("")}
        <p>key-${word} <span class=secret>${word}</span> <input type=password value=${word}><input value=key-${word}></p>
        <p style="position: relative">${word}<b style="position: absolute; inset: -2px; background: teal"></b></p>
        <p style="position: relative">${word}<canvas style="position: absolute; left: -2px; top: -2px" width=99 height=24></canvas></p>
        <details><summary>More</summary>${word}<p>${word}</details><p style="rotate: y 180deg; backface-visibility: hidden">${word}</p>
        <svg width=9 height=9><title>${word}</title><text y=99>${word}</text></svg><input id=own>
        <script>document.querySelector("canvas").getContext("2d").fillRect(0, 0, 99, 24)</script>`),
    );
  };
  const redact = { custom: ["key-[A-Z]{4}"], selectors: [".secret"] };
  const interactions = [type({ env: "TOKEN" }, { selector: "#own" })];
  const p = await web(page, [
    { formats: "svg", redact, viewport: { width: 400, height: 400 } },
    { name: "typed", formats: "svg", redact, interactions, fps: 10, look: { pointer: false } },
  ]);
  const capture = async () => {
    await p.capture(["--force"], { env: { TOKEN: `key-${state.word}` } });
    return [drawingOf(p, "w"), drawingOf(p, "typed")];
  };
  const first = await capture();
  state.word = "WKVY";
  expect((await capture()).map((own, index) => own === first[index])).toEqual([true, true]);
});

test("plays a page's states, its scroll, the pointer and the camera as the film does", async () => {
  const page = `<body style="font: 16px sans-serif; height: 900px"><input><button onclick="o.style.background = 'lime'">Go</button>
    <p id=o style="width: 99px">Result</p><p style="margin-top: 150px; height: 20px; background: #00f"></p>
    <p style="position: fixed; right: 0; top: 99px; padding: 9px; background: red"></p>`;
  const interactions = [
    { type: "caption", text: "<b>Try it" },
    type("Star", { selector: "input" }),
    click("button"),
    snapshot({ path: "step.svg" }),
    wait(1200),
    { type: "scroll", y: 200 },
    wait(500),
  ];
  const p = await web(page, { formats: ["svg", "webp"], look: { zoom: 1.5 }, fps: 20, interactions });
  expect((await p.capture()).warnings).toEqual([]);
  const [show, { frames }] = [await svgViewer(), await film(p.out("w.webp"))];
  for (const frame of frames.filter((_, index) => index % 5 === 0)) {
    const shown = await show(p.out("w.svg"), frame.start + 1);
    for (const color of ["#00ff00", "#0000ff", "#ff0000"]) {
      const [own, wanted] = [shown.find(color, 40), frame.find(color, 40)];
      expect.soft(Math.abs(own.top - wanted.top), `${color} at ${frame.start}`).toBeLessThanOrEqual(12);
    }
  }
  expect(psnr(await show(p.out("w.svg")), frames.at(-1))).toBeGreaterThan(28);
  expect((await show(p.out("step.svg"))).has("#00ff00")).toBe(true);
});

test("keeps a fixed bar whole while masks and text scroll under it, and shows what comes from under it", async () => {
  const rows = `<p style="margin: 0; height: 40px">crew@harbour.example <b style="color: #00f; font-size: 30px">█</b></p>`;
  const page = `<body style="font: 16px monospace; margin: 0"><div style="position: sticky; top: 0; height: 90px; background: #fff">
    <b style="color: #f00; font-size: 60px; margin-left: 99px">████</b></div>${rows.repeat(20)}`;
  const interactions = [
    { type: "scroll", y: 300, hidden: true },
    { type: "scroll", y: -280, duration: 600 },
  ];
  const p = await web(page, { formats: "svg", redact: { patterns: ["email"] }, interactions });
  await p.capture();
  const show = await svgViewer();
  for (let time = 20; time < 560; time += 50) {
    const shown = await show(p.out("w.svg"), time);
    const [bar, below] = [shown.find("#ff0000"), shown.find("#0000ff")];
    expect
      .soft([bar.right > 230, bar.left, bar.bottom <= 90, below.top <= 102], `at ${time}`)
      .toEqual([true, 99, true, true]);
  }
});

test("writes a page as SVG only where that is asked for", async () => {
  const formatsWith = async (formats) => {
    const { scenes } = await fromToml(
      `[output]\nformats = ${formats}\n[[scenes]]\ntype = "web"\nurl = "http://localhost"`,
    );
    return scenes[0].outputs.map(({ format }) => format);
  };
  expect(await formatsWith('["png", "svg"]')).toEqual(["png"]);
  expect(await formatsWith('[{ output_type = "svg", pages = true }]')).toEqual(["svg"]);
  const p = project(undefined, { "a.md": "# Harbour" });
  const { stderr } = await p.run(["shot", "a.md", "-o", "a.svg", "--verbose"]);
  expect([stderr, readFileSync(p.path("a.svg"), "utf8")]).toEqual([
    expect.stringContaining("100% of the SVG is vector"),
    expect.stringMatching(/^<svg/),
  ]);
});

test("zooms and slides a terminal, and with outlines needs no font under GitHub's policy", async () => {
  const interactions = [
    run(String.raw`printf '\033[48;2;0;255;0m  \033[0m fi => \033[1mHarbour\033[0m\n'`),
    { type: "zoom", selector: "=>", factor: 2 },
    wait(1000),
    run("echo next", { transition: "slide-left" }),
    wait(600),
  ];
  const formats = [{ output_type: "svg", outlines: true }, "webp"];
  const look = { background: "#000" };
  const p = project({ scenes: [{ type: "terminal", name: "t", cols: 40, rows: 6, formats, look, interactions }] });
  expect((await p.capture()).warnings).toEqual([]);
  expect(textOf(p, "t")).not.toMatch(/<text|@font-face/);
  const [show, { frames, last }] = [await svgViewer({ isRaw: true }), await film(p.out("t.webp"))];
  for (const frame of frames.slice(-12)) {
    const [own, wanted] = [(await show(p.out("t.svg"), frame.start + 1)).find("#00ff00", 9), frame.find("#00ff00", 9)];
    if (wanted.count > 50) expect.soft(Math.abs(own.right - wanted.right), `at ${frame.start}`).toBeLessThanOrEqual(12);
  }
  const [own, wanted] = [(await show(p.out("t.svg"))).find("#f8f8f2", 50), last.find("#f8f8f2", 50)];
  for (const side of ["left", "top", "right", "bottom"])
    expect(Math.abs(own[side] - wanted[side]), side).toBeLessThan(4);
});
