import { readFileSync } from "node:fs";
import { openSync } from "fontkit";
import { chromium } from "playwright-core";
import { expect, onTestFinished, test } from "vitest";
import { still } from "../../../tests/support/decode.ts";
import { otherFonts } from "../../../tests/support/fonts.ts";
import { ROOT } from "../../../tests/support/project.ts";
import { web } from "../../../tests/support/web.ts";
import { findBrowser } from "../../system/src/programs/browser.ts";

const TEXT = "million Wombats";
const FONTS = `${ROOT}dist/assets/fonts`;
/** Each list of families, the colour behind its text, and the font that must draw it. */
const ROWS = [
  ["system-ui", "#ff0000", "sans-400.woff2"],
  ["-apple-system, Arial", "#00ff00", "sans-400.woff2"],
  ["initial", "#0000ff", "serif-400.woff2"],
  ["monospace", "#ffff00", "mono.woff2"],
  ["Roboto, sans-serif", "#00ffff", "symbols.ttf"],
];
const PAGE = `<meta charset=utf-8><style>@font-face { font-family: Roboto; src: url(/own.ttf) } span { display: table; font-size: 24px; color: transparent }</style>
  ${ROWS.map(([families, color]) => `<span style="font-family:${families};background:${color}">${TEXT}</span>`).join("")}
  <p style="font-size:40px;margin:0">👩‍🌾</p>`;

async function expectBundled(p) {
  const picture = await still(p.out("w.png"));
  for (const [families, color, file] of ROWS) {
    const [font, { left, right }] = [openSync(`${FONTS}/${file}`), picture.find(color)];
    expect
      .soft(Math.abs(right - left - (24 * font.layout(TEXT).advanceWidth) / font.unitsPerEm), families)
      .toBeLessThan(2);
  }
  return picture;
}

test("gives pages the bundled fonts on any machine and in a remote browser, and leaves their own alone", async () => {
  const routes = { "/own.ttf": (_, response) => response.end(readFileSync(`${FONTS}/symbols.ttf`)) };
  const p = await web(PAGE, { fonts: "bundled" }, routes);
  expect((await p.capture()).warnings).toEqual([]);
  const here = await expectBundled(p);
  p.write("fonts.conf", "<fontconfig></fontconfig>");
  await p.capture(["--force"], { env: { FONTCONFIG_FILE: p.path("fonts.conf") } });
  expect((await still(p.out("w.png"))).data.equals(here.data)).toBe(true);

  const env = { ...process.env, ...otherFonts(p).env };
  const server = await chromium.launchServer({
    executablePath: findBrowser(),
    host: "127.0.0.1",
    env,
    args: ["--font-render-hinting=none"],
  });
  onTestFinished(() => server.kill());
  const remote = { env: { TEASR_BROWSER_ENDPOINT: server.wsEndpoint() } };
  expect((await p.run(["check"], remote)).stderr).toContain("1 scene current");
  await p.capture(["--force"], remote);
  await expectBundled(p);
});

test("sets a font that a dense page uses as it loads on the same baseline as one that it uses later", async () => {
  const row = (weight) =>
    `<p style="font: ${weight} 16px Arial"><span>H</span><i style="display: inline-block"></i></p>`;
  const script = `document.body.insertAdjacentHTML("beforeend", '${row(700)}');
    const [early, late] = [...document.querySelectorAll("p")].map(({ children: [text, mark] }) => mark.offsetTop - text.offsetTop);
    document.body.style.background = early === late ? "lime" : "red"`;
  const scenes = [1.25, 1.4, 2].map((scale, index) => ({
    name: "abc"[index],
    scale,
    interactions: [{ type: "eval", script }],
  }));
  const p = await web(`${row(400)}<script>document.body.offsetHeight</script>`, scenes);
  await p.capture();
  for (const { name } of scenes) expect((await still(p.out(`${name}.png`))).hex(1, 1), name).toBe("#00ff00");
});
