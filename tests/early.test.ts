import { expect, test } from "vitest";
import { film } from "./support/decode.ts";
import { withSameSettings } from "./support/fingerprint.ts";
import { delayed } from "./support/servers.ts";
import { click, run, type, wait } from "./support/steps.ts";
import { terminal } from "./support/terminal.ts";
import { paint, web } from "./support/web.ts";

const FORM = `<input><button onclick="fetch('/slow'); ${paint("lime")}" style="margin:90px">Go</button><div style="height:900px">Rest</div>`;
const STEPS = [
  wait(500),
  type("Wren", { selector: "input" }),
  wait(3000),
  click("button"),
  wait(2000),
  { type: "scroll", y: 300 },
  wait(500),
];

/** The same scene's files, made after the capture because files with the same settings were there. */
async function expectSameLate(p) {
  const early = await p.capture(["--verbose"]);
  expect(early.stderr).toMatch(/: [1-9]\d* frames were encoded during the capture/);
  const files = p.take("teasr-output");
  for (const [name, content] of Object.entries(files))
    p.write(`teasr-output/${name}`, withSameSettings(Buffer.from(content, "base64")));
  expect((await p.capture(["--verbose"])).stderr).not.toContain("during the capture");
  expect(p.take("teasr-output")).toEqual(files);
}

test("a page's film is the same whether it is encoded during the capture or after it", async () => {
  const p = await web(
    FORM,
    { formats: ["gif", "mp4"], fps: 12, look: { zoom: 1.5, keys: "all" }, interactions: STEPS },
    { "/slow": delayed(2000, "text/plain", "") },
  );
  await expectSameLate(p);
});

test("a terminal's is too, and its scene sees no draft in the project", async () => {
  const look = run("find . -path './teasr-output/*/*'");
  const interactions = [run("cat a.txt"), wait(500), { type: "exec", command: "sleep 1" }, look];
  const p = terminal({ formats: "gif", interactions }, { "a.txt": "one" });
  await expectSameLate(p);
});

test("drops early frames that a later step changes", async () => {
  const page = `<main style="height:50px;background:red" onclick="this.style.height = '200px'"></main>`;
  const interactions = [{ type: "hover", x: 200, y: 20 }, wait(1000), click("main"), wait(200)];
  const p = await web(page, { formats: "gif", selector: "main", interactions });
  expect((await p.capture(["--verbose"])).stderr).toContain("later steps changed earlier frames");
  expect((await film(p.out("w.gif"))).height).toBe(200);
});

test("a GIF has half the frames of a camera move, unless its quality is over 90, and rests on the same picture", async () => {
  const formats = ["gif", { output_type: "gif", quality: 91, suffix: "smooth" }];
  const stripes = `<body style="background:repeating-linear-gradient(45deg, red 0 9px, blue 9px 30px)"><b>Here</b>`;
  const p = await web(stripes, { formats, interactions: [wait(200), { type: "zoom", selector: "b" }, wait(200)] });
  await p.capture();
  const [thin, smooth] = [await film(p.out("w.gif")), await film(p.out("w-smooth.gif"))];
  expect([thin.duration, thin.frames.length, smooth.frames.length]).toEqual([smooth.duration, 7, 13]);
  expect(thin.last.hex(200, 150)).toBe(smooth.last.hex(200, 150));
});
