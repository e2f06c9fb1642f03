import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { batch } from "../../../tests/support/batch.ts";
import { film, psnr, still } from "../../../tests/support/decode.ts";
import { project } from "../../../tests/support/project.ts";
import { acceptSockets, delayed, html } from "../../../tests/support/servers.ts";
import { click, key, wait, waitFor } from "../../../tests/support/steps.ts";
import { filmOf, inWholeBrowser, pages, paint, stillOf, swatch, web } from "../../../tests/support/web.ts";

const add = batch();
const addFilm = (page, scene, routes = {}) => add(page, { formats: ["gif"], ...scene }, routes);

test("films at scale 2 as sharply as the PNG", async () => {
  const scene = { viewport: { width: 640, height: 400 }, scale: 2, formats: ["png", "gif"], interactions: [wait(200)] };
  const p = await web("<body style='background:teal'><p style='margin:40px;color:white'>Sharp text", scene);
  await p.capture();
  const [{ last }, png] = [await film(p.out("w.gif")), await still(p.out("w.png"))];
  expect(last.size).toEqual([1280, 800]);
  for (const [x, y] of [
    [0, 0],
    [1279, 0],
    [0, 799],
    [1279, 799],
  ])
    expect(last.hex(x, y)).toBe("#008080");
  expect(psnr(last, png)).toBeGreaterThan(55);
});

{
  const page = delayed(1000, "text/html", html("<body style='background:black'><h1>Still</h1>"));
  const shown = addFilm(page, { interactions: [wait(3000)] });
  test("opens on the loaded page, and films a still wait at its length", async () => {
    const { frames, duration } = await shown();
    expect([frames.length, frames[0].hex(200, 200), duration]).toEqual([1, "#000000", 3000]);
  });
}

const RACE = `<style>div{position:absolute;width:20px;height:20px}@keyframes go{to{translate:300px}}</style>
  <div id=a style="top:0;background:red"></div><div id=b style="top:40px;background:blue"></div><div id=c style="top:80px;background:lime"></div>
  <script>function go() {
    a.style.animation = "go 2s linear forwards";
    c.animate({ translate: "300px" }, { duration: 2000, fill: "forwards" });
    const start = performance.now();
    requestAnimationFrame(function step(now) {
      b.style.translate = Math.min(300, (now - start) * 0.15) + "px";
      if (now - start < 2000) requestAnimationFrame(step);
    });
  }</script>`;

test.each(["a headless shell", "a whole browser", "a scene with latency"])(
  "keeps CSS, script and Web Animations level in %s",
  async (kind) => {
    const latency = kind.endsWith("latency") ? 100 : undefined;
    const p = await web(RACE, {
      latency,
      formats: ["gif"],
      fps: kind === "a headless shell" ? 25 : 10,
      interactions: [{ type: "eval", script: "go()" }, wait(2000)],
    });
    await p.capture([], kind === "a whole browser" ? inWholeBrowser() : {});
    const { frames } = await film(p.out("w.gif"));
    expect(frames.length).toBe(kind === "a headless shell" ? 51 : 21);
    for (const frame of frames) {
      for (const color of ["#ff0000", "#0000ff", "#00ff00"])
        expect(Math.abs(frame.find(color).left - frame.start * 0.15)).toBeLessThanOrEqual(1);
    }
  },
);

test("skips idle time, and keeps the date going across a navigation and in a frame", async () => {
  const check = `<script>document.write(Math.round((Date.now() - Date.parse("2030-01-31T08:00:00Z")) / 6e4) + " min " + new Date().getHours() + "h " + (1.5).toLocaleString())</script>`;
  const steps = [wait("10m"), { type: "goto", url: "/next" }, waitFor({ text: "10 min 9h 1,5", timeout: 2000 })];
  const scene = { time: "2030-01-31T09:00:00", timezone: "Europe/Berlin", locale: "de-DE", interactions: steps };
  await stillOf("", scene, { "/next": html("<iframe src=/inner></iframe>"), "/inner": html(check) });
});

test("repeats a page with random numbers byte for byte, unless the clock is real", async () => {
  const page = "<script>document.write(Math.random())</script>";
  const p = await web(page, [{ name: "a" }, { name: "b" }, { name: "real", clock: "real" }]);
  await p.capture();
  expect(p.bytes("a.png").equals(p.bytes("b.png"))).toBe(true);
  expect(p.bytes("a.png").equals(p.bytes("real.png"))).toBe(false);
});

test.each([1, 2])(
  "misses no change at scale %i: canvas, closed shadow, style sheet, late image, frame",
  async (scale) => {
    const page = `<style></style><canvas id=c width=50 height=50></canvas><span id=s></span><b id=r>&emsp;&emsp;</b><img id=i>
    <iframe srcdoc="<script>setTimeout(() => ${paint("#00ffff")}, 3000)</script>"></iframe><script>
    const shadow = s.attachShadow({ mode: "closed" });
    setTimeout(() => Object.assign(c.getContext("2d"), { fillStyle: "red" }).fillRect(0, 0, 50, 50), 1000);
    setTimeout(() => shadow.innerHTML = "<b style='background:lime'>&emsp;</b>", 1520);
    setTimeout(() => document.styleSheets[1].insertRule("#r{background:blue}"), 2000);
    setTimeout(() => i.src = "/late.png", 2520);</script>`;
    const routes = { "/late.png": delayed(100, "image/png", await swatch("#ff00ff")) };
    const { frames } = await filmOf(page, { scale, interactions: [wait(4000)] }, routes);
    const starts = ["#ff0000", "#00ff00", "#0000ff", "#ff00ff", "#00ffff"].map(
      (color) => frames.find((frame) => frame.has(color))?.start,
    );
    for (const [index, start] of starts.entries())
      expect(Math.abs(start - starts[0] - index * 500)).toBeLessThanOrEqual(200);
  },
);

{
  const page =
    "<style>button{border:0;margin:9px}button:hover{background:red}button:focus{outline:5px solid blue}</style><button>Go</button>";
  const shown = addFilm(page, {
    interactions: [{ type: "hover", selector: "button" }, wait(300), click("button")],
  });
  test("shows hover and focus", async () => {
    const { frames, last } = await shown();
    expect(frames.some((frame) => frame.has("#ff0000") && !frame.has("#0000ff"))).toBe(true);
    expect(last.has("#0000ff")).toBe(true);
  });
}

test("shows data that comes during a wait, by fetch, an event stream, a worker or a socket", async () => {
  const scripts = {
    fetch: `fetch("/data").then(done)`,
    events: `new EventSource("/events").onmessage = done`,
    worker: `new Worker(URL.createObjectURL(new Blob(["setTimeout(() => postMessage(1), 900)"]))).onmessage = done`,
    socket: `new WebSocket("ws://" + location.host).onmessage = done`,
  };
  const routes = {
    "/data": delayed(900, "text/plain", "1"),
    "/events": (_, response) => {
      response.writeHead(200, { "content-type": "text/event-stream" }).flushHeaders();
      setTimeout(() => response.write("data: 1\n\n"), 900);
    },
  };
  const scenes = Object.entries(scripts).map(([name, script]) => ({
    name,
    formats: ["gif"],
    fps: 10,
    interactions: [{ type: "eval", script: `const done = () => ${paint("red")}; ${script}; 0` }, wait(3000)],
  }));
  const p = await web("", scenes, routes);
  acceptSockets(p.site.server, (send) => setTimeout(() => send("1"), 900));
  await p.capture();
  for (const { name } of scenes)
    expect((await film(p.out(`${name}.gif`))).at(2900).hex(200, 200), name).toBe("#ff0000");
});

test("plays a video on the page's clock", async () => {
  const p = project(
    {
      scenes: [
        {
          type: "file",
          path: "v.html",
          viewport: { width: 64, height: 64 },
          formats: ["gif"],
          interactions: [wait(2000)],
        },
      ],
    },
    { "v.html": html("<video src=v.webm autoplay muted style='display:block'>") },
  );
  const source = "color=red:s=64x64:d=1[a];color=blue:s=64x64:d=1[b];[a][b]concat";
  execFileSync("ffmpeg", ["-v", "error", "-f", "lavfi", "-i", source, p.path("v.webm")]);
  await p.capture();
  const turn = (await film(p.out("v.gif"))).frames.find((frame) => frame.has("#0000ff", 40));
  expect(Math.abs(turn.start - 1000)).toBeLessThanOrEqual(160);
});

{
  const page =
    "<div style='height:3000px'><div style='position:absolute;top:280px;width:20px;height:20px;background:red'></div>";
  const steps = [
    { type: "scroll", y: 120 },
    { type: "eval", script: "scrollBy({ top: 120, behavior: 'smooth' })" },
    wait(1000),
  ];
  const shown = addFilm(page, { interactions: steps });
  test("scrolls smoothly, for a step and for the page's own script", async () => {
    const tops = (await shown()).frames.map((frame) => frame.find("#ff0000").top);
    expect(tops).toEqual(tops.toSorted((a, b) => b - a));
    expect([tops[0], tops.at(-1), tops.length > 15]).toEqual([280, 40, true]);
  });
}

test("films with the real clock", async () => {
  const { frames, last } = await filmOf(RACE, {
    clock: "real",
    interactions: [{ type: "eval", script: "go()" }, wait(2500)],
  });
  expect(frames.length).toBeGreaterThan(8);
  expect(last.find("#ff0000").left).toBe(300);
});

{
  const steps = [{ type: "snapshot" }, { type: "eval", script: paint("red") }, wait(900), { type: "snapshot" }];
  const shown = addFilm("", { frame_duration: 700, outro_hold_ms: 0, interactions: steps });
  test("makes a slideshow of the snapshots", async () => {
    const { frames } = await shown();
    expect(frames.map((frame) => [frame.hex(9, 9), frame.duration])).toEqual([
      ["#ffffff", 700],
      ["#ff0000", 700],
    ]);
  });
}

{
  const page = "<style>@font-face{font-family:f;src:url(/f.woff2)}</style><p style='font:40px f,serif'>iiiiiiii";
  const font = readFileSync("dist/assets/fonts/mono.woff2");
  const all = [
    add(page, {}, { "/f.woff2": delayed(0, "font/woff2", font) }),
    add(page, {}, { "/f.woff2": delayed(1000, "font/woff2", font) }),
    add(page, { scene_timeout: 8 }, { "/f.woff2": () => {} }),
  ];
  test("waits for a late font, and warns of one that never comes", async () => {
    const [quick, late, never] = await Promise.all(all.map((shown) => shown()));
    expect(late.data.equals(quick.data)).toBe(true);
    expect(never.warnings).toEqual([expect.stringContaining("fonts still loading")]);
    expect(never.has("#000000")).toBe(true);
  });
}

{
  const page = `<script>setInterval(() => fetch("/poll"), 200);
    if (sessionStorage.seen) ${paint("red")}; else onload = () => setTimeout(() => { sessionStorage.seen = 1; location.reload() }, 100)</script>`;
  const shown = add(page, {}, { "/poll": delayed(50, "text/plain", "") });
  test("captures a polling page after its one reload", async () => {
    expect((await shown()).hex(9, 9)).toBe("#ff0000");
  });
}

{
  const page = `<div id=a style="height:50px;background:blue;opacity:0"></div><script>onkeydown = () => {
    const fade = a.animate({ opacity: [0.9, 1] }, { duration: 390, fill: "both" });
    fade.onfinish = () => { fade.cancel(); requestAnimationFrame(() => { a.style.opacity = 1 }) } }</script>`;
  const shown = addFilm(page, { interactions: [{ type: "key", key: "a" }] });
  test("runs the frame callback that follows an animation's end before the picture", async () => {
    const { frames } = await shown();
    expect(frames.slice(1).filter((frame) => !frame.has("#0000ff", 40))).toEqual([]);
  });
}

{
  const page = `<script>let drawnAt; requestAnimationFrame(function draw() { drawnAt = performance.now(); requestAnimationFrame(draw) });
    onkeydown = () => { if (performance.now() > drawnAt) ${paint("lime")} }</script>`;
  const shown = add(page, { interactions: [{ type: "key", key: "a" }] });
  test("gives an event that follows a frame a later time than that frame", async () => {
    expect((await shown()).hex(9, 9)).toBe("#00ff00");
  });
}

test.each(["a headless shell", "a whole browser"])(
  "films a view transition from its first frame, also in a wait, in %s",
  async (kind) => {
    const page = (
      update,
    ) => `<style>::view-transition-group(*){animation:none}::view-transition-group(a){animation:go .4s linear}@keyframes go{from{transform:none}to{transform:translate(200px)}}</style>
    <div id=a style="view-transition-name:a;width:20px;height:20px;background:red"></div>
    <script>onkeydown = () => setTimeout(() => document.startViewTransition(async () => { ${update}; a.style.marginLeft = "200px" }), 400)</script>`;
    const scene = { formats: ["gif"], interactions: [{ type: "key", key: "a" }, wait(2000)] };
    const p = await pages(
      { plain: [page(""), scene], asking: [page("await fetch('/api')"), scene] },
      { "/api": delayed(300, "text/plain", "") },
    );
    expect((await p.capture([], kind === "a whole browser" ? inWholeBrowser() : {})).warnings).toEqual([]);
    for (const name of p.outputs()) {
      const { frames } = await film(p.out(name));
      expect([...new Set(frames.map((frame) => frame.find("#ff0000", 60).left))], name).toEqual(
        Array.from({ length: 11 }, (_, at) => at * 20),
      );
      expect(frames.at(-1).start).toBeLessThan(1100);
    }
  },
);

test("keeps a long page its own size in a view transition, also in a scene with a full still", async () => {
  const page = `<div style="height:200px;background:blue"></div><div style="height:2000px"></div>
    <script>onkeydown = () => document.startViewTransition(() => document.body.append("x"))</script>`;
  const scene = { formats: ["gif", "png"], interactions: [key("a"), wait(400)] };
  const p = await pages({ plain: [page, scene], full: [page, { ...scene, full_page: true }] });
  await p.capture();
  for (const name of ["plain", "full"]) {
    const { frames } = await film(p.out(`${name}.gif`));
    expect(frames.filter((frame) => frame.hex(9, 150) === "#ffffff").length, name).toBe(0);
  }
  expect((await still(p.out("full.png"))).height).toBeGreaterThan(2200);
});
