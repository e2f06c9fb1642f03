import { existsSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { film, still } from "../../../tests/support/decode.ts";
import { serve } from "../../../tests/support/servers.ts";
import { click, key, wait, waitFor } from "../../../tests/support/steps.ts";
import { filmOf, judged, notGreen, pages, paint, swatch, timeOf, web } from "../../../tests/support/web.ts";
import { matchesMock } from "../../page-agent/src/urls.ts";

const show = (calls) => `<pre id=out></pre><script>(async () => { for (const [url, init] of ${JSON.stringify(calls)})
  out.append(await fetch(url, init).then(async (answer) => answer.status + " " + await answer.text(), () => "broken") + "|") })()</script>`;

test("mocks answer with JSON, text, a file, a status or a broken connection, also for another origin", async () => {
  const other = await serve({});
  const mock = [
    { url: "/api/ships", json: { ships: [1] } },
    { url: "/api/ships/*", body: "one", status: 201 },
    { url: "/notes", file: "notes.txt" },
    { url: "/gone", status: 410 },
    { url: "/down", abort: true },
    { url: `${other.url}/*`, json: '{"a":null}' },
    { url: "/logo.png", file: "logo.png" },
    { url: "/typo", body: "" },
  ];
  const calls = [
    ["/api/ships?page=1"],
    ["/api/ships/7"],
    ["/notes"],
    ["/gone"],
    ["/down"],
    [`${other.url}/x`, { method: "PUT" }],
    ["/real"],
  ];
  const text = '200 {"ships":[1]}|201 one|200 Käse|410 |broken|200 {"a":null}|200 real|';
  const p = await web(
    `${show(calls)}<img src=/logo.png>`,
    { mock, interactions: [waitFor({ text, timeout: 500 })] },
    { "/real": "real" },
  );
  p.write("notes.txt", "Käse");
  p.write("logo.png", await swatch("red"));
  expect((await p.capture()).warnings).toEqual(['"/typo" in "mock" matched no request']);
  expect([(await still(p.out("w.png"))).has("#ff0000"), other.requests.length]).toEqual([true, 0]);
});

test("a mock's latency shows the page while it loads", async () => {
  const page = `<script>${paint("red")}; fetch("/api").then(() => ${paint("lime")})</script>`;
  const shown = await filmOf(page, { mock: [{ url: "/api", json: [], latency: "1s" }], interactions: [wait(1500)] });
  expect([Math.abs(timeOf(shown, "#ff0000") - 1000) <= 80, shown.last.hex(9, 9)]).toEqual([true, "#00ff00"]);
});

test("refuses a mock with two answers or none", async () => {
  const p = await web("", { mock: [{ url: "/a", json: 1, body: "" }, { url: "/b" }] });
  expect((await p.run()).stderr).toMatch(/"\/a" takes only one of "json" or "body".*"\/b" needs/s);
});

test("a mock's pattern matches a whole path, and takes all but * as text", () => {
  const url = "http://localhost:3000/api/users?page=2";
  const fitting = [
    "/api/users",
    "/api/*",
    "*/users",
    "api/users",
    "localhost:3000/api/users",
    "/api/users?page=*",
    "http://*/api/users",
  ];
  expect(fitting.filter((pattern) => !matchesMock(pattern, url))).toEqual([]);
  expect(
    ["/api", "/users", "pi/users", "/api/users?page=3", "/api/user."].filter((pattern) => matchesMock(pattern, url)),
  ).toEqual([]);
  const part = fc.stringMatching(/^[a-z][a-z.+()$-]{0,8}$/);
  fc.assert(
    fc.property(
      part,
      part,
      (a, b) => matchesMock(`/${a}/*`, `http://x/${a}/${b}`) && !matchesMock(`/${a}`, `http://x/${a}/${b}`),
    ),
    { seed: 1 },
  );
});

describe("har", () => {
  test("records the API calls of each scene, and then answers them in order with no server", async () => {
    let count = 0;
    const calls = [
      ["/count"],
      ["/count"],
      ["/echo", { method: "POST", body: "b" }],
      ["/echo", { method: "POST", body: "a" }],
      ["/cheese"],
    ];
    const routes = {
      "/count": (_, response) => response.end(String(++count)),
      "/echo": (request, response) => request.pipe(response),
      "/cheese": (_, response) =>
        response.writeHead(200, { "content-type": "text/plain", "content-length": 9 }).end("Käse €"),
    };
    const scene = (text) => ({ har: "calls/api.har", interactions: [waitFor({ text, timeout: 500 })] });
    const p = await pages(
      { a: [show(calls), scene("200 1|200 2|200 b|200 a|200 Käse €")], b: [show(calls), scene("200 3|200 4|")] },
      routes,
    );
    await p.run(["check"]);
    expect(existsSync(p.path("calls"))).toBe(false);
    count = 0;
    await p.capture();
    const [first, stored] = [p.take("teasr-output"), readFileSync(p.path("calls/api.har"), "utf8")];
    p.site.requests.length = 0;
    expect((await p.capture()).warnings).toEqual([]);
    expect(p.site.requests.map(({ url }) => url).filter((url) => url !== "/favicon.ico")).toEqual(["/a", "/b"]);
    expect([p.take("teasr-output"), readFileSync(p.path("calls/api.har"), "utf8")]).toEqual([first, stored]);
  });

  test("holds no cookie, credential or redacted text, and the first run looks like the next", async () => {
    const secrets = [
      "cookie-0451",
      "served-9921",
      "bearer-7733",
      "hunter2",
      "query-5512",
      "issued-3344",
      "ada@example.com",
      "Fort Knox",
      "c2lnbmF0dXJlMTIz",
    ];
    const me = {
      accessToken: secrets[5],
      next: `/more?t=${secrets[5]}`,
      mail: secrets[6],
      sid: secrets[1],
      sent: secrets[2],
      home: secrets[7],
      id: `eyJhbGciOiJub25lIn0.eyJzdWIiOiJhZGEifQ.${secrets[8]}`,
      name: "Ada",
    };
    const page = `<p id=mail></p><p class=private></p><script>fetch("/login?api_key=${secrets[4]}", { method: "POST", body: JSON.stringify({ password: "hunter2" }) })
      .then((answer) => answer.json()).then((me) => { mail.append(me.name, " ", me.mail); document.querySelector(".private").append(me.home) })</script>`;
    const login = (_, response) =>
      response
        .writeHead(200, { "content-type": "application/json", "set-cookie": `s=${secrets[1]}; HttpOnly` })
        .end(JSON.stringify(me).replace("@", "\\u0040"));
    const scene = {
      har: "api.har",
      auth: { cookies: { a: secrets[0] }, headers: { authorization: `Bearer ${secrets[2]}` } },
      redact: { literals: [secrets[6]], selectors: [".private"] },
      interactions: [waitFor({ text: "Ada" })],
    };
    const p = await web(page, scene, { "/login": login });
    await p.capture();
    const stored = readFileSync(p.path("api.har"), "utf8");
    expect([...secrets, "example.com"].filter((secret) => stored.includes(secret))).toEqual([]);
    expect((await p.run(["check"])).status).toBe(0);
  });

  test.each([
    ["fetch", `for await (const _ of (await fetch("/words")).body) ${paint("red")}; ${paint("lime")}`],
    [
      "XHR",
      `const x = new XMLHttpRequest(); x.open("GET", "/words"); x.send();
        x.onprogress = () => { if (x.responseText.endsWith("!")) ${paint("lime")}; else ${paint("red")} }`,
    ],
  ])("replays a stream at its pace, by %s", async (_, read) => {
    const words = (_, response) => {
      response.writeHead(200, { "content-type": "text/event-stream" }).write("a");
      for (let at = 1; at <= 10; at++) setTimeout(() => (at < 10 ? response.write("a") : response.end("!")), at * 100);
    };
    const page = `<script>onkeydown = async () => { ${read} }</script>`;
    const p = await web(
      page,
      { har: "api.har", formats: ["gif"], interactions: [key("a"), wait(1500)] },
      { "/words": words },
    );
    await p.capture();
    expect(p.site.requests.filter(({ url }) => url === "/words").length).toBe(1);
    expect(Math.abs(timeOf(await film(p.out("w.gif")), "#ff0000") - 1000)).toBeLessThanOrEqual(120);
  });

  test("replays a masked body in its own encoding, and a call whose address holds its token", async () => {
    const token = "k3yk3yk3yk3yk3y0123456789";
    const page = judged(`const csv = await (await fetch("/csv")).text();
      const own = await fetch("/own/${token}", { headers: { authorization: "Bearer ${token}" } });
      judge(csv.trim().split("\\n").length === 2 && own.ok)`);
    const body = Buffer.from("Ren\xe9,rene@example.com\nBo,bo@example.com\n", "latin1");
    const p = await web(
      page,
      { har: "api.har", redact: { patterns: ["email"] } },
      {
        "/csv": (_, response) => response.writeHead(200, { "content-type": "text/csv; charset=iso-8859-1" }).end(body),
        [`/own/${token}`]: "",
      },
    );
    await p.capture();
    p.site.requests.length = 0;
    expect(await notGreen(p, ["--force"])).toMatchObject({ red: [], warnings: [] });
    expect(p.site.requests.filter(({ url }) => /csv|own/.test(url))).toEqual([]);
    const stored = readFileSync(p.path("api.har"), "utf8");
    const csv = JSON.parse(stored).log.entries.find(({ request }) => request.url.endsWith("/csv")).response.content;
    expect(Buffer.from(csv.text, "base64").toString("latin1")).toMatch(/^René,[^@\n]+\nBo,[^@\n]+\n$/);
    expect(stored).not.toContain(token);
  });

  test("replays a 304 and a redirect from a browser's tools as the page saw them", async () => {
    const page = judged(`const [cached, moved] = [await fetch("/cached"), await fetch("/old")];
      judge(cached.ok && (await cached.text()) === "kept" && moved.redirected && moved.url.endsWith("/new") && moved.ok)`);
    const p = await web(page, { har: "tools.har" });
    const entry = (path, status, more) => ({
      request: { method: "GET", url: `http://localhost:3000${path}` },
      response: { status, content: { text: "kept" }, ...more },
    });
    const entries = [entry("/cached", 304), entry("/old", 302, { redirectURL: "/new" }), entry("/new", 200)];
    p.write("tools.har", JSON.stringify({ log: { entries } }));
    expect(await notGreen(p)).toMatchObject({ red: [], warnings: [] });
  });

  test("warns of a call that it lacks, and leaves a broken file alone", async () => {
    const p = await web(show([["/new"]]), [{ har: "old.har" }, { name: "b", har: "broken.har" }], { "/new": "" });
    p.write("old.har", '{"log":{"entries":[]}}');
    p.write("broken.har", "{");
    const { scenes } = await p.attempt();
    expect(scenes[0].warnings).toEqual([expect.stringMatching(/old\.har has no answer to GET .*\/new/)]);
    expect([scenes[1].error, readFileSync(p.path("broken.har"), "utf8")]).toEqual([
      expect.stringContaining("is not a HAR file"),
      "{",
    ]);
  });
});

test("shows an event stream's greeting in the first frame, and its answer to a click however far behind the film is", async () => {
  let watcher = { write() {} };
  const routes = {
    "/events": (_, response) => {
      watcher = response.writeHead(200, { "content-type": "text/event-stream" });
      watcher.write("data: red\n\n");
    },
    "/change": (_, response) => response.end(void watcher.write("data: lime\n\n")),
  };
  const page = `<button onclick="fetch('/change', { method: 'POST' })">Go</button><script>
    new EventSource("/events").onmessage = ({ data }) => document.documentElement.style.background = data</script>`;
  const stall = { type: "eval", script: "for (let n = 0; n < 1e9; n++);" };
  const { frames, last } = await filmOf(page, { interactions: [stall, click("button"), wait(200)] }, routes);
  expect([frames[0].hex(300, 200), last.hex(300, 200)]).toEqual(["#ff0000", "#00ff00"]);
});
