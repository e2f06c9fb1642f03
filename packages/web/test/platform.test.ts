// A page must do under teasr what it does in a plain browser.

import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { film } from "../../../tests/support/decode.ts";
import { project } from "../../../tests/support/project.ts";
import { acceptSockets, delayed, freePort, html, serve } from "../../../tests/support/servers.ts";
import { click, key, wait, waitFor } from "../../../tests/support/steps.ts";
import { judged, notGreen, pages, web } from "../../../tests/support/web.ts";

const script = (body) => delayed(0, "text/javascript", body);
const after = (ms) => ({ interactions: [wait(ms)] });
const PINNED = { time: "2031-05-06T09:00:00Z" };

test("has one clock, however the page asks the time or waits", async () => {
  const wav = execFileSync("ffmpeg", ["-v", "error", "-f", "lavfi", "-i", "sine=d=6:r=8000", "-f", "wav", "-"]);
  const p = await pages(
    {
      temporal: [
        judged(
          `await sleep(60_000); judge(Temporal.Now.instant().epochMilliseconds === Date.now() && Temporal.Now.plainDateTimeISO("UTC").minute === 1)`,
        ),
        { ...PINNED, ...after("61s") },
      ],
      origin: [
        judged(`await sleep(9000); judge(Math.floor(performance.timeOrigin + performance.now()) === Date.now())`),
        { ...PINNED, ...after("10s") },
      ],
      marks: [
        judged(
          `performance.mark("a"); await sleep(9000); judge(Math.round(performance.measure("b", "a").duration) === 9000)`,
        ),
        after("10s"),
      ],
      start: [judged("judge(performance.now() > 0 && new Event('a').timeStamp > 0)"), {}],
      task: [
        judged(`const stop = new TaskController(), never = scheduler.postTask(() => 1, { delay: 9e6, signal: stop.signal }).catch(({ name }) => name);
        const at = await scheduler.postTask(() => performance.now(), { delay: 30_000 }); stop.abort(); judge(Math.round(at) === 30_000 && await never === "AbortError")`),
        after("31s"),
      ],
      cookie: [
        judged(`const until = (ms) => new Date(Date.now() + ms).toUTCString();
        document.cookie = "a=1; expires=" + until(864e5); document.cookie = "b=1; max-age=20"; document.cookie = "c=1; expires=" + until(-5000);
        await cookieStore.set({ name: "d", value: "1", expires: Date.now() + 864e5 });
        const first = document.cookie; await sleep(21_000); judge(first + "|" + document.cookie === "a=1; b=1; d=1|a=1; d=1" || first)`),
        { time: "2020-05-06T09:00:00Z", interactions: [wait(100), wait("22s")] },
      ],
      worker: [
        judged(`new Worker("/year.js").onmessage = ({ data }) => judge(data === "2031 strict" || data)`),
        PINNED,
      ],
      module: [
        judged(
          `new Worker("/year.js", { type: "module" }).onmessage = ({ data }) => judge(data === "2031 strict" || data)`,
        ),
        PINNED,
      ],
      blob: [
        judged(`const url = URL.createObjectURL(new Blob(["postMessage(new Date().getFullYear())"]));
        new Worker(url).onmessage = ({ data }) => judge(data === 2031 || data); URL.revokeObjectURL(url)`),
        PINNED,
      ],
      shared: [
        judged(`new SharedWorker("/shared.js").port.onmessage = ({ data }) => judge(data === 2031 || data)`),
        PINNED,
      ],
      sound: [
        judged(
          `const sound = new Audio("/a.wav"); sound.onended = () => judge(Math.abs(performance.now() - 6000) < 300 || performance.now()); sound.play()`,
        ),
        after("7s"),
      ],
      frame: [
        judged(
          "onmessage = () => judge(true)",
          `<iframe srcdoc="<button onclick='setTimeout(() => parent.postMessage(1), 600)'>Go</button>"></iframe>`,
        ),
        { interactions: [click("button")] },
      ],
      reversed: [
        judged(`const [shown, bare] = [document.body.animate({ color: ["red", "blue"] }, 200), new Animation(new KeyframeEffect(null, null, 300))];
        bare.play(); await Promise.all([shown.finished, bare.finished]); await sleep(100); shown.reverse(); await shown.finished; judge(true)`),
        after("1s"),
      ],
    },
    {
      "/year.js": script(
        `// A note.\n"use strict"; postMessage(new Date().getFullYear() + (function () { return this ? "" : " strict" })())`,
      ),
      "/shared.js": delayed(
        1500,
        "text/javascript",
        "onconnect = ({ ports }) => ports[0].postMessage(new Date().getFullYear())",
      ),
      "/a.wav": (_, response) => response.setHeader("content-type", "audio/wav").end(wav),
    },
  );
  expect(await notGreen(p)).toMatchObject({ red: [], warnings: [] });
});

test("steps a video whose server has no ranges", async () => {
  const colours = ["red", "lime"].flatMap((colour) => ["-f", "lavfi", "-i", `color=${colour}:s=64x64:d=1:r=10`]);
  const clip = execFileSync("ffmpeg", ["-v", "error", ...colours, "-filter_complex", "concat", "-f", "webm", "-"]);
  const p = await web(
    `<video src=/a.webm autoplay muted style="display:block;width:400px"></video>`,
    { formats: ["gif"], fps: 10, ...after(1600) },
    { "/a.webm": (_, response) => response.setHeader("content-type", "video/webm").end(clip) },
  );
  await p.capture();
  expect(
    Math.abs((await film(p.out("w.gif"))).frames.find((frame) => frame.has("#00ff00", 30)).start - 1000),
  ).toBeLessThanOrEqual(100);
});

test("gives each document other random numbers, and each run the same", async () => {
  const draw = "[Math.random(), crypto.randomUUID(), ...crypto.getRandomValues(new Uint32Array(1))]";
  const page = `<button onclick="location.reload()">Again</button><iframe srcdoc="<script>navigator.sendBeacon('/drew', ${draw})</script>"></iframe>
    <script>navigator.sendBeacon("/drew", ${draw})</script>`;
  const drawn = [];
  const drew = (request, response) =>
    request.on("data", (data) => drawn.push(String(data).split(","))).on("end", () => response.end());
  const p = await web(page, { interactions: [click("button"), click("button"), wait(100)] }, { "/drew": drew });
  await p.capture();
  const first = drawn.splice(0).sort();
  expect(new Set(first.flat()).size).toBe(18);
  // Released files show the first document's numbers.
  expect(first.map(([number]) => number)).toContain("0.4092261183541268");
  expect(first[0][1]).toMatch(/^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/);
  await p.capture();
  expect(drawn.sort()).toEqual(first);
});

test("leaves the browser's own objects as they are", async () => {
  const pieces = (_, response) => {
    response.writeHead(200, { "content-type": "text/plain", "x-content-type-options": "nosniff" });
    for (let at = 0; at <= 6; at++) setTimeout(() => (at < 6 ? response.write("x") : response.end()), 150 * at);
  };
  const p = await pages(
    {
      clone: [
        judged(`const response = await fetch("/pieces"), whole = response.clone().text(), all = [];
        for await (const piece of response.body) all.push(piece); judge(all.length > 3 && await whole === "xxxxxx" || all.length)`),
        after("2s"),
      ],
      used: [
        judged(`const response = await fetch("/moved"), reader = response.body.getReader(); await reader.read(); reader.releaseLock();
        const { url, redirected, type, status, bodyUsed } = response, name = await response.text().catch(({ name }) => name);
        judge([url.endsWith("/made"), redirected, type, status, bodyUsed, name].join() === "true,true,basic,201,true,TypeError")`),
        {},
      ],
      aborted: [
        judged(
          `const stop = new AbortController(), text = (await fetch("/pieces", stop)).text(); stop.abort(); judge(await text.catch(({ name }) => name) === "AbortError")`,
        ),
        {},
      ],
      xhr: [
        judged(
          `const x = new XMLHttpRequest(); x.onloadstart = () => x.abort(); x.onabort = () => judge(true); x.open("GET", "/made"); x.send()`,
        ),
        {},
      ],
      events: [
        judged(`const events = new EventSource("/stream"), states = []; events.onopen = () => states.push(events.readyState);
        events.onmessage = () => { states.push(events.readyState); events.close(); judge(states.join() + events.readyState === "1,12") }`),
        {},
      ],
      socket: [
        judged(
          `const socket = new WebSocket("ws://" + location.host); socket.onmessage = () => judge(socket.readyState === 1)`,
        ),
        {},
      ],
      late: [
        judged(`const stop = new AbortController(), response = await fetch(new Request("/made", { signal: AbortSignal.abort() }), { signal: null }), other = await fetch("/made", stop);
        stop.abort(); judge(await response.text() + await other.text().catch(({ name }) => name) === "madeAbortError")`),
        {},
      ],
      typed: [
        judged(`const x = new XMLHttpRequest(); x.onreadystatechange = () => x.readyState === 2 && (x.responseType = "blob");
        x.onload = () => judge(x.response.size === 4); x.open("GET", "/made"); x.send()`),
        {},
      ],
      cut: [
        judged(`const x = new XMLHttpRequest(); let loads = 0; x.onprogress = () => x.abort(); x.onload = () => loads++;
        x.onabort = () => setTimeout(() => judge(loads === 0), 100); x.open("GET", "/made"); x.send()`),
        {},
      ],
      cached: [
        judged(`const cache = await caches.open("a"), response = await fetch("/made"); await cache.put("/made", response);
        judge((await cache.match("/made")).status === 201 && response.constructor === Response)`),
        {},
      ],
      slow: [judged(`new Worker("/slow.js").onmessage = () => judge(true)`), {}],
      resent: [
        judged(`const x = new XMLHttpRequest(); x.upload.onabort = () => { x.open("GET", "/made"); x.send() }; x.onload = () => judge(true);
        x.open("POST", "/made"); x.send("a"); x.abort()`),
        {},
      ],
      flood: [
        judged(`const worker = new Worker(URL.createObjectURL(new Blob(["for (;;) postMessage(undefined)"])));
        worker.onmessage = ({ data }) => { worker.terminate(); judge(data === undefined) }`),
        { interactions: [waitFor({ script: "document.body.style.background === 'lime'" })] },
      ],
      painter: [
        judged(
          `const canvas = document.querySelector("canvas").transferControlToOffscreen();
        const worker = new Worker(URL.createObjectURL(new Blob(["let left = 5; const draw = () => (left-- ? requestAnimationFrame(draw) : postMessage(1)); onmessage = draw"])));
        worker.onmessage = () => judge(true); worker.postMessage(canvas, [canvas])`,
          "<canvas></canvas>",
        ),
        {},
      ],
      frames: [
        judged(
          `new Worker(URL.createObjectURL(new Blob(["let left = 5; (function draw() { left-- ? requestAnimationFrame(draw) : postMessage(1) })()"]))).onmessage = () => judge(true)`,
        ),
        { interactions: [waitFor({ script: "document.body.style.background === 'lime'" })] },
      ],
      opener: [
        judged(
          `onkeydown = async () => { const popup = open("/"); await sleep(300); await fetch("/made"); popup.close(); judge(true) }`,
        ),
        { interactions: [key("a"), wait(600)] },
      ],
      wasm: [judged(`await WebAssembly.instantiateStreaming(fetch("/a.wasm")); judge(true)`), { scene_timeout: 6 }],
      copy: [
        judged(
          `document.querySelector("button").onclick = () => navigator.clipboard.writeText("a").then(() => judge(true))`,
          "<button>Copy</button>",
        ),
        { interactions: [click("button")] },
      ],
      lookalike: [judged(`await fetch("/api/esbuild"); judge(true)`), {}],
    },
    {
      "/pieces": pieces,
      "/moved": (_, response) => response.writeHead(302, { location: "/made" }).end(),
      "/made": (_, response) => response.writeHead(201).end("made"),
      "/stream": delayed(0, "text/event-stream", "data: a\n\n"),
      "/slow.js": delayed(1500, "text/javascript", "postMessage(1)"),
      "/a.wasm": delayed(0, "application/wasm", Buffer.from("0061736d01000000", "hex")),
      "/api/esbuild": delayed(2500, "text/plain", ""),
    },
  );
  acceptSockets(p.site.server, (send, socket) => [send("a"), socket.end(Buffer.from([0x88, 0]))]);
  expect(await notGreen(p)).toMatchObject({ red: [], warnings: [] });
});

test("signs workers' requests, and records and replays a worker's calls", async () => {
  const auth = { headers: { "x-key": "open-sesame" } };
  const asks = `fetch("/api").then((answer) => answer.text())`;
  let calls = 0;
  const p = await pages(
    {
      service: [
        judged(
          `await navigator.serviceWorker.register("/sw.js"); onkeydown = async () => judge(await ${asks} === "open-sesame")`,
        ),
        { auth, interactions: [waitFor({ script: "navigator.serviceWorker.controller" }), key("a")] },
      ],
      shared: [
        judged(
          `const { port } = new SharedWorker("/shared.js"); port.onmessage = ({ data }) => judge(data === "open-sesame"); port.postMessage(0)`,
        ),
        { auth },
      ],
      recorded: [
        judged(
          `const worker = new Worker("/worker.js"); worker.onmessage = ({ data }) => judge(data === "1"); worker.postMessage(0)`,
        ),
        { har: "a.har" },
      ],
    },
    {
      "/api": ({ headers }, response) => response.end(headers["x-key"] ?? ""),
      "/count": (_, response) => response.end(String(++calls)),
      "/sw.js": script(
        "onactivate = () => clients.claim(); onfetch = (event) => event.respondWith(fetch(event.request))",
      ),
      "/shared.js": script(`onconnect = async ({ ports }) => ports[0].postMessage(await ${asks})`),
      "/worker.js": script(`fetch("/count").then((answer) => answer.text()).then(postMessage)`),
    },
  );
  expect(await notGreen(p)).toMatchObject({ red: [], warnings: [] });
  expect(await notGreen(p, ["--scene", "recorded"])).toMatchObject({ red: [], warnings: [] });
  expect(calls).toBe(1);
});

test("lets a file load a script from this machine", async () => {
  const site = await serve({ "/a.js": script(`document.body.style.background = "lime"`) });
  const p = project(
    { scenes: [{ type: "file", name: "a", path: "a.html" }] },
    { "a.html": html(`<body><script src="${site.url}/a.js"></script>`) },
  );
  expect(await notGreen(p)).toMatchObject({ red: [], warnings: [] });
});

test("warns of a sign-in page or an error state in place of the page", async () => {
  const sending = `<button onclick=send()>Save</button><script>send = () => fetch("/save", { method: "POST" })</script>`;
  const asking = (url) => `Orders<script>fetch("${url}").catch(() => {})</script>`;
  const p = await pages(
    {
      server: ["", { url: "/account" }],
      client: [`<script>location.replace("/login")</script>`, {}],
      meant: ["", { url: "/account", interactions: [click("input")] }],
      moved: ["", { url: "/old" }],
      down: [asking(`http://127.0.0.1:${await freePort()}/orders`), {}],
      proxy: [asking("/api"), {}],
      mocked: [asking("/api"), { mock: [{ url: "/api", status: 503, body: "" }] }],
      refused: [sending, { interactions: [click("button")] }],
      shown: [sending, { interactions: [click("button")], allow_status: [422] }],
      untouched: [`${sending}<script>send()</script>`, {}],
    },
    {
      "/account": (_, response) => response.writeHead(302, { location: "/login?next=/account" }).end(),
      "/old": (_, response) => response.writeHead(302, { location: "/" }).end(),
      "/login": html("<input type=password>"),
      "/api": (_, response) => response.writeHead(502).end(),
      "/save": (_, response) => response.writeHead(422).end(),
    },
  );
  const { scenes } = await p.capture();
  expect(scenes.map(({ warnings }) => warnings.join())).toEqual(
    [
      /^\/account redirected to \/login/,
      /^\/client redirected to \/login/,
      /^$/,
      /^$/,
      /orders failed \(net::ERR_CONNECTION_REFUSED/,
      /api answered with status 502/,
      /^$/,
      /save refused what the steps sent, with status 422/,
      /^$/,
      /^$/,
    ].map((one) => expect.stringMatching(one)),
  );
});

test("says that the machine has no fonts", async () => {
  const p = await pages({ blank: ["Text", {}], crash: ["<input><b style='font-family:system-ui'>é😀", {}] });
  p.write("fonts.conf", "<fontconfig></fontconfig>");
  const { scenes } = await p.attempt([], { env: { FONTCONFIG_FILE: p.path("fonts.conf") } });
  for (const { error, warnings } of scenes) expect(error ?? warnings.join()).toMatch(/finds no font.*fonts-liberation/);
});
