import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { still } from "./support/decode.ts";
import { fingerprintIn } from "./support/fingerprint.ts";
import { openLocal } from "./support/local.ts";
import { connect } from "./support/mcp.ts";
import { recordWith } from "./support/person.ts";
import { until } from "./support/project.ts";
import { html } from "./support/servers.ts";
import { note, shop, signInAs } from "./support/shop.ts";
import { click, waitFor } from "./support/steps.ts";
import { judged } from "./support/web.ts";

const [LIME, BLUE] = ["#00ff00", "#0000ff"];
const cornersOf = (p, names) =>
  Promise.all(names.map(async (name) => (await still(p.out(`${name}.png`))).hex(350, 90)));

test("signs in once for variants, a crawl and a joint film of two users, whatever --jobs is", async () => {
  const p = await shop({
    sessions: { ada: signInAs("ada"), bob: signInAs("bob", { env: "PASSWORD" }) },
    session: "ada",
    scenes: [
      { name: "own", url: "/private", color_scheme: ["light", "dark"] },
      { name: "out", url: "/public", session: false },
      { name: "site", url: "/private", crawl: true },
      { name: "a", url: "/private", formats: [] },
      { name: "b", url: "/private", formats: [], session: "bob" },
      { type: "reel", name: "both", parts: ["a", "b"], together: true, viewport: "fit" },
    ],
  });
  const { warnings } = await p.capture(["--jobs", "2"], { env: { PASSWORD: "open-sesame" } });
  expect([p.log(), warnings]).toEqual(["login ada, login bob", []]);
  expect(await cornersOf(p, ["own-light", "own-dark", "site/inplace", "out"])).toEqual([LIME, LIME, LIME, "#ff0000"]);
  const both = await still(p.out("both.png"));
  expect(both.find(LIME).left).toBeLessThan(both.find(BLUE).left);
});

test("signs in again after a reset, however the app shows that it is signed out", async () => {
  const names = ["private", "inplace", "refusing", "forgetful"];
  const p = await shop({
    session: "ada",
    hooks: { before_each: note("reset") },
    scenes: [{ name: "first", url: "/private" }, ...names.map((name) => ({ url: `/${name}` })), { url: "/closed" }],
  });
  const { scenes, warnings } = await p.attempt();
  expect([await cornersOf(p, names), warnings]).toEqual([names.map(() => LIME), []]);
  expect(p.log()).toBe(Array(6).fill("reset, login ada").join(", "));
  expect(scenes.at(-1).error).toMatch(
    /\/closed shows the sign-in page, although the session "ada" has just signed in again.*A picture/s,
  );
});

test("asks the sign-in page whether the session lives, since a public page would not tell", async () => {
  const scenes = ["kept", "kept", "reset"].map((word, index) => ({
    name: `s${index}`,
    url: "/public",
    hooks: { before_each: note(word) },
  }));
  const p = await shop({ session: "ada", scenes }, { sendsOn: true });
  await p.capture();
  expect([p.log(), await cornersOf(p, ["s1", "s2"])]).toEqual([
    "kept, login ada, kept, reset, login ada",
    [LIME, LIME],
  ]);
});

test("tries a wrong password once, shows the form, and keeps the old files", async () => {
  const p = await shop({
    sessions: { ada: signInAs("ada", "wrong") },
    session: "ada",
    scenes: [{ url: "/private" }, { url: "/public" }],
  });
  p.write("teasr-output/private.png", "old");
  const { status, scenes } = await p.attempt();
  expect([status, p.log(), p.text("private.png"), scenes[1].error]).toEqual([1, "login ada", "old", scenes[0].error]);
  expect(scenes[0].error).toMatch(/^teasr.toml:3:.*session "ada": its steps ended on the sign-in form/);
  expect((await still(/A picture of the page is at (.*)/.exec(scenes[0].error)[1])).width).toBe(360);
});

test("keeps what an app stores in the page, and runs init scripts before the page's own", async () => {
  const database = `await new Promise((done) => { const open = indexedDB.open("app");
    open.onupgradeneeded = () => open.result.createObjectStore("s"); open.onsuccess = () => done(open.result) })`;
  const routes = {
    "/start":
      html(`<button onclick="go()">Go</button><script>async function go() { localStorage.a = sessionStorage.b = 1;
      (${database}).transaction("s", "readwrite").objectStore("s").put(1, "c").onsuccess = () => document.body.textContent = "In" }</script>`),
    "/app": html(
      judged(
        `const read = (${database}).transaction("s").objectStore("s").get("c");
      read.onsuccess = () => judge([localStorage.a, sessionStorage.b, read.result, early].join() === "1,1,1,2031")`,
        "<script>early = window.year</script>",
      ),
    ),
  };
  const p = await shop(
    {
      init_script: "year.js",
      time: "2031-05-06T09:00:00Z",
      sessions: { spa: { url: "/start", interactions: [click("button"), waitFor({ text: "In" })] } },
      scenes: [
        { url: "/app", session: "spa" },
        { name: "broken", url: "/app", init_script: "broken.js" },
      ],
    },
    { routes, files: { "year.js": "window.year = new Date().getFullYear()", "broken.js": "\nimport x from 'y'" } },
  );
  const { scenes } = await p.attempt();
  expect(await cornersOf(p, ["app"])).toEqual([LIME]);
  expect(scenes[1].error).toMatch(/"init_script" at .*broken.js:2 is not a plain script/);
});

test("lets no cookie reach a file, a log or a report, even where the app shows it", async () => {
  const p = await shop({
    session: "ada",
    scenes: [
      { name: "told", url: "/tell", har: "calls.har", formats: ["png", "svg"] },
      { name: "failed", url: "/tell", interactions: [waitFor({ text: "Never", timeout: 50 })] },
    ],
  });
  const { stdout, stderr, scenes } = await p.attempt(["--verbose", "--report", "report"]);
  const files = readdirSync(p.home, { recursive: true })
    .map((name) => join(p.home, name))
    .filter((path) => statSync(path).isFile());
  const said = JSON.stringify(fingerprintIn(p.bytes("told.png")));
  const all = [stdout, stderr, said, ...files.map((path) => readFileSync(path, "latin1"))];
  expect([p.tokens.length, all.filter((text) => text.includes(p.tokens[0]))]).toEqual([1, []]);
  expect([scenes[1].error, readFileSync(p.path("calls.har"), "utf8")]).toEqual([
    expect.stringContaining("••••"),
    expect.stringContaining("Hello "),
  ]);
  expect((await still(p.out("told.png"))).hex(100, 9)).not.toBe(LIME);
});

test("gives a live page its hooks, session and shared steps, and needs leave to run commands", async () => {
  const p = await shop({});
  const hooks = Object.fromEntries(
    ["before_all", "before_each", "after_each", "after_all"].map((when) => [when, note(when)]),
  );
  const settings = {
    server: { url: p.site.url },
    sessions: { ada: signInAs("ada") },
    steps: { more: [click("text={{word}}"), waitFor({ url: "/inplace" })] },
  };
  const { call, attempt } = await connect(p, "--allow", "web,terminal");
  const { text } = await call("page_open", { name: "p", url: "/private", scene: { session: "ada", hooks }, settings });
  const use = { type: "use", steps: "more", with: { word: "More" } };
  await call("page_send", { id: "p", steps: [use] });
  expect([text, (await call("page_export", { id: "p" })).text]).toEqual([
    expect.stringContaining("More"),
    expect.stringContaining('steps = "more"'),
  ]);
  await call("page_close", { id: "p" });
  expect(p.log()).toBe("before_all, before_each, login ada, after_each, after_all");
  expect((await attempt("page_open", { url: "/closed", scene: { session: "ada" }, settings })).text).toContain(
    "shows the sign-in page",
  );

  const confined = await connect(p);
  const running = { ada: { interactions: [{ type: "exec", command: "true" }] } };
  for (const more of [
    { hooks },
    { servers: [{ url: "localhost:1", command: "true" }] },
    { session: "ada", sessions: running },
  ])
    expect(
      (await confined.attempt("capture", { scenes: [{ type: "web" }], settings: { ...settings, ...more } })).text,
    ).toContain("is not allowed");
});

test("warns when the language that a sign-in has stored overrides a scene's locale", async () => {
  const keep = { type: "eval", script: "document.cookie = 'lang=' + navigator.language" };
  const ada = { ...signInAs("ada"), locale: "en-GB" };
  const p = await shop({
    sessions: { ada: { ...ada, interactions: [...ada.interactions, keep] } },
    session: "ada",
    scenes: [
      { name: "en", url: "/private", locale: "en-US" },
      { name: "de", url: "/private", locale: "de-DE" },
      { name: "set", url: "/private", locale: "de-DE", auth: { cookies: { lang: "de" } } },
    ],
  });
  expect((await p.capture()).scenes.map(({ warnings }) => warnings)).toEqual([
    [],
    [expect.stringMatching(/kept its language, "en", in the cookie "lang".*cookies = \{ lang = "de-DE" \}/)],
    [],
  ]);
});

test("holds hooks and sessions in a shard, a preview and a recording", async () => {
  const hooks = { before_all: note("up"), before_each: note("reset"), after_all: note("down") };
  const scenes = [{ url: "/private" }, { url: "/public" }];
  const p = await shop({ session: "ada", viewport: { width: 800, height: 400 }, hooks, scenes });
  const logOf = async (act) => {
    const before = p.log().length;
    await act();
    return p.log().slice(before).replace(/^, /, "");
  };
  expect(await logOf(() => p.capture(["--shard", "2/2"]))).toBe("up, reset, login ada, down");
  expect([p.outputs(), await cornersOf(p, ["public"])]).toEqual([["public.png"], [LIME]]);

  const previewed = await logOf(async () => {
    const { page, stop } = await openLocal(p, ["preview", "--scenes", "public"]);
    await until(() => page.locator("nav li").allInnerTexts(), 90_000).toEqual(["public\ncurrent"]);
    await stop();
  });
  expect(previewed).toBe("up, reset, login ada, down");

  const recorded = await logOf(async () => {
    const person = await recordWith(p, ["/private", "--session", "ada", "--name", "more"]);
    await person.click("text=More");
    await until(() => person.page.url()).toContain("/inplace");
    await person.sees("Login");
    expect(await person.close()).toMatchObject({ status: 0, stderr: expect.stringContaining("the replay passed") });
  });
  expect(recorded).toMatch(/^up, reset, login ada, .*reset, login ada, down$/);
  expect(readFileSync(p.path("teasr.toml"), "utf8")).toMatch(/name = "more".*session = "ada"/s);
});
