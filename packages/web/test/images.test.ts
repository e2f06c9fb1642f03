import sharp from "sharp";
import { expect, test } from "vitest";
import { film, still } from "../../../tests/support/decode.ts";
import { delayed, serve } from "../../../tests/support/servers.ts";
import { wait } from "../../../tests/support/steps.ts";
import { filmOf, inWholeBrowser, pages, swatch, timeOf, web } from "../../../tests/support/web.ts";

const svg = (inner) => `<svg xmlns="http://www.w3.org/2000/svg" width="400" height="40">${inner}</svg>`;
const box = (inner, more = "") => `<rect width="20" height="40" fill="#0000ff" ${more}>${inner}</rect>`;
const MOVING = {
  smil: svg(box(`<animate attributeName="x" from="0" to="300" dur="3s" repeatCount="indefinite"/>`)),
  chain: svg(
    box(`<animateTransform id="a" attributeName="transform" type="translate" from="0" to="50" dur=".5s" begin="0s;b.end"/>
    <animateTransform id="b" attributeName="transform" type="translate" from="50" to="300" dur="2.5s" begin="a.end"/>`),
  ),
  motion: svg(box(`<animateMotion path="M0 0H300" dur="3s" repeatCount="indefinite"/>`)),
  css: svg(
    `<style>:root{--far:300px}rect{animation:go 3s linear infinite}@keyframes go{to{transform:translateX(var(--far))}}</style>${box("")}`,
  ),
};

/** Red and then blue, for half a second each. */
async function blinking(format) {
  const frames = await Promise.all(["red", "blue"].map(swatch));
  return sharp(frames, { join: { animated: true } })
    [format]({ delay: [500, 500], loop: 0, lossless: true })
    .toBuffer();
}

test("plays an SVG in an image on the page's clock", async () => {
  const scene = { formats: ["gif"], fps: 5, interactions: [wait(2000)] };
  const names = Object.keys(MOVING);
  const p = await pages(
    {
      ...Object.fromEntries(names.map((name) => [name, [`<img src=/${name}.svg>`, scene]])),
      data: [`<img src="data:image/svg+xml,${encodeURIComponent(MOVING.smil)}">`, scene],
      background: [`<div style="height:40px;background:url(/smil.svg)"></div>`, scene],
    },
    Object.fromEntries(names.map((name) => [`/${name}.svg`, delayed(0, "image/svg+xml", MOVING[name])])),
  );
  await p.capture();
  for (const name of p.outputs()) {
    const shown = await film(p.out(name));
    const [a, b, c] = [0, 1000, 1800].map((ms) => shown.at(ms).find("#0000ff").left);
    expect.soft([a < 12, b - a, c - a], name).toEqual([true, 100, 180]);
  }
});

test("shows an SVG's entrance finished in a still, and lets it run or load nothing", async () => {
  const drawing =
    svg(`<script>fetch("/ran")</script><image href="/loaded" onerror="fetch('/ran')"/><style>@import "/loaded"; g{fill:url(/loaded)}</style>
    ${box(`<animate attributeName="opacity" from="0" to="1" dur="1s" fill="freeze"/>`, `opacity="0"`)}`);
  const p = await web("<img src=/a.svg>", {}, { "/a.svg": delayed(0, "image/svg+xml", drawing) });
  await p.capture();
  expect((await still(p.out("w.png"))).hex(9, 9)).toBe("#0000ff");
  expect(p.site.requests.map(({ url }) => url).filter((url) => /ran|loaded/.test(url))).toEqual([]);
});

test.each(["a headless shell", "a whole browser"])("plays a GIF and a WebP on the page's clock in %s", async (kind) => {
  const other = await serve({ "/a": delayed(0, "image/gif", await blinking("gif")) });
  const scene = { formats: ["gif"], fps: 10, interactions: [wait(2000)] };
  const p = await pages(
    { gif: [`<img src=${other.url}/a>`, scene], webp: [`<img srcset="/a.webp 2x">`, scene] },
    { "/a.webp": delayed(0, "image/webp", await blinking("webp")) },
  );
  await p.capture([], kind === "a whole browser" ? inWholeBrowser() : {});
  for (const [name, side] of Object.entries({ gif: 50, webp: 25 })) {
    const shown = await film(p.out(`${name}.gif`));
    expect([200, 700, 1200, 1700].map((ms) => shown.at(ms).hex(9, 9))).toEqual([
      "#ff0000",
      "#0000ff",
      "#ff0000",
      "#0000ff",
    ]);
    expect(shown.at(0).find("#ff0000").right).toBe(side);
  }
});

test("plays a GIF in real time where the page's policy allows no stand-in", async () => {
  const page = `<meta http-equiv="content-security-policy" content="img-src 'self'"><img src=/a.gif>`;
  const shown = await filmOf(
    `<head>${page}`,
    { interactions: [wait(2000)] },
    { "/a.gif": delayed(0, "image/gif", await blinking("gif")) },
  );
  expect(["#ff0000", "#0000ff"].map((color) => timeOf(shown, color) > 200)).toEqual([true, true]);
});

test("ends a full page with quick GIFs, again and again, on either clock", async () => {
  const frames = await Promise.all(["red", "blue", "lime"].map(swatch));
  const gif = await sharp(frames, { join: { animated: true } })
    .gif({ delay: [20, 20, 20], loop: 0 })
    .toBuffer();
  const page = `<body style="height:1200px"><img src=/a.gif width=280><img src=/a.gif?2 width=280>`;
  for (const clock of ["controlled", "real"]) {
    const scenes = Array.from({ length: 4 }, (_, at) => ({
      name: `s${at}`,
      full_page: true,
      scene_timeout: 10,
      clock,
    }));
    const p = await web(page, scenes, { "/a.gif": delayed(0, "image/gif", gif) });
    await p.capture();
    if (clock === "controlled") expect(new Set(Object.values(p.take("teasr-output"))).size).toBe(1);
  }
});

test("moves the animations of a sandboxed frame on, without waiting for it", async () => {
  const inner = `<style>body{margin:0}p{margin:0;width:20px;height:20px;background:blue;animation:go 3s linear infinite}@keyframes go{to{translate:300px}}</style><p>`;
  const p = await web(`<iframe sandbox style="border:0" srcdoc="${inner}"></iframe>`, {
    formats: ["gif"],
    fps: 5,
    scene_timeout: 9,
    interactions: [wait(2000)],
  });
  expect((await p.capture()).warnings).toEqual([]);
  const shown = await film(p.out("w.gif"));
  expect(shown.at(1600).find("#0000ff").left - shown.at(600).find("#0000ff").left).toBe(100);
});
