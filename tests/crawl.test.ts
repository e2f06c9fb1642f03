import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { routeName, tidyUrl } from "../packages/core/src/crawl/urls.ts";
import { Secrets } from "../packages/take/src/redact/secrets.ts";
import { film, psnr, still } from "./support/decode.ts";
import { project } from "./support/project.ts";
import { html, serve } from "./support/servers.ts";
import { paint, web } from "./support/web.ts";

const links = (...hrefs) => hrefs.map((href) => `<a href="${href}">x</a>`).join("");
const redirect = (location) => (_, response) => response.writeHead(302, { location }).end();
const sending = (type, body) => (_, response) => response.writeHead(200, { "content-type": type }).end(body);
const pages = (p) =>
  p
    .outputs()
    .filter((name) => name.includes("."))
    .map((name) => name.replace(/^w\/|\.\w+$/g, ""));

test("finds pages by anchors, menus, sitemaps and route data, stays on the host, and goes on past a broken one", async () => {
  const other = await serve({ "*": "" });
  const frameworks = `<div id=__nuxt></div><script>__BUILD_MANIFEST = { sortedPages: ["/_app", "/next", "/post/[id]"] };
    __nuxt.__vue_app__ = { config: { globalProperties: { $router: { getRoutes: () => [{ path: "/nuxt" }, { path: "/u/:id" }], resolve: (href) => ({ href }) } } } }</script>
    <script type=module src="/_app/immutable/entry/app.a1.js"></script>`;
  const home = `${links("/a", "/a/", "/a#top", "/a?utm_source=x", "/moved", "/away", other.url, "/logo.png", "/data", "/logout", "/private/x", "/broken", "mailto:a@b")}
    <a href=/file download>x</a><a href=/bye>Sign out</a><button onclick="this.outerHTML = '<a href=/menu>x</a>'">Menu</button>${frameworks}`;
  const routes = {
    "/a": links("/a/deep"),
    "/a/deep": links("/too-deep"),
    "/moved": redirect("/a"),
    "/away": redirect(other.url),
    "/data": sending("application/json", "{}"),
    "/broken": (_, response) => response.writeHead(500).end("x"),
    "/sitemap.xml": sending("text/xml", "<sitemapindex><loc>https://example.invalid/more.xml</loc></sitemapindex>"),
    "/more.xml": sending("text/xml", "<urlset><loc>https://example.invalid/mapped</loc></urlset>"),
    "/_app/immutable/entry/app.a1.js": sending(
      "text/javascript",
      'export const dictionary = { "/(app)/svelte": [], "/[slug]": [] }',
    ),
    "*": "page",
  };
  const p = await web(home, { crawl: { open: "button", exclude: "/private" } }, routes);
  const { status, scenes } = await p.attempt(["--report", "report"]);
  expect(pages(p)).toEqual(["a", "a/deep", "index", "mapped", "menu", "next", "nuxt", "svelte"]);
  expect([status, scenes.filter(({ error }) => error).map(({ name }) => name), other.requests]).toEqual([
    1,
    ["w/broken"],
    [],
  ]);
  expect(p.site.requests.map(({ url }) => url).filter((url) => /logout|bye|file|private|logo/.test(url))).toEqual([]);
  expect(readFileSync(p.path("report/summary.md"), "utf8")).toMatch(/w\/broken failed.*w\/a\/deep\.png/s);
});

test("runs the steps on each page in each variant, follows hash routes and other hosts on request", async () => {
  const other = await serve({ "/": "other" });
  const scene = {
    crawl: { hosts: other.url },
    color_scheme: ["light", "dark"],
    formats: "gif",
    interactions: [{ type: "eval", script: paint("red") }],
  };
  const p = await web(links("#/inbox", other.url), scene);
  await p.capture();
  expect(pages(p).map((name) => name.replace(/\.\w{6}|-\d+/g, ""))).toEqual([
    "@127/index-dark",
    "@127/index-light",
    "inbox-dark",
    "inbox-light",
    "index-dark",
    "index-light",
  ]);
  expect((await film(p.out("w/index-dark.gif"))).last.hex(99, 99)).toBe("#ff0000");
});

test("stops an endless calendar at its limit, and says so", async () => {
  const month = ({ url }, response) =>
    sending("text/html", links(`/m/${Number(url.slice(3)) + 1}`))(undefined, response);
  const p = await web(links("/m/1"), { crawl: { depth: 99, limit: 4 } }, { "*": month });
  expect([(await p.capture()).warnings, pages(p)]).toEqual([
    [expect.stringContaining("limit of 4 pages")],
    ["index", "m/1", "m/2", "m/3"],
  ]);
});

test("loads each page once for a plain still, and starts each at the scene's own time", async () => {
  const page = `${links("/a", "/b")}<script>document.write(Date.now()); setTimeout(() => {}, 400)</script>`;
  const p = await web(page, { time: "2030-01-01", crawl: { concurrency: 1 } }, { "/a": html(page), "/b": html(page) });
  await p.capture();
  expect(p.site.requests.map(({ url }) => url).filter((url) => url.length < 3)).toEqual(["/", "/a", "/b"]);

  expect(psnr(await still(p.out("w/a.png")), await still(p.out("w/b.png")))).toBe(Number.POSITIVE_INFINITY);
});

test("shot --crawl needs no config", async () => {
  const { url } = await serve({ "/": links("/a"), "/a": html("<body style='background:red'>") });
  const p = project();
  await p.run(["shot", url, "--crawl"]);
  expect((await still(p.path("site/a.png"))).hex(9, 9)).toBe("#ff0000");
});

test("gives distinct pages distinct, safe names", () => {
  const paths = [
    "/",
    "/index",
    "/a",
    "/A",
    "/a.html",
    "/a?x=1",
    "/a?x=2",
    "/a%2Fb",
    "/a/b",
    "/a//b",
    "/a b",
    "/a-b",
    "/%2e%2e%2fx",
    "/con",
    "/é",
    `/${"x".repeat(300)}`,
    "/#/a",
  ];
  const none = new Secrets({ patterns: [], literals: [], secrets: [], sessionSecrets: [] });
  const names = paths.map((path) => routeName(tidyUrl(`http://h${path}`), new URL("http://h"), none));
  expect(new Set(names.map((name) => name.toLowerCase())).size).toBe(paths.length);
  for (const name of names) expect(name).toMatch(/^[\p{L}\d-]{1,40}(\/[\p{L}\d-]{1,40})*(\.html|\.\w{6})?$/u);
});

test("crawls behind HTTP sign-in, and fails on a wrong password", async () => {
  const guarded = (request, response) =>
    request.headers.authorization === `Basic ${btoa("u:p")}`
      ? sending("text/html", links("/a"))(request, response)
      : response.writeHead(401, { "www-authenticate": "Basic" }).end("No");
  const scenes = [
    { crawl: true, auth: { username: "u", password: "p" } },
    { name: "wrong", auth: { username: "u", password: "q", headers: { "x-key": "k" } } },
  ];
  const p = await web(guarded, scenes, { "/a": guarded });
  const errors = (await p.attempt()).scenes.flatMap(({ error }) => error ?? []);
  expect([pages(p), errors]).toEqual([["a", "index"], [expect.stringMatching(/"wrong".*status 401.*"auth"/)]]);
});

test("counts as found the pages that it writes", async () => {
  const routes = {
    "/a": html("A"),
    "/old": (_, response) => response.writeHead(302, { location: "/a" }).end(),
    "/data": (_, response) => response.writeHead(200, { "content-type": "application/json" }).end("1"),
  };
  const p = await web("<a href=/a>a</a><a href=/old>b</a><a href=/data>c</a>", { crawl: true }, routes);
  expect((await p.run()).stderr).toMatch(/ 2 pages found\n.*\n2 scenes captured/s);
  expect(pages(p)).toEqual(["a", "index"]);
});
