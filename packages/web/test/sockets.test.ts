import { expect, test } from "vitest";
import { film } from "../../../tests/support/decode.ts";
import { acceptSockets, delayed } from "../../../tests/support/servers.ts";
import { key, wait } from "../../../tests/support/steps.ts";
import { judged, notGreen, pages, timeOf } from "../../../tests/support/web.ts";

const SOCKET = `const socket = new WebSocket("ws://" + location.host);`;
const SPINNER = `<i id=spinner hidden style="position:absolute;width:20px;height:20px;background:gray;animation:turn 1s infinite"></i><style>@keyframes turn{to{rotate:1turn}}</style>`;

/** Each socket has a heartbeat. `onMessage` gets what the page sends, which is one character. */
function beating(p, onMessage = () => {}, ms = 200) {
  const all = { send() {} };
  acceptSockets(p.site.server, (send, socket) => {
    const timer = setInterval(() => send(`beat ${Date.now()}`), ms);
    all.send = send;
    socket.on("close", () => clearInterval(timer));
    socket.on("data", (frame) => (frame[0] & 15) === 1 && onMessage(String.fromCharCode(frame[6] ^ frame[2]), send));
  });
  return all;
}

test("never pays back real time that the film left out", async () => {
  const page = judged(`${SOCKET} socket.onmessage = ({ data }) => data === "result" && judge(true);
    onkeydown = ({ key }) => ({ s: () => fetch("/slow"), r: () => fetch("/run", { method: "POST" }), a: () => socket.send("a"),
      b() { for (let sum = 0; sum < 2e9; sum++); } })[key]()`);
  const scene = (...steps) => [page, { formats: ["gif", "png"], fps: 10, interactions: [...steps, wait(1500)] }];
  const p = await pages(
    {
      held: scene(key("s"), key("r")),
      command: scene({ type: "exec", command: "sleep 3" }, key("a")),
      busy: scene(key("b"), key("a")),
    },
    { "/slow": delayed(3000, "text/plain", ""), "/run": (_, response) => [sockets.send("result"), response.end()] },
  );
  const sockets = beating(p, (_, send) => send("result"));
  expect(await notGreen(p)).toMatchObject({ red: [], warnings: [] });
  for (const name of ["held", "command", "busy"])
    expect(timeOf(await film(p.out(`${name}.gif`)), "#00ff00"), name).toBeGreaterThanOrEqual(1000);
});

test("films a page with a heartbeat as it does one without, and skips its long pauses", async () => {
  const page = (script) =>
    judged(
      `${script} onkeydown = () => document.body.animate({ background: ["red", "lime"] }, { duration: 300, fill: "both" })`,
    );
  const scene = { formats: ["gif"], fps: 10, interactions: [wait(500), key("a"), wait("10m")] };
  const p = await pages({
    plain: [page(""), scene],
    beating: [page(`${SOCKET} socket.onmessage = ({ data }) => (window.last = data);`), scene],
  });
  beating(p);
  expect((await p.capture()).warnings).toEqual([]);
  const [first, frames] = [
    p.bytes("beating.gif"),
    async (name) => (await film(p.out(name))).frames.map((frame) => [frame.start, frame.hex(9, 9)]),
  ];
  expect(await frames("beating.gif")).toEqual(await frames("plain.gif"));
  await p.capture(["--force", "--scene", "beating"]);
  expect(p.bytes("beating.gif").equals(first)).toBe(true);
});

test("keeps messages and answers in their order, and never waits for what it holds", async () => {
  const waiting = {};
  const p = await pages(
    {
      order: [
        judged(`${SOCKET} let seen = ""; const see = (text) => { seen += text; if (seen.length === 3) judge(seen === "1m2" || seen) };
          socket.onmessage = ({ data }) => data === "m" && see(data);
          onkeydown = () => { for (const name of "21") fetch("/" + name).then(() => see(name)) }`),
        { interactions: [key("a")] },
      ],
      message: [
        judged(
          `${SOCKET} socket.onmessage = ({ data }) => data === "sure?" && socket.send("y"); onkeydown = () => fetch("/ask").then(() => judge(true))`,
        ),
        { interactions: [key("a")] },
      ],
      answer: [judged(`fetch("/wait").then(() => judge(true)); await fetch("/1"); fetch("/free")`), {}],
    },
    {
      "/1": (_, response) => response.end(),
      "/2": (_, response) => [setTimeout(() => sockets.send("m"), 100), setTimeout(() => response.end(), 200)],
      "/ask": (_, response) => [Object.assign(waiting, { response }), sockets.send("sure?")],
      "/wait": (_, response) => Object.assign(waiting, { response }),
      "/free": (_, response) => [waiting.response.end(), response.end()],
    },
  );
  const sockets = beating(p, () => waiting.response.end(), 1000);
  expect(await notGreen(p)).toMatchObject({ red: [], warnings: [] });
});

test("waits through a server's silence beside a spinner, or warns", async () => {
  const page = (motion) =>
    judged(
      `${SOCKET} onkeydown = ({ key }) => socket.send(key); let stop;
      socket.onmessage = ({ data }) => { if (data === "part") { document.body.append("Running"); ${motion} } if (data === "rest") { stop(); judge(true) } }`,
      SPINNER,
    );
  const css = page("spinner.hidden = false; stop = () => spinner.remove()");
  const p = await pages({
    css: [css, { interactions: [key("a")] }],
    script: [
      page(`const timer = setInterval(() => document.body.append("."), 200); stop = () => clearInterval(timer)`),
      { interactions: [key("a")] },
    ],
    hasty: [css, { interactions: [key("b"), wait(200)] }],
    caret: [
      page(
        `spinner.hidden = false; spinner.getAnimations()[0].effect.setKeyframes({ opacity: [1, 0], easing: "steps(2)" }); stop = () => {}`,
      ),
      { interactions: [key("a")] },
    ],
  });
  beating(p, (key, send) => [send("part"), setTimeout(send, key === "a" ? 2000 : 4000, "rest")]);
  const { red, scenes } = await notGreen(p);
  expect([red, scenes.map(({ warnings }) => warnings)]).toEqual([
    ["hasty"],
    [[], [], [expect.stringContaining("still moving")], []],
  ]);
});

test("waits for the end of a handshake that the server begins, and for the result of work that it has announced", async () => {
  const listening = (path, script, body) =>
    judged(
      `const socket = new WebSocket("ws://" + location.host + "${path}");
    socket.onmessage = ({ data }) => { ${script}; if (data === "result") judge(true) }; onkeydown = () => socket.send("a")`,
      body,
    );
  const p = await pages(
    {
      handshake: [
        listening("/handshake", `if (data === "hello") socket.send("a")`, "Loading"),
        { formats: ["gif", "png"], interactions: [wait(200)] },
      ],
      unasked: [listening("/unasked", ""), {}],
      announced: [listening("/announced", `document.body.append(data)`, "Ready"), { interactions: [key("a")] }],
      pong: [listening("/pong", `socket.send("a"); judge(true)`, "Ready"), {}],
      // It is blocked for longer than any silence is waited for, as a compiler is on a busy machine.
      working: [
        judged(
          `const worker = new Worker("/worker.js"); worker.postMessage(1); worker.onmessage = () => judge(true)`,
          "Ready",
        ),
        { formats: ["gif", "png"], interactions: [wait(200)] },
      ],
    },
    {
      "/worker.js": delayed(
        0,
        "text/javascript",
        `onmessage = () => { importScripts("/slow.js"); postMessage("result") }`,
      ),
      "/slow.js": delayed(6500, "text/javascript", ""),
    },
  );
  const talks = {
    "/handshake": (send, socket) => [send("hello"), socket.once("data", () => setTimeout(send, 2500, "result"))],
    "/unasked": (send) => setTimeout(send, 1000, "result"),
    "/announced": (send, socket) => socket.once("data", () => [send("Working"), setTimeout(send, 2000, "result")]),
    "/pong": (send) => send("ping"),
  };
  acceptSockets(p.site.server, (send, socket, url) => talks[url](send, socket));
  expect(await notGreen(p)).toMatchObject({ red: [], warnings: [] });
  for (const name of ["handshake", "working"]) expect(timeOf(await film(p.out(`${name}.gif`)), "#ff0000")).toBe(0);
});
