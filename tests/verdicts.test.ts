import { execFileSync } from "node:child_process";
import { copyFileSync, existsSync, readFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import sharp from "sharp";
import { expect, test } from "vitest";
import { still } from "./support/decode.ts";
import { fingerprintIn } from "./support/fingerprint.ts";
import { otherFonts } from "./support/fonts.ts";
import { busyCores } from "./support/load.ts";
import { project, ROOT, until } from "./support/project.ts";
import { html } from "./support/servers.ts";
import { click, key, line, run, snapshot, wait, waitFor } from "./support/steps.ts";
import { terminal } from "./support/terminal.ts";
import { swatch, web } from "./support/web.ts";

/** Each scene's error, or its notes where it is current. */
async function check(p, options = {}, args = []) {
  const { scenes } = JSON.parse((await p.run(["check", "--format", "json", ...args], options)).stdout);
  return Object.fromEntries(scenes.map(({ name, error, notes }) => [name, error ?? notes]));
}
const stale = (pattern = /./) => expect.stringMatching(new RegExp(`is stale.*${pattern.source}`, "s"));

/**
 * A project with a scene for each edit of `page`, whose files all show the page before any edit. One capture serves
 * them all, since the scenes differ only in `name` and `auth`, which are no part of a fingerprint.
 */
async function edited(page, edits, scene, routes = {}) {
  const names = Object.keys(edits);
  let isEdited = false;
  const serve = ({ headers }, response) => {
    const own = isEdited ? edits[headers["x-edit"].replace("edit-", "")] : {};
    const text = Object.entries(own).reduce((all, [from, to]) => all.replace(from, to), page);
    response.writeHead(200, { "content-type": "text/html" }).end(html(text));
  };
  const scenes = names.map((name) => ({ name, auth: { headers: { "x-edit": `edit-${name}` } }, ...scene }));
  const p = await web(serve, scenes, routes);
  await p.capture(["--scene", names[0]]);
  const [file] = p.outputs();
  for (const name of names.slice(1)) copyFileSync(p.out(file), p.out(file.replace(names[0], name)));
  isEdited = true;
  return p;
}

test("finds a first frame, a dialog, an easing and one shade, but no pixels while text slides", async () => {
  const page = `<button id=a onclick="d.showModal(); o.textContent = 'Asking'">Ask</button><p id=o>Hello world</p>
    <div id=b style="width:40px;height:40px;background:blue;transition:translate 200ms ease">Box</div>
    <canvas id=c height=1></canvas><script>const edge = (fillStyle) => Object.assign(c.getContext("2d"), { fillStyle }).fillRect(0, 0, 99, 1);
    b.ontransitionrun = () => edge("#404040"); b.ontransitionend = () => { edge("#505050"); setTimeout(edge, 200, "white") }</script>
    <dialog id=d>Delete project? <button onclick="d.close(); b.style.translate = '99px'">OK</button></dialog>`;
  const edits = {
    text: { world: "moon", project: "everything" },
    easing: { "ms ease": "ms linear" },
    // The same line, for the same time, is one shade lighter: while the box slides, and once it has stopped.
    sliding: { "#404040": "#414141" },
    stopped: { "#505050": "#515151" },
  };
  const p = await edited(page, edits, {
    formats: "gif",
    fps: 10,
    interactions: [wait(500), click("#a"), wait(500), click("dialog button"), wait(700)],
  });
  expect(await check(p, {}, ["--report", "report"])).toEqual({
    text: stale(
      /At 0\.0 s, in step 1 \(wait\): the text has changed.*-Hello world.*\+Hello moon.*\+Delete everything\?/,
    ),
    easing: stale(/in step [45] /),
    sliding: [],
    stopped: stale(/in step [45] /),
  });

  // The report marks the one word, at the moment when it shows.
  const section = readFileSync(p.path("report/index.html"), "utf8").split("<section>")[1];
  expect(section).toContain("Before, at 0.4 s");
  const marked = Buffer.from(/Difference<\/figcaption><div><img src="[^,]*,([^"]*)/.exec(section)[1], "base64");
  p.write("marked.png", await sharp(marked).png().toBuffer());
  const { left, right, top, bottom } = (await still(p.path("marked.png"))).find("#e02020", 70);
  expect([left > 25, right < 110, bottom - top < 25]).toEqual([true, true, true]);
});

test("passes other fonts, and still finds a colour, a spacing, an image or a canvas", async () => {
  const page = `<body style="font:16px system-ui"><main style="max-width:30ch;padding:8px;color:#123456"><h3>Ships in port</h3>
    <img src=a.png><canvas id=c width=80 height=40></canvas><i id=u style="position:absolute;height:2px;background:red"></i>
    <p>${"Twelve sailors like it well enough. ".repeat(12)}</p></main>
    <script>c.getContext("2d").fillRect(5, 5, 30, 20); u.style.width = document.querySelector("main").offsetWidth + "px"</script>`;
  const edits = {
    same: { "<h3>": "<h3 class=renamed>" },
    // A line keeps six bits of its style, so one colour in 64 is stale with no "~".
    colour: { "#123456": "#804020" },
    spacing: { "padding:8px": "padding:12px" },
    image: { "a.png": "b.png" },
    canvas: { "30, 20": "34, 20" },
  };
  const image = (color) => async (_, response) => response.end(await swatch(color));
  const p = await edited(page, edits, {}, { "/a.png": image("red"), "/b.png": image("blue") });
  expect(await check(p, otherFonts(p))).toEqual({
    same: [expect.stringMatching(/other fonts.*without pixels/)],
    colour: stale(/The look at the lines marked ~.*~Ships in port/),
    spacing: stale(),
    image: stale(),
    canvas: stale(),
  });
});

test("with other fonts, finds generated text, a control's parts, a cell's span, a font's file and a video's picture", async () => {
  const page = `<style>@font-face { font-family: Own; src: url(/mono.woff2) } h4 { margin: 0; font-family: Own }
    h4::before { counter-increment: part 2; content: counter(part) } ul li::marker { content: "a " } p::first-letter { color: red }
    input { appearance: none } ::-webkit-slider-thumb { appearance: none; width: 9px; height: 9px; background: teal }</style>
    <body style="display:flex;gap:9px;align-items:start"><h4>Tides</h4><ol start=3><li>Ebb</ol><ul><li>Flow</ul><p>Neap</p><input type=range>
    <table border=1><tr><td colspan=2>A<tr><td>B<td>C</table><video src=/red.webm width=80 height=80></video>
    <nav style="width:20px;overflow:hidden"><hr style="width:60px;border:9px dotted"></nav><script>document.querySelector("nav").scrollLeft = 0</script>
    <aside style="font-size:30px"> <svg width=9 height=9 style="background:navy"></svg> </aside>`;
  const edits = {
    same: {},
    start: { "start=3": "start=4" },
    counter: { "part 2": "part 5" },
    marker: { '"a "': '"b "' },
    letter: { "color: red": "color: blue" },
    thumb: { teal: "gold" },
    span: { "colspan=2": "colspan=1" },
    font: { "/mono.woff2": "/serif-400.woff2" },
    scroll: { "scrollLeft = 0": "scrollLeft = 10" },
    icon: { "font-size:30px": "font-size:7px" },
    video: { "red.webm": "blue.webm" },
  };
  const file = ({ url }, response) => {
    const clip = ["-v", "error", "-f", "lavfi", "-i", `color=${url.slice(1, -5)}:s=64x64:d=1:r=2`, "-f", "webm", "-"];
    if (url.endsWith(".webm")) response.setHeader("content-type", "video/webm").end(execFileSync("ffmpeg", clip));
    else response.end(url.endsWith(".woff2") ? readFileSync(`${ROOT}/dist/assets/fonts${url}`) : "");
  };
  const p = await edited(page, edits, { viewport: { width: 900, height: 200 } }, { "*": file });
  expect(await check(p, otherFonts(p))).toEqual({
    ...Object.fromEntries(Object.keys(edits).map((name) => [name, stale()])),
    same: [expect.stringContaining("without pixels")],
  });
});

test("passes a stream at any pace, and holds the timing after it to account", async () => {
  const state = { pace: 60, delay: 200, pieces: "one |two |three |four |five |six |seven |END " };
  const page = (_, response) =>
    response.end(
      html(`<h1>Harbour</h1><p id=o></p><script>onkeydown = async ({ key }) => {
        if (key === "b") return setTimeout(() => o.append(" later"), ${state.delay});
        for await (const text of (await fetch("/stream")).body.pipeThrough(new TextDecoderStream())) o.append(text);
        document.querySelector("h1").remove() }</script>`),
    );
  const stream = async (_, response) => {
    response.writeHead(200, { "content-type": "text/event-stream" });
    for (const piece of state.pieces.split("|")) await setTimeout(state.pace, response.write(piece));
    response.end();
  };
  const interactions = [key("a"), waitFor({ text: "END" }), wait(600), key("b"), wait(600)];
  const p = await web(page, { formats: ["gif", "png"], fps: 10, interactions }, { "/stream": stream });
  await p.capture();
  // On a busy machine pieces run together, and the same words then stand a fraction of a pixel apart.
  Object.assign(state, { pace: 130, pieces: "one two three |four |five six seven |END " });
  expect(await check(p)).toEqual({ w: [] });
  state.delay = 400;
  expect(await check(p)).toEqual({ w: stale(/in step 5 /) });
});

test("passes a film that ends with a timer which a stream has set", async () => {
  let pace = 100;
  const page = html(`<p id=o></p><script>onkeydown = async () => {
    for await (const text of (await fetch("/stream")).body.pipeThrough(new TextDecoderStream())) {
      if (!o.textContent) setTimeout(() => {}, 950);
      o.append(text) } }</script>`);
  const stream = async (_, response) => {
    response.writeHead(200, { "content-type": "text/event-stream" }).write("Ahoy ");
    await setTimeout(pace).then(() => response.end("END"));
  };
  const interactions = [key("a"), waitFor({ text: "END" }), wait(100)];
  const p = await web(page, { formats: "gif", fps: 10, interactions }, { "/stream": stream });
  await p.capture();
  pace = 500;
  expect(await check(p)).toEqual({ w: [] });
});

test("passes a spinner at any pace, in a film and a still, and finds the label beside it", async () => {
  const program = `let turn = 0; process.stdin.setRawMode(true).on("data", () => process.exit());
    setInterval(() => process.stdout.write("\\r" + "⠋⠙⠹⠸⠼⠴⠦"[turn % 7] + " " + process.env.WORD + " " + turn++ + "%"), process.env.PACE)`;
  const interactions = [
    ...line("node a.js"),
    waitFor({ text: "%" }),
    wait(700),
    snapshot({ name: "mid" }),
    key("q"),
    wait(100),
  ];
  const p = terminal({ formats: ["gif", "png", "txt"], interactions }, { "a.js": program });
  await p.capture([], { env: { WORD: "Loading", PACE: "50" } });
  expect(await check(p, { env: { WORD: "Loading", PACE: "90" } })).toEqual({ t: [] });
  const { t } = await check(p, { env: { WORD: "Broken", PACE: "50" } });
  expect(t).toMatch(/t\.gif is stale.*-⋯ Loading ⋯%.*\+⋯ Broken ⋯%/s);
  expect(t).toContain("t-mid.png is stale");
});

test("passes a coloured spinner, and the mark that ends it at once, on a busy machine", async () => {
  const program = `let turn = 0;
    const timer = setInterval(() => {
      process.stdout.write("\\r\\x1b[36m" + "⠋⠙⠹⠸⠼⠴⠦"[turn++ % 7] + "\\x1b[m Working");
      if (turn === 10) { clearInterval(timer); console.log("\\r✔ Built  ") } }, 80)`;
  const p = terminal({ formats: "gif", command: "node a.js" }, { "a.js": program });
  await p.capture();
  busyCores(4);
  expect(await check(p)).toEqual({ t: [] });
});

test("films a short spinner even when teasr gets only a part of a core", async () => {
  const program = `fs.writeFileSync("began", ""); let turn = 0; const timer = setInterval(() => {
    process.stdout.write("\\r" + "-+x"[turn++ % 3] + " Working");
    if (turn === 30) { clearInterval(timer); console.log("\\rBuilt    "); fs.rmSync("began") } }, 30)`;
  const p = terminal({ formats: "cast", interactions: [run('node -e "$(cat a.js)"')] }, { "a.js": program });
  const { child, done } = p.start(["showme"]);
  const ranMs = () => Number.parseInt(readFileSync(`/proc/${child.pid}/schedstat`, "utf8"), 10) / 1e6;
  await until(() => existsSync(p.path("began"))).toBe(true);
  while (existsSync(p.path("began"))) {
    child.kill("SIGSTOP");
    await setTimeout(30);
    const from = ranMs();
    child.kill("SIGCONT");
    // On a busy machine, it may get no core at all in 2 ms of real time.
    for (const end = Date.now() + 30; ranMs() - from < 2 && Date.now() < end; ) await setTimeout(1);
  }
  expect((await done).status).toBe(0);
  expect(p.text("t.cast").match(/Working/g)?.length).toBeGreaterThan(2);
});

test("names the line that ignores a duration", async () => {
  const p = terminal({ formats: ["gif", "png", "txt"], command: 'echo "2 passed in $MS"ms' });
  await p.capture([], { env: { MS: "8" } });
  expect(await check(p, { env: { MS: "24" } })).toEqual({
    t: stale(/t\.png is stale, t\.txt is stale.*\+2 passed in 24ms.*\n {2}ignore = \[\{ pattern = '.*ms/),
  });
});

test("ignores a page's times, patterns and elements, and replaces its text in the picture", async () => {
  const page = `<p>Built at 9:05, as <b>run</b>-7 <span id=n>Sun</span> by Ada</p><p style="color:red">/home/<b>ada</b>/app is ready`;
  const ignore = ["times", { pattern: "run-\\d+" }, { selector: "#n" }];
  const edits = {
    ignored: { "9:05": "11:47", "-7": "-1234", Sun: "Rainy", "ada<": "runner/work<" },
    word: { Ada: "Bob" },
  };
  const p = await edited(page, edits, { ignore, replace: [{ pattern: "/home/\\S+/(app)", with: "~/$1" }] });
  expect(fingerprintIn(p.bytes("word.png"))).toContain("~/app is ready");
  expect((await still(p.out("word.png"))).find("#ff0000", 90).right).toBeLessThan(125);
  expect(await check(p)).toEqual({ ignored: [], word: stale(/\+.*by Bob/) });
});

test("replaces a long path in a terminal, as if the short one had been printed", async () => {
  const scene = { cols: 30, rows: 5, formats: ["png", "txt"], replace: [{ pattern: "/home/\\S+/app", with: "~/app" }] };
  const p = terminal(
    { ...scene, interactions: [run("sh a", { speed: 0 })] },
    { a: 'echo "in $DIR/src now"; echo "│ $DIR │"; echo done' },
  );
  const pixels = async (DIR) => {
    await p.capture(["--force"], { env: { DIR } });
    return sharp(p.out("t.png")).raw().toBuffer();
  };
  await pixels("/home/ada/app");
  expect(p.text("t.txt")).toBe("$ sh a\nin ~/app/src now\n│ ~/app         │\ndone\n$\n");
  p.write("a", 'echo "PATH           SIZE"; echo "$DIR  12"');
  await pixels("/home/ada/app");
  expect(p.text("t.txt")).toBe("$ sh a\nPATH           SIZE\n~/app          12\n$\n");
  p.write("a", 'echo "in $DIR/src now"; echo two; echo done');
  expect((await pixels("~/app")).equals(await pixels(`/home/runner/${"work/".repeat(12)}app`))).toBe(true);
});

test("passes a typed line that wraps in another shell", async () => {
  const p = terminal({
    cols: 20,
    formats: ["gif", "png", "txt"],
    interactions: [run("echo one two three four five six", { speed: 20 })],
  });
  await p.capture([], { env: { SHELL: "/bin/zsh" } });
  expect((await check(p)).t).toBeInstanceOf(Array);
});

test("keeps all that a picture shows in its fingerprint, and nothing that tells a masked or unseen secret", async () => {
  const page = (pin) =>
    html(
      `<p>Code pin${pin}</p><p id=s>${pin}</p><input type=password value=${pin}><p style="height:20px">${pin}</p><p style="margin-top:400px">${pin}`,
    );
  const style = "* { margin: 0 0 8px; font: 16px/20px monospace }";
  const redact = { custom: "pin\\d+", selectors: "#s", regions: [{ x: 0, y: 80, width: 300, height: 40 }] };
  const scenes = [
    { type: "file", path: "a.html", style, redact },
    { type: "file", path: "long.html", full_page: true },
  ];
  const p = project(
    { viewport: { width: 300, height: 200 }, scenes },
    { "a.html": page(1234), "long.html": '<p>Top<p style="margin-top:9000px">Footer' },
  );
  await p.capture();
  const first = fingerprintIn(p.bytes("a.png"));
  expect(first).toContain("Code •");
  p.write("a.html", page(8765));
  await p.capture(["--scene", "a", "--force"]);
  expect(fingerprintIn(p.bytes("a.png"))).toEqual(first);
  p.write("long.html", '<p>Top<p style="margin-top:9000px">Changed');
  expect(await check(p, otherFonts(p))).toEqual({ a: expect.any(Array), long: stale(/-Footer.*\+Changed/) });
});

test("passes a program whose last line comes at once in one run, and with its exit after a pause in another", async () => {
  const program = `console.log("Start"); setTimeout(() => console.log("End"), process.env.MS)`;
  const p = terminal({ formats: "gif", interactions: [run("node a.js"), wait(500)] }, { "a.js": program });
  await p.capture([], { env: { MS: "0" } });
  for (const MS of ["270", "300", "400"]) expect(await check(p, { env: { MS } }), MS).toEqual({ t: [] });
});
