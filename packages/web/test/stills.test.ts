import { expect, test } from "vitest";
import { batch } from "../../../tests/support/batch.ts";
import { film, still } from "../../../tests/support/decode.ts";
import { delayed } from "../../../tests/support/servers.ts";
import { click, key, snapshot, wait, waitFor } from "../../../tests/support/steps.ts";
import { inWholeBrowser, pages, paint, swatch, web } from "../../../tests/support/web.ts";

const add = batch();
const block = (height, color, more = "") => `<div style="height:${height};background:${color};${more}"></div>`;

{
  const page = `${block("9000px", "white")}<img loading=lazy src=/a.png width=50 height=50><img id=b width=50 height=50>
    <script>new IntersectionObserver(([{ isIntersecting }]) => { if (isIntersecting) b.src = "/b.png" }).observe(b)</script>`;
  const routes = {
    "/a.png": delayed(200, "image/png", await swatch("red")),
    "/b.png": delayed(200, "image/png", await swatch("blue")),
  };
  const shown = add(page, { full_page: true }, routes);
  test("wakes lazy content far down a full page", async () => {
    const picture = await shown();
    expect([picture.hex(25, 9025), picture.hex(75, 9025)]).toEqual(["#ff0000", "#0000ff"]);
  });
}

{
  const page = `${block("1900px", "red")}<script>onscroll = () => document.body.insertAdjacentHTML("beforeend", '${block("2000px", "red")}')</script>`;
  const shown = add(page, { full_page: true, viewport: { width: 200, height: 1000 } });
  test("stops an endless page at a stated limit", async () => {
    const { height, warnings } = await shown();
    expect([height, warnings]).toEqual([20_000, [expect.stringContaining("limit of 20000 pixels")]]);
  });
}

for (const [which, style] of [
  ["the document", ""],
  ["an inner element", "height:100vh;overflow:auto"],
]) {
  const shown = add(`<main style="${style}">${block("100vh", "red")}${block("700px", "blue")}</main>`, {
    full_page: true,
  });
  test(`shows all that ${which} scrolls, and keeps a 100vh hero one viewport tall`, async () => {
    const picture = await shown();
    expect([picture.height, picture.find("#ff0000").bottom, picture.hex(9, 999)]).toEqual([1000, 300, "#0000ff"]);
  });
}

{
  const page = `<title>404 | Docs</title>${block("auto", "red", "position:fixed;inset:40px auto 0 0;width:80px")}${block("1000px", "blue")}`;
  const shown = add(page, { full_page: true });
  test("draws a fixed sidebar down the whole page, and warns of a page that says it was not found", async () => {
    const { find, warnings } = await shown();
    expect(find("#ff0000")).toMatchObject({ top: 40, bottom: 1000, right: 80 });
    expect(warnings).toEqual([expect.stringContaining('title is "404 | Docs"')]);
  });
}

{
  const page = block("9000px", "repeating-linear-gradient(red 0 30px, blue 30px 60px)");
  const shown = add(page, {
    full_page: true,
    warmup: false,
    scale: 2,
    viewport: { width: 100, height: 300 },
  });
  test("stitches a very tall page without seams", async () => {
    const picture = await shown();
    expect(picture.size).toEqual([200, 18_000]);
    const rows = Array.from({ length: 18_000 }, (_, y) => y).filter((y) => y % 60 > 0 && y % 60 < 59);
    expect(rows.filter((y) => picture.hex(99, y) !== (y % 120 < 60 ? "#ff0000" : "#0000ff"))).toEqual([]);
  });
}

{
  const page = `${block("200px", "red", "position:fixed;top:0;width:100%")}<div id=a style="margin:100px;width:120px;height:500px;background:blue"></div>`;
  const shown = add(page, { selector: "#a", padding: 10 });
  test("shows an element with its padding, and without a fixed header", async () => {
    const picture = await shown();
    expect([picture.size, picture.has("#ff0000"), picture.find("#0000ff").count]).toEqual([[140, 520], false, 60_000]);
  });
}

test("shows an element in a frame, and leaves the page where it was", async () => {
  const page = `${block("20px", "red")}${block("900px", "white")}<iframe srcdoc='<p id=a style="margin-top:400px;width:50px;height:40px;background:blue">'></iframe>`;
  const p = await web(page, { interactions: [snapshot({ name: "a", selector: "#a" }), snapshot()] });
  await p.capture();
  const [element, viewport] = [await still(p.out("w-a.png")), await still(p.out("w.png"))];
  expect([element.find("#0000ff").count, viewport.hex(9, 9)]).toEqual([2000, "#ff0000"]);
});

test("clips, hides, restyles and leaves out the background", async () => {
  const page = `<p id=a>a</p><p class=ad style="background:red">ad</p><nextjs-portal style="background:red">N</nextjs-portal>`;
  const scene = {
    clip: { x: 0, y: 0, width: 200, height: 150 },
    hide: ".ad",
    style: "#a{background:blue}",
    transparent: true,
    formats: ["png", "gif"],
  };
  const p = await web(page, scene);
  await p.capture();
  for (const picture of [await still(p.out("w.png")), (await film(p.out("w.gif"))).last])
    expect([picture.size, picture.has("#ff0000"), picture.has("#0000ff"), picture.rgba(190, 140)[3]]).toEqual([
      [200, 150],
      false,
      true,
      0,
    ]);
});

test("writes named snapshots of the page, of an element and of the viewport", async () => {
  const steps = [
    snapshot({ name: "all", full: true }),
    snapshot({ name: "part", selector: "div" }),
    wait(1),
    snapshot(),
  ];
  const p = await web(block("80px", "red") + block("900px", "blue"), { interactions: steps });
  await p.capture();
  const heights = await Promise.all(
    ["w-all", "w-part", "w"].map(async (name) => (await still(p.out(`${name}.png`))).height),
  );
  expect(heights).toEqual([980, 80, 300]);
});

test("makes a variant for each viewport and scheme, with real mobile emulation", async () => {
  const page = `<style>@media (prefers-color-scheme:dark){body{background:black}}@media (pointer:coarse){div{background:red}}</style><div style="height:50px"></div>
    <script>if (!/iPhone/.test(navigator.userAgent)) document.querySelector("div").remove()</script>`;
  const p = await web(page, { viewport: ["mobile", { width: 500, height: 200 }], color_scheme: ["light", "dark"] });
  await p.capture();
  expect(p.outputs()).toEqual(["w-500x200-dark.png", "w-500x200-light.png", "w-mobile-dark.png", "w-mobile-light.png"]);
  const [phone, wide] = [await still(p.out("w-mobile-dark.png")), await still(p.out("w-500x200-light.png"))];
  expect([phone.size, phone.hex(9, 9), phone.hex(9, 99), wide.size, wide.hex(9, 9)]).toEqual([
    [390, 844],
    "#ff0000",
    "#000000",
    [500, 200],
    "#ffffff",
  ]);
});

test.each(["a headless shell", "a whole browser"])(
  "shows more than the window without disturbing the page, in %s",
  async (kind) => {
    const fixed = "position:fixed;inset:0;z-index:-1";
    const panel = `<body style="height:1500px;background:red"><aside style="position:fixed;inset:40px 0 40px auto;width:200px;overflow:auto;background:white">
    ${block("500px", "white")}<div id=a>${block("400px", "lime")}${block("400px", "blue")}</div></aside>`;
    const p = await pages({
      resize: [
        `<style>@media (max-width:99px){div{display:none}}div{animation:in .2s}@keyframes in{from{opacity:0}}</style>${block("900px", "lime")}
        <script>onresize = () => ${paint("red")}; matchMedia("(max-width:99px)").onchange = onresize</script>`,
        {
          interactions: [
            snapshot({ full: true, name: "all" }),
            waitFor({ script: "!document.documentElement.style.background", timeout: 200 }),
          ],
        },
      ],
      attached: [
        `<body style="height:900px;background:linear-gradient(blue,blue) no-repeat fixed">`,
        { full_page: true },
      ],
      layer: [`<body style="height:900px">${block("auto", "blue", fixed)}`, { full_page: true }],
      pseudo: [
        `<style>body::before{content:"";background:blue;${fixed}}</style><body style="height:900px">`,
        { full_page: true },
      ],
      skipped: [
        `${block("5000px", "white")}<div style="content-visibility:auto">${block("99px", "blue")}</div>`,
        { full_page: true },
      ],
      panel: [panel, { selector: "#a", scale: 1.5 }],
      wide: [
        `<div style="width:200px;overflow:auto"><div id=a style="display:flex;width:900px">${block("50px", "lime", "flex:1")}${block("50px", "blue", "flex:1")}</div></div>`,
        { selector: "#a" },
      ],
      framed: [
        `<iframe srcdoc='<div id=a style="width:100px">${block("400px", "lime")}${block("400px", "blue")}</div>'></iframe>`,
        { selector: "#a" },
      ],
      rtl: [
        `<body dir=rtl style="height:900px">${block("100px", "lime", "width:100px")}${block("60px", "blue", "width:1000px")}`,
        { full_page: true },
      ],
    });
    await p.capture([], kind === "a whole browser" ? inWholeBrowser() : {});
    const of = (name) => still(p.out(`${name}.png`));
    expect((await of("resize-all")).find("#00ff00").count).toBe(400 * 900);
    for (const name of ["attached", "layer", "pseudo"]) expect((await of(name)).hex(200, 890), name).toBe("#0000ff");
    expect((await of("skipped")).hex(9, 5050)).toBe("#0000ff");
    for (const [name, [width, height]] of Object.entries({ panel: [300, 1200], wide: [900, 50], framed: [100, 800] })) {
      const { size, find } = await of(name);
      const half = (width * height) / 2;
      expect([size, find("#00ff00").count, find("#0000ff").count], name).toEqual([[width, height], half, half]);
    }
    expect((await of("rtl")).find("#00ff00")).toMatchObject({ left: 300, right: 400, top: 0, bottom: 100 });
  },
);

test("shows what appears on scrolling, or after a count of frames, finished", async () => {
  const reveal = `<style>div{opacity:0;transition:opacity .8s}.in{opacity:1}</style>${block("900px", "red")}${block("300px", "blue")}
    <script>const seen = new IntersectionObserver((all) => all.forEach((one) => one.target.classList.toggle("in", one.isIntersecting)));
    for (const one of document.querySelectorAll("div")) seen.observe(one)</script>`;
  const p = await pages({
    whole: [reveal, { full_page: true }],
    part: [reveal, { selector: "div + div" }],
    chart: [
      `<script>requestAnimationFrame(function count(now) { now < 450 ? requestAnimationFrame(count) : ${paint("blue")} })</script>`,
      {},
    ],
  });
  await p.capture();
  for (const name of p.outputs()) {
    const picture = await still(p.out(name));
    expect(picture.hex(9, picture.height - 9), name).toBe("#0000ff");
  }
});

{
  const page = `<style>div:hover{background:red!important}</style>${block("50px", "blue")}
    <script>setInterval(() => document.querySelector(":hover") && (${paint("red")}), 10)</script>`;
  const shown = add(page, { interactions: [wait(300)] });
  test("hovers over nothing until a step moves the pointer, not even while the page loads", async () => {
    const { hex, has } = await shown();
    expect([hex(9, 9), has("#ff0000")]).toEqual(["#0000ff", false]);
  });
}

{
  const header = block("20px", "red", "position:sticky;top:40px");
  const shown = add(`${block("100px", "white")}<div id=a>${header}${block("880px", "blue")}</div>`, {
    selector: "#a",
  });
  test("keeps a sticky header at the top of an element that is taller than the window", async () => {
    const { find, height } = await shown();
    expect([height, find("#ff0000")]).toMatchObject([900, { top: 0, bottom: 20 }]);
  });
}

for (const [which, style] of [
  ["the page", ""],
  ["a panel", "height:100vh;overflow:auto"],
]) {
  const page = `<main style="${style}"><article>${block("300px", "red").repeat(6)}</article></main><script>
    const seen = new IntersectionObserver((all) => all.forEach(({ target, isIntersecting }) => {
      if (isIntersecting) setTimeout(() => target.style.background = "blue", 400) }));
    for (const one of document.querySelectorAll("div")) seen.observe(one)</script>`;
  const shown = add(page, { selector: "article" });
  test(`wakes lazy content in an element that is taller than ${which}`, async () => {
    const { height, has } = await shown();
    expect([height, has("#0000ff"), has("#ff0000")]).toEqual([1800, true, false]);
  });
}

test("shows every row of a virtual list as an element, and warns that a full page does not", async () => {
  const page = `<section style="position:relative;height:1200px"></section><script>(onscroll = () => {
    const first = Math.floor(scrollY / 40), rows = Array.from({ length: Math.min(9, 30 - first) }, (_, at) => first + at);
    document.querySelector("section").innerHTML = rows.map((row) =>
      '<div style="position:absolute;height:40px;width:100%;background:blue;top:' + row * 40 + 'px">' + row + '</div>').join("") })()</script>`;
  const p = await pages({ part: [page, { selector: "section" }], whole: [page, { full_page: true }] });
  const { scenes } = await p.capture();
  const { hex } = await still(p.out("part.png"));
  expect(new Set(Array.from({ length: 30 }, (_, row) => hex(200, row * 40 + 20)))).toEqual(new Set(["#0000ff"]));
  expect(scenes.map(({ warnings }) => warnings)).toEqual([[], [expect.stringMatching(/^8\d\d pixels .* are blank/)]]);
});

test("shows what scrolling fades in, and puts a bar that keeps to the window's foot at the picture's", async () => {
  const page = `<style>@keyframes in{from{opacity:0}} section{height:400px;background:blue;animation:in linear both;animation-timeline:view();animation-range:entry}</style>
    <main>${"<section></section>".repeat(3)}${block("40px", "red", "position:fixed;bottom:0;width:100%")}</main>`;
  const p = await pages({ whole: [page, { full_page: true }], part: [page, { selector: "main" }] });
  await p.capture();
  for (const name of ["whole", "part"]) {
    const { hex, find } = await still(p.out(`${name}.png`));
    expect([hex(9, 600), hex(9, 1000), find("#ff0000")], name).toMatchObject([
      "#0000ff",
      "#0000ff",
      { top: 1160, bottom: 1200 },
    ]);
  }
});

test("makes a film of an element as large as that grows, and warns if it leaves the picture", async () => {
  const scene = { selector: "main", formats: ["gif"], interactions: [key("a"), wait(200)] };
  const growing = (height) => [
    `<main>${block("50px", "red")}</main><script>onkeydown = () => document.querySelector("main").innerHTML += '${block(height, "blue")}'</script>`,
    scene,
  ];
  const p = await pages({ some: growing("100px"), much: growing("900px") });
  const { scenes } = await p.capture();
  const { frames } = await film(p.out("some.gif"));
  expect([frames[0].height, frames[0].hex(9, 99), frames.at(-1).hex(9, 149)]).toEqual([150, "#ffffff", "#0000ff"]);
  expect(scenes.map(({ warnings }) => warnings)).toEqual([[], [expect.stringContaining("beyond the film's edge")]]);
});

test("lets stills share a tab, but none sees what another has stored", async () => {
  const storing = (read, write) => [
    `<script>if (${read}) ${paint("red")}; else ${paint("lime")}; ${write}</script>`,
    {},
  ];
  const kinds = {
    plain: storing("window.seen", "window.seen = 1"),
    local: storing("localStorage.a", "localStorage.a = 1"),
    session: storing("sessionStorage.a", "sessionStorage.a = 1"),
    cookie: storing("document.cookie", "document.cookie = 'a=1'"),
  };
  const seen = `localStorage.a || sessionStorage.a || name || document.cookie || document.querySelector(":hover") || scrollY || location.hash`;
  kinds.acting = [
    `<body style="height:900px"><button onclick="location.hash = name = document.cookie = sessionStorage.a = 'a=1'; scroll(0, 5)">Go</button>
    <script>onpagehide = () => (localStorage.a = 1); setTimeout(() => { if (${seen} || history.length > 2) ${paint("red")}; else ${paint("lime")} }, 50)</script>`,
    { url: "/acting1", interactions: [click("button")] },
  ];
  const twice = Object.entries(kinds).flatMap(([name, page]) => [1, 2].map((count) => [name + count, page]));
  const p = await pages({
    ...Object.fromEntries(twice),
    copy: ["<input value=Wren autofocus>", { interactions: [key(["ctrl-a", "ctrl-c"])] }],
    paste: [
      `<input autofocus oninput="if (value) ${paint("red")}"><script>${paint("lime")}</script>`,
      { interactions: [key("ctrl-v")] },
    ],
    first: ["", {}],
    shared: [`<script>if (history.length > 2) ${paint("lime")}</script>`, {}],
    film: [`<script>${paint("lime")}</script>`, { formats: ["gif", "png"], interactions: [wait(200)] }],
  });
  await p.capture();
  for (const name of [...twice.map(([own]) => own), "paste", "shared", "film"])
    expect((await still(p.out(`${name}.png`))).hex(200, 99), name).toBe("#00ff00");
});

test("shows all of what a script scrolls or an element holds, with its hover, or warns", async () => {
  const screens = `<div style="height:400px;background:blue"></div><div style="height:400px;background:lime"></div>`;
  const framed = (script) =>
    `<div style="position:fixed;inset:0;overflow:hidden"><main>${screens}</main></div><script>const main = document.querySelector("main"); ${script}</script>`;
  const panel = `<div id=a style="width:200px;height:100px;overflow:auto">${screens}</div>`;
  const p = await pages({
    smooth: [
      framed(
        `document.body.style.height = "800px"; onscroll = () => (main.style.transform = "translateY(" + -scrollY + "px)")`,
      ),
      { full_page: true },
    ],
    wheel: [framed(`addEventListener("wheel", () => (main.style.translate = "0 -400px"))`), { full_page: true }],
    hover: [
      `<style>p { margin: 700px 0 0; height: 60px } p:hover { background: lime } p.left { background: red } div { height: 700px; margin-bottom: -700px } div:hover { background: red }</style>
        <div></div><p onmouseleave="this.className = 'left'">Far`,
      { full_page: true, interactions: [{ type: "hover", selector: "p" }] },
    ],
    contents: [
      `<p style="height:600px"></p><b style="display:contents"><div style="width:200px;height:60px;background:lime"></div></b>`,
      { selector: "b", interactions: [click("b")] },
    ],
    view: [panel, { selector: "#a" }],
    all: [panel, { selector: "#a", full_page: true }],
  });
  const { scenes } = await p.capture();
  const shown = await Promise.all(scenes.map(({ name }) => still(p.out(`${name}.png`))));
  expect(shown.map((one) => [one.height, one.hex(150, one.height - 9), one.has("#ff0000")])).toEqual([
    [800, "#00ff00", false],
    [300, "#0000ff", false],
    [760, "#00ff00", false],
    [60, "#00ff00", false],
    [100, "#0000ff", false],
    [800, "#00ff00", false],
  ]);
  expect(scenes.flatMap(({ name, warnings }) => warnings.map((text) => name + text))).toEqual([
    expect.stringMatching(/^wheel.*one screen/),
  ]);
});

test.each([
  ["a headless shell", () => ({})],
  ["a whole browser", inWholeBrowser],
])("keeps the mouse where it is while dense pictures are taken of a changing page, in %s", async (_, options) => {
  const page = `<style>button { position: absolute; left: 300px; top: 200px; background: red } button:hover { background: lime }</style>
    <button onmouseout="document.body.style.background = 'red'" onclick="setInterval(() => document.body.append('. '), 100)">Go</button>`;
  const interactions = [
    { type: "click", text: "Go" },
    { type: "wait", duration: 400 },
  ];
  const p = await web(page, { scale: 2, fps: 10, formats: ["gif", "png"], look: { pointer: false }, interactions });
  await p.capture([], options());
  const { frames } = await film(p.out("w.gif"));
  const hovered = frames.slice(frames.findIndex((frame) => frame.has("#00ff00")));
  expect([...hovered, await still(p.out("w.png"))].filter((picture) => picture.has("#ff0000"))).toEqual([]);
  expect(hovered.length).toBeGreaterThan(3);
});

test.each([
  ["a headless shell", () => ({})],
  ["a whole browser", inWholeBrowser],
])("keeps the hover in a still that reaches beyond the window at the end of a film, in %s", async (_, options) => {
  const page = `<style>button { position: absolute; left: 300px; top: 200px; background: red } button:hover { background: lime }</style>
    <body style="height: 900px"><button onclick="document.body.append('Gone')">Go</button>`;
  const [clip, interactions] = [{ x: 200, y: 100, width: 200, height: 500 }, [{ type: "click", text: "Go" }]];
  const p = await web(page, { clip, fps: 10, formats: ["gif", "png"], look: { pointer: false }, interactions });
  await p.capture([], options());
  const picture = await still(p.out("w.png"));
  expect([picture.has("#00ff00"), picture.has("#ff0000")]).toEqual([true, false]);
});
