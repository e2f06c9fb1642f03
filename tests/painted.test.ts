import { expect, test } from "vitest";
import { otherFonts } from "./support/fonts.ts";
import { project } from "./support/project.ts";
import { html } from "./support/servers.ts";

const page = (ink) =>
  html(`<p>Build</p><canvas id=chart></canvas><script>const pen = chart.getContext("2d");
    pen.fillStyle = "${ink}"; pen.fillRect(0, 30, 280, 60)</script>`);
const scene = (path, more) => ({ type: "file", path, viewport: { width: 320, height: 200 }, ...more });

test("with other fonts, a plain canvas in another colour is stale, and a damaged file is written anew", async () => {
  const p = project(
    { scenes: [scene("a.html"), scene("b.html", { formats: ["png", "svg"], alt: "One\ntwo" })] },
    { "a.html": page("green"), "b.html": page("green") },
  );
  await p.capture();
  const whole = p.bytes("b.png");
  expect(p.text("b.svg")).toContain("One two");
  p.write("a.html", page("navy"));
  p.write("teasr-output/b.png", Buffer.from(whole).fill(0, whole.length - 200, whole.length - 100));
  const { scenes } = JSON.parse((await p.run(["check", "--format", "json"], otherFonts(p))).stdout);
  expect(scenes.map(({ error }) => error)).toEqual([
    expect.stringContaining("a.png is stale"),
    expect.stringMatching(/: b\.png is stale\. .*damaged/s),
  ]);
  await p.capture(["--scene", "b"]);
  expect(p.bytes("b.png").equals(whole)).toBe(true);
});

test("refuses a page that is too tall for an SVG before drawing it", async () => {
  const table = html(`<table>${"<tr><td>Wren<td>Ketch".repeat(2000)}`);
  const p = project({ scenes: [scene("a.html", { full_page: true, formats: ["svg"] })] }, { "a.html": table });
  expect((await p.attempt()).error).toMatch(/over the limit of 24000 for an SVG/);
});
