import { cpSync, existsSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { chromium } from "playwright-core";
import { describe, expect, onTestFinished, test } from "vitest";
import { still } from "../../../tests/support/decode.ts";
import { project, ROOT, until } from "../../../tests/support/project.ts";
import { delayed, freePort, html, serve } from "../../../tests/support/servers.ts";
import { click, key, snapshot, type, wait, waitFor } from "../../../tests/support/steps.ts";
import { paint, stillOf, web } from "../../../tests/support/web.ts";
import { findBrowser } from "../../system/src/programs/browser.ts";

const GREEN = paint("#00ff00");

// Each page turns green once its steps have done what its name says.
const STEP_CASES = [
  [
    "a target may be in a frame",
    `<div style="height:900px"></div><iframe srcdoc="<p style='margin-top:400px' onclick=&quot;parent.${GREEN}&quot;>Inner</p>"></iframe>`,
    [{ type: "click", text: "Inner" }],
  ],
  [
    "a snapshot shows a dialog fully open",
    `<button onclick="d.style.opacity=1">Go</button><div id=d style="position:fixed;inset:50px;background:lime;opacity:0;transition:300ms">`,
    [click("button"), snapshot()],
  ],
  [
    "a target is the first visible match",
    `<button hidden>Go</button><button onclick="${GREEN}">Go</button>`,
    [click("button")],
  ],
  [
    "a target is waited for and scrolled to",
    `<script>setTimeout(() => document.body.innerHTML = "<p style='margin-top:2000px' onclick=\\"${GREEN}\\">Far</p>", 900)</script>`,
    [{ type: "click", text: "Far" }],
  ],
  [
    "input events are real",
    `<p style="height:99px" oncontextmenu="if (event.isTrusted) ${GREEN}">x`,
    [{ type: "click", x: 20, y: 50, button: "right" }],
  ],
  ["a double click is one", `<p ondblclick="${GREEN}">x`, [click("p", { count: 2 })]],
  [
    "chords and any script reach a field",
    `<input value=old oninput="if (value == 'é山👩‍💻') ${GREEN}">`,
    [click("input"), key(["ControlOrMeta+a", "Backspace"]), type("é山👩‍💻")],
  ],
  [
    "an option is selected by label",
    `<select onchange="if (value == 2) ${GREEN}"><option>One<option value=2>Two</select>`,
    [{ type: "select", selector: "select", value: "Two" }],
  ],
  [
    "a drag drops",
    `<p id=a draggable=true>a<p id=b ondragover="return false" ondrop="${GREEN}">b`,
    [{ type: "drag", from: "#a", to: "#b" }],
  ],
  [
    "alert and confirm are accepted",
    `<button onclick="alert(1); if (confirm(2)) ${GREEN}">Go</button>`,
    [click("button")],
  ],
  ["a new tab is followed", "<a href=/green target=_blank>Go</a>", [click("a")]],
  [
    "a popup is followed, and left when it closes",
    `<button onclick="window.open('/popup')">Go</button>`,
    [click("button"), click("#close")],
  ],
  [
    "scroll-to reaches an element",
    "<div style='height:3000px'></div><div id=end style='height:300px;background:lime'>",
    [{ type: "scroll-to", selector: "#end" }],
  ],
  [
    "every condition is awaited",
    `<p id=gone>x</p><script>setTimeout(() => fetch("/slow").then(() => { gone.remove(); location.hash = "done"; window.ok = 1; ${GREEN} }), 1000)</script>`,
    [
      waitFor({ response: "/slow" }),
      waitFor({ selector: "#gone", absent: true }),
      waitFor({ url: "*#done" }),
      waitFor({ script: "window.ok" }),
      waitFor({ idle: 200 }),
    ],
  ],
];

test("each kind of step has its effect", async () => {
  const routes = {
    ...Object.fromEntries(STEP_CASES.map(([, page], index) => [`/${index}`, html(page)])),
    "/green": html("<body style='background:lime'>"),
    "/popup": html(`<button id=close onclick="opener.${GREEN}; window.close()">x</button>`),
    "/slow": delayed(100, "text/plain", ""),
  };
  const p = await web(
    "",
    STEP_CASES.map(([name, , interactions], index) => ({ name, url: `/${index}`, interactions })),
    routes,
  );
  await p.capture();
  for (const [name] of STEP_CASES) expect.soft((await still(p.out(`${name}.png`))).hex(320, 100), name).toBe("#00ff00");
});

test("types into the React example on its Vite server, and submits the form", async () => {
  const port = await freePort();
  const server = { command: "vite", url: `http://localhost:${port}`, env: { PORT: port }, timeout: "60s" };
  const interactions = [
    type("Lantern", { selector: "#draft" }),
    key("enter"),
    waitFor({ text: "1 of 3 packed" }),
    click("text=Lantern"),
    waitFor({ text: "2 of 3" }),
  ];
  const p = project();
  cpSync(join(ROOT, "examples/web"), p.dir, {
    recursive: true,
    filter: (path) => !/node_modules|teasr-output/.test(path),
  });
  symlinkSync(join(ROOT, "node_modules"), join(p.home, "node_modules"));
  p.write("teasr.toml", { server, scenes: [{ type: "web", interactions }] });
  await p.capture();
  expect((await still(p.out("index.png"))).has("#6366f1")).toBe(true);
});

test("sends credentials to the scene's own origin only", async () => {
  const other = await serve({ "*": "" });
  const page = (request, response) => {
    if (!request.headers.authorization) return response.writeHead(401, { "www-authenticate": "Basic" }).end();
    response
      .writeHead(200, { "content-type": "text/html" })
      .end(`<img src="${other.url}/a"><img src=/away><script>document.write(localStorage.saved)</script>`);
  };
  const auth = {
    headers: { "x-key": "k" },
    cookies: { id: "7" },
    username: "u",
    password: "p",
    storage_state: "state.json",
  };
  const routes = { "/away": (_, response) => response.writeHead(302, { location: `${other.url}/b` }).end() };
  const p = await web(page, { auth, interactions: [waitFor({ text: "kept" })] }, routes);
  p.write(
    "state.json",
    JSON.stringify({
      cookies: [],
      origins: [{ origin: p.site.url, localStorage: [{ name: "saved", value: "kept" }] }],
    }),
  );
  await p.capture();
  expect(p.site.requests.at(-1).headers).toMatchObject({
    "x-key": "k",
    cookie: "id=7",
    authorization: `Basic ${btoa("u:p")}`,
  });
  expect(other.requests.map(({ url, headers }) => [url, headers["x-key"], headers.authorization]).sort()).toEqual([
    ["/a", undefined, undefined],
    ["/b", undefined, undefined],
  ]);
});

test.each(["Playwright", "CDP"])("uses a remote %s browser", async (protocol) => {
  const port = await freePort();
  const remote = await chromium.launchServer({
    executablePath: findBrowser(),
    host: "127.0.0.1",
    args: [`--remote-debugging-port=${port}`].slice(Number(protocol !== "CDP")),
  });
  onTestFinished(() => remote.kill());
  const p = await web("<body style='background:red'>");
  await p.capture([], {
    env: {
      TEASR_BROWSER: "/missing",
      TEASR_BROWSER_ENDPOINT: protocol === "CDP" ? `http://127.0.0.1:${port}` : remote.wsEndpoint(),
    },
  });
  expect((await still(p.out("w.png"))).hex(9, 9)).toBe("#ff0000");
});

describe("a failed page leaves the next scene to run", () => {
  const cases = [
    ["status 404", { url: "/missing" }, /status 404.*allow_status = \[404\]/],
    ["status 500", { url: "/broken" }, /status 500/],
    ["a router's error screen", { url: "/crash" }, /dev server shows an error.*Error: no context/s],
    ["an error overlay", { url: "/overlay" }, /dev server shows an error.*Unexpected token/s],
    ["a closed port", { url: "http://127.0.0.1:2" }, /could not open/],
    [
      "an endless loop",
      { scene_timeout: 2, interactions: [{ type: "eval", script: "for (;;);" }] },
      /timed out.*looping for ever/s,
    ],
    ["a crash", { interactions: [{ type: "goto", url: "chrome://crash" }] }, /crash|could not open/],
    [
      "a script's error",
      { interactions: [{ type: "eval", script: "console.error('clue'); nope()" }] },
      /nope is not defined.*clue/s,
    ],
  ];

  test("whatever the fault", async () => {
    const routes = {
      "/broken": (_, response) => response.writeHead(500).end("x"),
      "/crash": html(
        "<h1>Application Error</h1><pre id=a></pre><script>a.textContent = new Error('no context').stack</script>",
      ),
      "/overlay": html("<vite-error-overlay><template shadowrootmode=open><p class=message>Unexpected token"),
    };
    const failing = cases.map(([name, scene]) => ({ name, ...scene }));
    const p = await web("", [...failing, { name: "next", url: "/missing", allow_status: 404 }], routes);
    const { status, scenes } = await p.attempt();
    for (const [index, [name, , message]] of cases.entries()) expect.soft(scenes[index].error, name).toMatch(message);
    expect([status, p.outputs(), p.survivors()]).toEqual([1, ["next.png"], []]);
  });

  test("a link to a missing file", async () => {
    const p = await web("", [
      { type: "file", url: undefined, path: "a.html", interactions: [click("a"), wait(200)] },
      { name: "next" },
    ]);
    p.write("a.html", '<a href="gone.html">On</a>');
    const { scenes } = await p.attempt();
    expect([scenes[0].error, p.outputs()]).toEqual([expect.stringMatching(/gone\.html/), ["next.png"]]);
  });

  test("a killed browser", async () => {
    const p = await web("", [
      { interactions: [{ type: "eval", script: "fetch('/now'); 0" }, waitFor({ text: "never" })] },
      { name: "next" },
    ]);
    const { done } = p.start(["showme"]);
    await until(() => p.site.requests.some(({ url }) => url === "/now")).toBe(true);
    for (const { pid, command } of p.survivors())
      if (command.includes("--remote-debugging-pipe") && !command.includes("--type=")) process.kill(pid, "SIGKILL");
    expect((await done).stderr).toContain("the browser was killed");
    expect(p.outputs()).toEqual(["next.png"]);
  });
});

describe("a browser that refuses screenshots", () => {
  async function refusing(ms) {
    const p = await web("<body style='background:red'>");
    const relay = [process.execPath, join(ROOT, "tests/support/refusing-browser.js"), ms, findBrowser()];
    p.write("headless-shell", `#!/bin/sh\nexec '${relay.join("' '")}' "$@"`);
    return { p, ...(await p.attempt([], { env: { TEASR_BROWSER: p.path("headless-shell") } })) };
  }

  test("for a while is waited for", async () => {
    const { p, error } = await refusing(1000);
    expect(error).toBe(null);
    expect((await still(p.out("w.png"))).hex(9, 9)).toBe("#ff0000");
  });

  test("for good is named as the cause", async () => {
    expect((await refusing(Infinity)).error).toMatch(/would not take a picture.*Lower "scale"/);
  });
});

test("names scene, step and line for a selector that matches nothing, and points to a picture", async () => {
  const site = await serve({ "/": html("<body style='background:red'>") });
  const p = project(
    `[[scenes]]\ntype = "web"\nname = "home"\nurl = "${site.url}"\nscene_timeout = 4\ninteractions = [\n  { type = "wait" },\n  { type = "click", selector = "#nope" },\n]`,
  );
  const { error } = await p.attempt([], { env: { XDG_CACHE_HOME: p.path("cache") } });
  expect(error).toMatch(/^teasr\.toml:8:3 +step 2 \(click\) of scene "home": the selector "#nope" matches nothing/);
  const path = /picture of the page is at (.*)/.exec(error)[1];
  expect(existsSync(path) && (await still(path)).hex(9, 9)).toBe("#ff0000");
});

test("takes no film frames for a still", async () => {
  // Ten minutes of animation would be 15,000 screenshots.
  const page = "<p style='animation:a 600s linear both'>x<style>@keyframes a{to{color:red}}</style>";
  expect((await stillOf(page, { interactions: [wait("20s")] })).size).toEqual([400, 300]);
});

test("scrolls on to a target that lazy sections have pushed further down", async () => {
  const section =
    '<section style="content-visibility:auto;contain-intrinsic-size:auto 100px"><div style="height:300px"></div></section>';
  const page = `${section.repeat(20)}<footer style="height:50px;background:red"></footer>`;
  const picture = await stillOf(page, { interactions: [{ type: "scroll-to", selector: "footer" }] });
  expect(picture.hex(9, 290)).toBe("#ff0000");
});
