import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { film, still } from "./support/decode.ts";
import { fingerprintIn } from "./support/fingerprint.ts";
import { project } from "./support/project.ts";
import { html, serve } from "./support/servers.ts";
import { click, run, type, wait } from "./support/steps.ts";
import { swatch } from "./support/web.ts";

const SECRET = "marlinspike-4471";
const redact = { literals: [SECRET] };
/** The secret is the only red thing on these pages. */
const showsRed = (picture) => picture.has("#ff0000", 110);

/** Each puts the secret on a page in another way. `a` and `b` are its two parts, and `id` is the element's own. */
const PLACES = [
  (a, b) => `<b>${a}</b><i>${b}</i>`,
  (a, b) => `<span style="display:inline-flex;gap:4px"><span>${a}</span> <span>${b}</span></span>`,
  (a, b) => `<table><td>${a}<td>${b}</table>`,
  (a, b) => `${a}&shy;${b} ${a}&#8203;${b} ${a}<wbr>${b}`,
  (a, b) => `<img alt="${a}${b}" src="data:,">`,
  (a, b) => `<span><template shadowrootmode=closed>${a}<b>${b}</b></template></span>`,
  (a, b) => `<span><template shadowrootmode=closed><input style="color:red" value="${a}${b}"></template></span>`,
  (a, b) => `<span><template shadowrootmode=open>${a}<slot></slot></template>${b}</span>`,
  (a, b, id) =>
    `<style>#${id}::after { content: attr(title); position: absolute; left: 90px }</style><span id=${id} title="${a}${b}"></span>`,
  (a, b, id) => `<style>#${id}::before { content: "${a}" }</style><span id=${id}>${b}</span>`,
  (a, b) => `<li style="list-style:inside '${a}${b}'">`,
  (a, b) => `<input style="color:red" value="${a}${b}"> <textarea style="color:red" rows=1>${a}${b}</textarea>`,
  (a, b, id) =>
    `<style>#${id}::placeholder { color: red }</style><input id=${id} type=password placeholder="${a}${b}">`,
  (a, b) =>
    `<select style="color:red"><option>${a}${b}</select> <input type=button style="color:red" value="${a}${b}">`,
  (a, b) => `<svg height=24><text y=18 fill=red>${a}<tspan>${b}</tspan></text></svg>`,
  (a, b, id) =>
    `<svg height=24><defs><text id=${id} y=18 fill=red>${a}${b}</text></defs><use href="#${id}" x=20 /></svg>`,
  (a, b, id) =>
    `<canvas id=${id} height=24></canvas><script>with (${id}.getContext("2d")) { fillStyle = "red"; font = "bold 16px sans-serif"; fillText("${a}${b}", 0, 18) }</script>`,
  (a, b) =>
    `<iframe height=40 style="border:6px solid gray" srcdoc="<style>p::after{content:'${a}${b}'}</style><p style='color:red;margin:0'>"></iframe>`,
  (a, b) => `<span style="color:black;text-shadow:170px 0 red">${a}${b}</span>`,
  (a, b) => `${(a + b).toUpperCase()} ${a}${encodeURIComponent(b).replace("-", "%2D")}`,
];
const STYLES = ["", "rotate:2deg", "zoom:1.2", "margin-left:60px", "letter-spacing:2px", "translate:30px 0"];

test("covers a secret wherever a page paints it", async () => {
  const choices = fc.sample(fc.tuple(fc.integer({ min: 1, max: SECRET.length - 1 }), fc.constantFrom(...STYLES)), {
    seed: 4471,
    numRuns: 2 * PLACES.length,
  });
  const boxes = choices.map(([cut, style], index) => {
    const place = PLACES[index % PLACES.length](SECRET.slice(0, cut), SECRET.slice(cut), `e${index}`);
    return `<div style="height:60px;position:relative;${style}"><u style="color:black">Key</u> ${place}</div>`;
  });
  const scene = { type: "file", path: "a.html", full_page: true, viewport: { width: 800, height: 400 } };
  const scenes = [
    { ...scene, name: "bare" },
    { ...scene, name: "whole", redact },
    {
      ...scene,
      name: "sharp",
      scale: 2,
      full_page: false,
      viewport: { width: 800, height: 1500 },
      redact,
      interactions: [{ type: "scroll", y: 700, duration: 0 }],
    },
  ];
  const p = project(
    { scenes },
    { "a.html": html(`<body style="font:bold 16px sans-serif;color:red">${boxes.join("")}`) },
  );
  await p.capture();
  expect((await still(p.out("bare.png"))).find("#ff0000", 110).count).toBeGreaterThan(boxes.length * 100);
  for (const name of ["whole.png", "sharp.png"]) {
    const picture = await still(p.out(name));
    expect([picture.find("#ff0000", 110), picture.has("#000000")], name).toMatchObject([{ count: 0 }, true]);
    expect(fingerprintIn(p.bytes(name))).not.toMatch(/marlin|4471/i);
  }
});

test("shows no secret while a view transition fades the old page, and warns of what it cannot read", async () => {
  const page = `<button onclick="document.startViewTransition(() => key.remove())">Done</button><p id=key style="font:bold 28px sans-serif;color:red">${SECRET}`;
  const scene = { type: "file", path: "a.html", formats: "gif", interactions: [click("button"), wait(300)] };
  const scenes = [
    { ...scene, name: "text", redact },
    { ...scene, name: "element", redact: { selectors: "#key" } },
    { type: "file", path: "b.html", redact },
  ];
  const p = project(
    { viewport: { width: 400, height: 120 }, scenes },
    { "a.html": html(page), "b.html": html("<img src=a.png width=200 height=50>"), "a.png": await swatch("blue") },
  );
  expect((await p.capture()).warnings).toEqual([expect.stringMatching(/<img> cannot be read, and so is not redacted/)]);
  for (const name of ["text.gif", "element.gif"])
    expect((await film(p.out(name))).frames.filter(showsRed), name).toEqual([]);
});

test("covers an address that wraps before other text or is typed into an editor, and keeps it out of a name", async () => {
  const site = await serve({
    "*": (_, response) =>
      response.writeHead(200, { "content-type": "text/html" }).end(`<body style="font:bold 16px monospace">
        <div style="color:red">ada.byron@exam</div><div style="color:red">ple.org</div><div>DATA_URL</div>
        <input style="opacity:0" autofocus oninput="line.textContent += this.value; this.value = ''">
        <p style="color:red">&gt;<span id=line></span></p><style>p { color: black !important } span { color: red }</style>`),
  });
  const p = project({
    redact: { patterns: "email" },
    viewport: { width: 400, height: 160 },
    scenes: [
      { type: "web", url: `${site.url}/u/ada@example.org`, formats: "gif", interactions: [type("grace@example.org")] },
    ],
  });
  await p.capture();
  expect(p.outputs()).toEqual(["u-redacted.gif"]);
  // The first three letters may show.
  const shown = (await film(p.out("u-redacted.gif"))).frames.map((frame) => frame.find("#ff0000", 110));
  expect(shown.filter(({ count, right, top }) => count > 0 && (right > 50 || top < 50))).toEqual([]);
});

test("masks title cards and a watermark, and writes a film again when a new rule hides them", async () => {
  const scene = {
    type: "terminal",
    name: "t",
    rows: 4,
    formats: ["svg", "cast"],
    command: "echo done",
    intro: { text: `Sign in with ${SECRET}` },
    outro: { file: "card.txt" },
    look: { watermark: { text: SECRET } },
  };
  const p = project({ scenes: [scene] }, { "card.txt": "marlin\x1b[31mspike-4471" });
  await p.capture();
  expect(p.text("t.cast")).toContain(SECRET);
  p.write("teasr.toml", { redact, scenes: [scene] });
  await p.capture();
  for (const name of ["t.svg", "t.cast"])
    expect([p.text(name).match(/marlin|spike/), p.text(name).includes("••••")]).toEqual([null, true]);
});

test("keeps a secret in a crawl's links out of names, logs, JSON and the report", async () => {
  const paths = [
    `/invite/${SECRET}`,
    `/Join/${SECRET.toUpperCase()}`,
    "/go?to=marlin%73pike%2D4471",
    "/mail/ada%40example.org",
    `/gone/${SECRET}`,
  ];
  const site = await serve({
    "*": ({ url }, response) =>
      response
        .writeHead(url.startsWith("/gone") ? 404 : 200, { "content-type": "text/html" })
        .end(paths.map((path) => `<a href="${path}">link</a>`).join(" ")),
  });
  const p = project({
    redact: { ...redact, patterns: "email" },
    viewport: { width: 200, height: 100 },
    scenes: [{ type: "web", url: site.url, crawl: true }],
  });
  const { stdout, stderr, scenes } = await p.attempt(["--report", "report", "--verbose"], {
    env: { XDG_CACHE_HOME: p.path("cache") },
  });
  const names = readdirSync(p.dir, { recursive: true }).filter((name) => name !== "teasr.toml");
  const texts = names
    .filter((name) => /\.(md|html)$/.test(name) && statSync(p.path(name)).isFile())
    .map((name) => readFileSync(join(p.dir, name), "utf8").replace(/base64,[^"]*/g, ""));
  expect([
    scenes.length,
    [stdout, stderr, ...names, ...texts].join("\n").match(/.*(marlin|pike|example\W+org).*/i)?.[0],
  ]).toEqual([7, undefined]);
  expect(p.outputs()).toContain("site/invite/redacted.png");
});

test("writes a film again for a new rule, though the secret shows only for a moment", async () => {
  const command = `printf 'marlin%s' spike-4471; sleep 0.4; printf '\\r\\033[Kdone'; sleep 0.2`;
  const scenes = [
    { type: "terminal", name: "t", rows: 4, formats: "cast", interactions: [run(command, { speed: 0 })] },
  ];
  const p = project({ scenes });
  await p.capture();
  expect(p.text("t.cast")).toContain(SECRET);
  p.write("teasr.toml", { redact, scenes });
  await p.capture();
  expect(p.text("t.cast")).not.toContain(SECRET);
});
