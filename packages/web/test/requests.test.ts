import { expect, test } from "vitest";
import { film, still } from "../../../tests/support/decode.ts";
import { busyCores } from "../../../tests/support/load.ts";
import { project } from "../../../tests/support/project.ts";
import { acceptSockets, delayed, freePort, html, serve } from "../../../tests/support/servers.ts";
import { click, key, wait, waitFor } from "../../../tests/support/steps.ts";
import { inWholeBrowser, pages, paint, stillOf, swatch, timeOf, web } from "../../../tests/support/web.ts";

const [RED, GREEN] = ["#ff0000", "#00ff00"];
const PULSE = `<style>i{display:block;width:20px;height:20px;background:gray;animation:p 2s infinite}@keyframes p{50%{opacity:.2}}</style><i></i>`;

/** A page that is red while `work` is under way, and then green. */
const asking = (work) =>
  `${PULSE}<button>Go</button><p id=out></p><script>document.querySelector("button").onclick = async () => {
    out.textContent = "Saving"; ${paint("red")}; await (${work}); out.textContent = "Saved"; ${paint("lime")} }</script>`;

const KINDS = {
  fetch: asking(`fetch("/api").then((answer) => answer.text())`),
  xhr: asking(
    `new Promise((onload) => { const x = Object.assign(new XMLHttpRequest(), { onload, timeout: 1100 }); x.open("GET", "/api"); x.send() })`,
  ),
  module: asking(`import("/a.js")`),
  image: asking(`new Promise((onload) => Object.assign(new Image(), { onload, src: "/a.png" }))`),
  chunked: asking(`fetch("/body", { signal: AbortSignal.timeout(1100) }).then((answer) => answer.json())`),
  route: asking(`fetch("/body", { headers: { rsc: "1" } }).then(({ body }) => body.pipeTo(new WritableStream()))`),
  link: `<body style="background:white"><button onclick="location = '/next'">Go</button>`,
};

async function slowRoutes(speed) {
  const png = await swatch("blue");
  const later = (type, body) => (request, response) => delayed(speed.ms, type, body)(request, response);
  return {
    "/api": later("text/plain", "1"),
    "/a.js": later("text/javascript", ""),
    "/a.png": later("image/png", png),
    "/next": later("text/html", html(`<body style="background:lime">${PULSE}`)),
    "/body": (_, response) => {
      response.writeHead(200, { "content-type": "application/json" }).write("[1,");
      setTimeout(() => response.end("2]"), speed.ms);
    },
  };
}

const scenesOf = (more, ms, motion = PULSE) =>
  Object.fromEntries(
    Object.entries(KINDS).map(([name, page]) => [
      name,
      [page.replace(PULSE, motion), { formats: ["gif"], interactions: [click("button"), wait(ms)], ...more }],
    ]),
  );

test("gives the same bytes for a quick and a slow server, for each kind of request, and on a busy machine", async () => {
  const speed = { ms: 0 };
  const p = await pages(scenesOf({ fps: 10 }, 300), await slowRoutes(speed));
  expect((await p.capture()).warnings).toEqual([]);
  for (const name of Object.keys(KINDS)) {
    const shown = await film(p.out(`${name}.gif`));
    expect([timeOf(shown, RED), shown.last.hex(300, 9)], name).toEqual([0, GREEN]);
  }
  const quick = p.take("teasr-output");
  speed.ms = 1300;
  busyCores();
  expect((await p.capture([], inWholeBrowser())).warnings).toEqual([]);
  for (const [name, bytes] of Object.entries(p.take("teasr-output")))
    expect.soft(bytes === quick[name], name).toBe(true);
});

test("films each kind of request for its latency", async () => {
  const p = await pages(scenesOf({ latency: "1s", fps: 10 }, 1400, ""), await slowRoutes({ ms: 200 }));
  expect((await p.capture()).warnings).toEqual([]);
  const shown = {};
  for (const name of Object.keys(KINDS)) shown[name] = await film(p.out(`${name}.gif`));
  const startOf = (name) => shown[name].frames.find((frame) => frame.hex(300, 9) === GREEN).start;
  for (const name of Object.keys(KINDS).slice(0, -1))
    expect.soft(Math.abs(timeOf(shown[name], RED) - 1000), name).toBeLessThanOrEqual(40);
  expect(Math.abs(startOf("link") - startOf("fetch"))).toBeLessThanOrEqual(120);
});

test("hands answers over in the order in which they were asked for", async () => {
  const page = `<script>for (const path of ["slow", "quick"]) fetch(path).then((answer) => answer.text()).then((text) => document.body.append(text))</script><body>`;
  const routes = { "/slow": delayed(500, "text/plain", "1"), "/quick": delayed(0, "text/plain", "2") };
  await stillOf(page, { interactions: [waitFor({ text: "12", timeout: 200 })] }, routes);
});

test("keeps scripts passing that count on a slow server", async () => {
  const late = `<button>Go</button><script>document.querySelector("button").onclick = async () => {
    const timer = setTimeout(() => document.body.append("Spinner"), 200); await fetch("/api"); clearTimeout(timer); ${paint("lime")} }</script>`;
  const steps = (...rest) => ({ scene_timeout: 8, interactions: [click("button"), ...rest] });
  const p = await pages(
    {
      message: [KINDS.fetch, steps(wait(100), waitFor({ text: "Saving" }), waitFor({ text: "Saving", absent: true }))],
      response: [KINDS.fetch, steps(key("tab"), waitFor({ response: "/api", timeout: 1000 }))],
      script: [
        KINDS.fetch,
        steps(waitFor({ script: "(await fetch('/api')).ok" }), { type: "eval", script: "await fetch('/api')" }),
      ],
      opening: [
        `<p id=a>Loading</p><script>fetch("/api").then(() => { a.remove(); ${paint("lime")} })</script>`,
        { interactions: [waitFor({ text: "Loading" })] },
      ],
      real: [KINDS.fetch, { ...steps(waitFor({ text: "Saving" })), clock: "real" }],
      late: [late, steps(waitFor({ text: "Spinner", timeout: 1000 }))],
    },
    await slowRoutes({ ms: 1000 }),
  );
  const { warnings } = await p.capture();
  for (const name of p.outputs()) expect((await still(p.out(name))).hex(300, 200), name).toBe(GREEN);
  expect(warnings).toEqual([
    expect.stringMatching(/step 2 \(wait-for\) passes only while .*\/api is under way.*"latency"/),
  ]);
});

test("does not take what showed before an action for its result", async () => {
  const page = `<button onclick="fetch('/api').then(() => this.remove())">Dashboard</button>`;
  const p = await web(
    page,
    { interactions: [click("button"), waitFor({ text: "Dashboard", timeout: 300 })] },
    { "/api": "" },
  );
  expect((await p.attempt()).error).toContain('waiting for the text "Dashboard"');
});

test("keeps the pace of each kind of stream, however long pictures take", async () => {
  const tick = (send, end = () => {}) => {
    const start = performance.now();
    // Only the first piece changes the page, and a busy server falters once.
    for (const at of [0, 1, 2, 3, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20])
      setTimeout(() => (at < 20 ? send("x") : [send("!"), end()]), start + at * 100 - performance.now());
  };
  const body = (type, frame) => (_, response) => {
    response.writeHead(200, { "content-type": type, "x-content-type-options": "nosniff" });
    tick(
      (text) => response.write(frame(text)),
      () => response.end(),
    );
  };
  const sources = {
    fetch: `for await (const text of (await fetch("/body")).body.pipeThrough(new TextDecoderStream())) on(text)`,
    xhr: `const x = new XMLHttpRequest(); x.open("GET", "/body"); x.onprogress = () => on(x.responseText); x.send()`,
    events: `const e = new EventSource("/sse"); e.addEventListener("word", ({ data }) => { on(data); if (data == "!") e.close() })`,
    socket: `new WebSocket("ws://" + location.host).onmessage = ({ data }) => on(data)`,
    worker: `new Worker(URL.createObjectURL(new Blob(["for (let at = 0; at <= 20; at++) setTimeout(() => postMessage(at < 20 ? 'x' : '!'), at * 100)"]))).onmessage = ({ data }) => on(data)`,
  };
  const scene = {
    viewport: { width: 640, height: 400 },
    scale: 2,
    formats: [{ output_type: "gif", width: 100 }],
    interactions: [key("a"), waitFor({ text: "END" }), wait(200)],
  };
  const pageOf = (
    source,
  ) => `${PULSE}<script>const on = (text) => { if (text.includes("!")) { ${paint("lime")}; document.body.append("END") } else ${paint("red")} };
    onkeydown = async () => { ${source} }</script>`;
  const p = await pages(
    Object.fromEntries(Object.entries(sources).map(([name, source]) => [name, [pageOf(source), scene]])),
    {
      "/body": body("text/plain", (text) => text),
      "/sse": body("text/event-stream", (text) => `event: word\ndata: ${text}\n\n`),
    },
  );
  acceptSockets(p.site.server, (send) => tick(send));
  await p.capture();
  for (const name of Object.keys(sources))
    expect.soft(Math.abs(timeOf(await film(p.out(`${name}.gif`)), RED) - 2000), name).toBeLessThanOrEqual(200);
});

test("waits once for a request that never ends, and not at all where it is told of", async () => {
  const scene = { scene_timeout: 6, interactions: [click("button"), wait(300), click("button"), wait(300)] };
  const on = (script) => `<button onclick="${script}; ${paint("lime")}">Go</button>`;
  const p = await pages(
    {
      never: [on("fetch('/poll/' + Date.now())"), scene],
      again: [on("(async () => { for (;;) await fetch('/round?' + Math.random()) })()"), scene],
      told: [on("fetch('/wait')"), { ...scene, mock: [{ url: "/wait", latency: "real" }] }],
      beacon: [on("navigator.sendBeacon('/b'); fetch('/c', { keepalive: true })"), scene],
      aborted: [on("const c = new AbortController(); fetch('/d', c).catch(() => {}); c.abort()"), scene],
    },
    { "/round": delayed(400, "text/plain", ""), "*": () => {} },
  );
  const { scenes } = await p.capture();
  expect(scenes.map(({ warnings }) => warnings)).toEqual([
    [
      expect.stringMatching(
        /gave up waiting for .*\/poll\/\d+ after 3 s.*mock = \[\{ url = "\/poll\/\*", latency = "real" \}\]/,
      ),
    ],
    [expect.stringContaining("/round?")],
    [],
    [],
    [],
  ]);
});

test("lets the clock run for a request that a service worker has the page answer after a timer", async () => {
  const worker = `onactivate = () => clients.claim(); onfetch = (event) => event.request.url.endsWith("/api") && event.respondWith(
    clients.get(event.clientId).then((client) => new Promise((resolve) => { const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => resolve(new Response("1")); client.postMessage(0, [port2]) })))`;
  const page = `${KINDS.fetch}<script>navigator.serviceWorker.register("/sw.js");
    navigator.serviceWorker.onmessage = ({ ports }) => setTimeout(() => ports[0].postMessage(0), 600)</script>`;
  const steps = [waitFor({ script: "navigator.serviceWorker.controller" }), click("button"), wait(1000)];
  const p = await web(
    page,
    { formats: ["gif"], interactions: steps },
    { "/sw.js": delayed(0, "text/javascript", worker) },
  );
  expect((await p.capture()).warnings).toEqual([]);
  expect(Math.abs(timeOf(await film(p.out("w.gif")), RED) - 600)).toBeLessThanOrEqual(80);
});

test("waits for a page's code longer than for data, and names what hangs", async () => {
  const script = (path) => `<script type=module src="${path}"></script>`;
  const other = await serve({ "*": () => {} });
  const p = await pages(
    {
      cold: [script("/cold.js"), { scene_timeout: 8 }],
      never: [script("/never.js"), { scene_timeout: 5 }],
      missing: [script("/missing.js"), {}],
      outside: [script(`${other.url}/cdn.js`), { scene_timeout: 6 }],
      optional: [`Text<script async src="${other.url}/count.js"></script>`, { scene_timeout: 6 }],
      leaving: [`<a href=/never.js>Go</a>`, { scene_timeout: 5, interactions: [click("a")] }],
      promise: ["", { scene_timeout: 5, interactions: [{ type: "eval", script: "new Promise(() => {})" }] }],
    },
    { "/cold.js": delayed(5000, "text/javascript", paint("lime")), "/never.js": () => {} },
  );
  const { scenes } = await p.attempt();
  expect(scenes.map(({ error }) => error)).toEqual([
    null,
    expect.stringMatching(/timed out.*waiting for .*\/never\.js.*raise "scene_timeout"/),
    expect.stringMatching(/blank, and .*missing\.js did not load \(status 404\)/),
    expect.stringMatching(/blank, and .*cdn\.js never came/),
    null,
    expect.stringMatching(/timed out.*waiting for .*\/never\.js/),
    expect.stringMatching(/timed out.*a promise that has not settled\.\n/),
  ]);
  expect(scenes[4].warnings).toEqual([expect.stringMatching(/count\.js.*abort = true/)]);
  expect((await still(p.out("cold.png"))).hex(9, 9)).toBe(GREEN);
});

test("warns of an action, or a picture, that comes while the last action's work is under way", async () => {
  const endless = (_, response) => {
    const timer = setInterval(() => response.write("word "), 100);
    response.writeHead(200, { "content-type": "text/event-stream" }).on("close", () => clearInterval(timer));
  };
  const p = await pages(
    {
      hasty: [KINDS.fetch, { latency: "real", interactions: [click("button"), key("tab")] }],
      cut: [
        asking(`fetch("/words").then(async ({ body }) => { for await (const _ of body) out.append("a") })`),
        { interactions: [click("button")] },
      ],
    },
    { "/api": delayed(1500, "text/plain", ""), "/words": endless },
  );
  expect((await p.capture()).warnings).toEqual([
    expect.stringMatching(/step 2 \(key\) acted while .*\/api was still under way/),
    expect.stringMatching(/taken while .*\/words was still streaming/),
  ]);
});

test("plays a scene again when the dev server reloads the page in the middle of it", async () => {
  const page = `<button onclick="${paint("lime")}; fetch('/bundle')">Go</button>
    <script>new WebSocket("ws://" + location.host, "vite-hmr").onmessage = () => location.reload()</script>`;
  let reload = (_) => {};
  let isCold = true;
  const bundle = (_, response) => {
    if (isCold) reload('{"type":"full-reload"}');
    isCold = false;
    setTimeout(() => response.end(), 300);
  };
  const p = await web(page, { interactions: [click("button"), wait(500)] }, { "/bundle": bundle });
  acceptSockets(p.site.server, (send) => (reload = send));
  expect((await p.capture()).warnings).toEqual([]);
  expect((await still(p.out("w.png"))).hex(200, 200)).toBe(GREEN);
});

test("holds the clock for the part of a route that Next.js sends by its socket", async () => {
  const page = `<button>Go</button><script>
    const socket = Object.assign(new WebSocket("ws://" + location.host + "/_next/hmr"), { binaryType: "arraybuffer" });
    document.querySelector("button").onclick = async () => {
      ${paint("red")};
      const part = new Promise((resolve) => (socket.onmessage = resolve));
      await Promise.all([part, fetch("/route", { headers: { rsc: 1, "x-nextjs-request-id": "b" } }).then((r) => r.text())]);
      ${paint("lime")};
    }</script>`;
  let end = (_) => {};
  const route = (_, response) => response.end("route", () => setTimeout(() => end("b"), 1500));
  const p = await web(page, { formats: ["gif"], interactions: [click("button"), wait(600)] }, { "/route": route });
  acceptSockets(p.site.server, (_, socket) => {
    end = (id) => socket.write(Buffer.from([0x82, 3, 0, 1, id.charCodeAt(0)]));
    end("a");
  });
  await p.capture();
  const colours = (await film(p.out("w.gif"))).frames.map((frame) => frame.hex(200, 200));
  expect([colours.includes(RED), colours.at(-1)]).toEqual([false, GREEN]);
});

test.each([3, 0])("fails, and keeps the old files, when the server exits with status %i in a scene", async (status) => {
  const port = await freePort();
  const server = `require("http").createServer((request, response) => {
    if (request.url === "/api" && process.env.CRASH) { console.log("out of rope"); process.exit(${status}) }
    response.writeHead(200, { "content-type": "text/html" }).end(${JSON.stringify(KINDS.fetch)}) }).listen(${port}, "127.0.0.1")`;
  const p = project(
    {
      server: { command: "node server.cjs", url: `http://127.0.0.1:${port}` },
      scenes: [{ type: "web", name: "w", interactions: [click("button")] }],
    },
    { "server.cjs": server },
  );
  await p.capture();
  const good = p.bytes("w.png");
  const { error } = await p.attempt([], { env: { CRASH: "1" } });
  expect(error).toMatch(/stopped while the scene ran.*out of rope/s);
  expect([error.includes("status 3"), p.bytes("w.png").equals(good)]).toEqual([status === 3, true]);
});

test("lists the nearest candidates for a target that is not found, but no redacted text", async () => {
  const page = `<button id=save-draft>Save draft</button><a href=#>Settings</a><p class=private>Setting sail</p><input name=email>`;
  const miss = (step) => [page, { scene_timeout: 5, redact: { selectors: [".private"] }, interactions: [step] }];
  const p = await pages({
    a: miss(click("#save")),
    b: miss({ type: "click", text: "Setings" }),
    c: miss(click("input[name=mail]")),
  });
  const [a, b, c] = (await p.attempt()).scenes.map(({ error }) => error.split("The nearest on the page:\n")[1]);
  expect(a).toMatch(/^ {2}│ selector = "#save-draft" {2}\("Save draft"\)/);
  expect([b.startsWith('  │ text = "Settings"'), b.includes("sail")]).toEqual([true, false]);
  expect(c).toContain('selector = "[name=\\"email\\"]"');
});

test("fails a page that an exception has emptied, and warns of a route that is not found", async () => {
  const p = await pages({
    crash: [
      `<button id=a>Go</button><script>a.onclick = () => { a.remove(); null.map() }</script>`,
      { interactions: [click("button")] },
    ],
    harmless: ["Text<script>null.map()</script>", {}],
    lost: [`<button onclick="document.title = '404 - Shop'">Go</button>`, { interactions: [click("button")] }],
  });
  const { scenes, warnings } = await p.attempt();
  expect(scenes.map(({ error }) => error)).toEqual([
    expect.stringMatching(/blank after an uncaught error: .*null/),
    null,
    null,
  ]);
  expect(warnings).toEqual([
    expect.stringContaining("the page threw an error"),
    expect.stringContaining('title is "404 - Shop"'),
  ]);
});

test("waits for a socket's slow answer to the last action", async () => {
  const page = `<script>const socket = new WebSocket("ws://" + location.host); onkeydown = () => socket.send(1); socket.onmessage = () => ${paint("lime")}</script>`;
  const p = await web(page, { interactions: [key("a")] });
  acceptSockets(p.site.server, (send, socket) => socket.once("data", () => setTimeout(send, 1500, "1")));
  expect((await p.capture()).warnings).toEqual([]);
  expect((await still(p.out("w.png"))).hex(9, 9)).toBe(GREEN);
});

test("lets the last action's words come to their end, by an event stream or a socket, and warns if they do not", async () => {
  const speak = (send, count) => {
    for (let at = 1; at <= count; at++) setTimeout(send, 400 + at * 150, at === 6 ? "!" : "x");
  };
  const listening = (source) => [
    `<script>onkeydown = () => { new ${source}.onmessage = ({ data }) => { document.body.append(data); if (data == "!") ${paint("lime")} } }</script>`,
    { interactions: [key("a")] },
  ];
  const events = (count) => (_, response) => {
    response.writeHead(200, { "content-type": "text/event-stream" }).flushHeaders();
    speak((word) => response.write(`data: ${word}\n\n`), count);
  };
  const p = await pages(
    {
      events: listening(`EventSource("/six")`),
      socket: listening(`WebSocket("ws://" + location.host)`),
      endless: listening(`EventSource("/many")`),
    },
    { "/six": events(6), "/many": events(60) },
  );
  acceptSockets(p.site.server, (send) => [send("x"), speak(send, 6)]);
  const { scenes } = await p.capture();
  expect(scenes.map(({ warnings }) => warnings)).toEqual([[], [], [expect.stringMatching(/many was still streaming/)]]);
  for (const name of ["events", "socket"]) expect((await still(p.out(`${name}.png`))).hex(300, 200), name).toBe(GREEN);
});

test("lets a debounce run out, whether it sets timeouts or intervals, and leaves a page's clock at its start", async () => {
  const debounced = (set, clear) => [
    `<script>let last, timer; const check = () => { ${clear}(timer); const left = last + 400 - Date.now();
      if (left > 0) timer = ${set}(check, left); else ${paint("lime")} };
      onkeydown = () => { last = Date.now(); timer ??= ${set}(check, 400) }</script>`,
    { interactions: [{ type: "type", text: "abc", speed: 120 }] },
  ];
  const p = await pages({
    timeout: debounced("setTimeout", "clearTimeout"),
    interval: debounced("setInterval", "clearInterval"),
    clock: [`<script>${paint("lime")}; setInterval(() => ${paint("red")}, 1000)</script>`, {}],
  });
  await p.capture();
  for (const name of ["timeout", "interval", "clock"])
    expect((await still(p.out(`${name}.png`))).hex(9, 9), name).toBe(GREEN);
});

test("warns of a click whose target moves away under the button", async () => {
  const page = `<p id=above style="height:90px"></p><button onpointerdown="setTimeout(() => above.remove(), 30)">Go</button>`;
  expect((await stillOf(page, { interactions: [click("button")] })).warnings).toEqual([
    expect.stringContaining("moved away"),
  ]);
});

test("lets a scheduler render a route only once the scripts that it names have come", async () => {
  const page = `<script>const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => { if (window.chunk) ${paint("lime")}; else ${paint("red")} };
    onkeydown = async () => {
      await fetch("/route", { headers: { rsc: "1" } });
      port2.postMessage(null);
      document.head.append(Object.assign(document.createElement("script"), { src: "/chunk.js" })) }</script>`;
  const routes = { "/route": "", "/chunk.js": delayed(300, "text/javascript", "window.chunk = 1") };
  expect((await stillOf(page, { interactions: [key("a")] }, routes)).hex(9, 9)).toBe(GREEN);
});
