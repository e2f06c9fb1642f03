import { expect, test } from "vitest";
import { openPage, showInBrowser } from "./support/browser.ts";
import { film, psnr, still } from "./support/decode.ts";
import { once } from "./support/once.ts";
import { project } from "./support/project.ts";
import { click, key, run, type, wait } from "./support/steps.ts";
import { terminal } from "./support/terminal.ts";
import { pages, paint, swatch } from "./support/web.ts";

const caption = (text) => ({ type: "caption", text });

test("draws each frame, background and watermark, and a caption, at any scale", async () => {
  const looks = {
    window: { frame: "window", background: "red", shadow: false, margin: 10 },
    browser: { frame: "browser", background: "linear-gradient(to right, #f00, #00f)" },
    phone: {
      frame: "phone",
      background: "back.png",
      watermark: { image: "mark.png", position: "top-left", opacity: 1 },
    },
    tablet: { frame: "tablet", shadow: true },
    bare: { radius: 30 },
    captioned: { margin: 56, background: "white", shadow: false },
  };
  const scenes = Object.entries(looks).map(([name, look]) => ({
    type: "file",
    path: "a.png",
    name,
    look,
    viewport: { width: 300, height: 300 },
    scale: 2,
    interactions: name === "captioned" ? [caption("Hello")] : undefined,
  }));
  const p = project(
    { scenes },
    { "a.png": await swatch("lime"), "back.png": await swatch("blue"), "mark.png": await swatch("yellow") },
  );
  await p.capture();
  const [window, browser, phone, tablet, bare, captioned] = await Promise.all(
    scenes.map(({ name }) => still(p.out(`${name}.png`))),
  );
  expect([window.size, window.hex(0, 0), window.has("#ff5f57"), window.find("#00ff00")]).toEqual([
    [644, 714],
    "#ff0000",
    true,
    expect.objectContaining({ left: 22, right: 622, top: 92 }),
  ]);
  expect([browser.rgba(0, 0)[0] > 250, browser.rgba(browser.width - 1, 0)[2] > 250]).toEqual([true, true]);
  expect([phone.hex(2, 2), phone.has("#0b0c0f"), phone.find("#ffff00").bottom < 112]).toEqual(["#0000ff", true, true]);
  const shadow = tablet.rgba(tablet.width / 2, tablet.height - 100)[3];
  expect([tablet.rgba(tablet.width / 2, tablet.height - 1)[3] < 3, shadow > 20 && shadow < 200]).toEqual([true, true]);
  expect([bare.size, bare.rgba(2, 2)[3], bare.hex(300, 2)]).toEqual([[600, 600], 0, "#00ff00"]);
  const { count, top } = captioned.find("#24262c", 6);
  expect([count > 0, top >= 2 * (56 + 300)]).toEqual([true, true]);
});

/** Each scene's film and still, by file name. */
const filmed = once(async () => {
  const dialog = `<dialog id=d style="background:white"><a href=# style="display:block;width:99px;height:60px"></a></dialog><script>d.showModal()</script>`;
  const fields = "<input id=plain><input id=secret type=password>";
  const region = { x: 0, y: 0, width: 200, height: 150 };
  const gif = (look, ...interactions) => ({ formats: ["gif"], look, interactions });
  const both = { formats: ["gif", "png"] };
  const typeInto = (selector) => gif({ keys: "all", pointer: false }, type("abc", { selector }));
  const turn = (transition, color) => [{ type: "eval", script: paint(color), transition }, wait(200)];
  const p = await pages({
    pointer: [dialog, { ...gif({ pointer: { color: "red", trail: true } }, click("a")), ...both }],
    zoomed: ["<p>Sharp text", { ...both, interactions: [{ type: "zoom", region, factor: 2 }] }],
    big: ["<p>Sharp text", { scale: 2, clip: region }],
    held: ["<button>Go</button>", { ...gif({ zoom: 1.5 }, click("button")), fps: 10, outro_hold_ms: 3000 }],
    turns: [
      `<script>${paint("red")}</script>`,
      gif(undefined, wait(200), ...turn("blur", "blue"), ...turn("slide-up", "red")),
    ],
    plain: [fields, typeInto("#plain")],
    secret: [fields, typeInto("#secret")],
  });
  await p.capture();
  const read = async (name) => [name, await (name.endsWith(".gif") ? film : still)(p.out(name))];
  return Object.fromEntries(await Promise.all(p.outputs().map(read)));
});

test("draws the pointer over a modal dialog, in the page's shape, and not in a still", async () => {
  const files = await filmed();
  const { frames, last } = files["pointer.gif"];
  const [arrow, hand] = [frames[0].find("#ff0000", 60), last.find("#ff0000", 60)];
  expect(Math.hypot(hand.left - 200, hand.top - 150)).toBeLessThan(10);
  // The arrow is filled with the colour, and the hand only outlined.
  expect(hand.count).toBeLessThan(arrow.count * 0.8);
  expect(Math.max(...frames.map((frame) => frame.find("#ffc0c0", 40).count))).toBeGreaterThan(500);
  expect(files["pointer.png"].has("#ff0000", 60)).toBe(false);
});

test("zooms into captured pixels, not enlarged ones", async () => {
  const files = await filmed();
  expect(psnr(files["zoomed.gif"].last, files["big.png"])).toBeGreaterThan(50);
  expect(files["zoomed.png"].size).toEqual([400, 300]);
});

test("holds the last frame after the camera has pulled back", async () => {
  expect((await filmed())["held.gif"].last.duration).toBeGreaterThanOrEqual(2900);
});

test("blends into each step by the transition that it names", async () => {
  const { at } = (await filmed())["turns.gif"];
  const [blur, up] = [0, 1].map((index) => at(200 + index * 640 + 210));
  expect([blur.rgba(9, 9)[0] > 60, blur.rgba(9, 9)[2] > 60]).toEqual([true, true]);
  expect([up.hex(200, 9), up.hex(200, 290)]).toEqual(["#0000ff", "#ff0000"]);
});

test("shows typing, but not what goes into a password field", async () => {
  const files = await filmed();
  const showsKeys = (name) => files[name].frames.some((frame) => frame.hex(200, 275) !== "#ffffff");
  expect([showsKeys("plain.gif"), showsKeys("secret.gif")]).toEqual([true, false]);
});

test("keeps a title, a caption and terminal text as text in an SVG that matches the PNG", async () => {
  const nasty = `</text><script>&"`;
  const look = { background: "linear-gradient(teal, navy)", keys: "all", watermark: { text: nasty } };
  const steps = [
    type("read -s a\n"),
    type("hunter2\n"),
    run(`echo '${nasty}'`),
    key("ctrl-e"),
    caption(`${nasty} ${"wraps ".repeat(30)}`),
  ];
  const p = terminal({
    title: nasty,
    look,
    formats: ["png", "svg", { output_type: "svg", still: true, suffix: "still" }],
    interactions: steps,
  });
  await p.capture();
  const page = await openPage(p.out("t.svg"));
  const texts = await page.locator("text").allTextContents();
  expect([
    await page.locator("script, parsererror").count(),
    texts.filter((text) => text.includes(nasty)).length > 4,
  ]).toEqual([0, true]);
  expect(texts).toEqual(expect.arrayContaining(["read -s a", "Ctrl"]));
  expect(texts.join()).not.toContain("hunter");
  const png = await still(p.out("t.png"));
  expect(psnr((await showInBrowser(p.out("t-still.svg"), png))[0], png)).toBeGreaterThan(26);
});

test("speeds a spinner up to idle_limit, easing in and out", async () => {
  const events = Array.from({ length: 200 }, (_, tick) => JSON.stringify([tick / 10, "o", `\r${"|/-+"[tick % 4]}`]));
  const p = project(
    { scenes: [{ type: "file", path: "a.cast", formats: ["gif"], idle_limit: "2s", outro_hold_ms: 0 }] },
    { "a.cast": ['{"version":2,"width":9,"height":2}', ...events].join("\n") },
  );
  await p.capture();
  const { duration, frames } = await film(p.out("a.gif"));
  expect([Math.round(duration / 100), frames.length > 20]).toEqual([24, true]);
});
