import { expect, test } from "vitest";
import { fromToml, mistakesOf } from "../packages/config/test/support.ts";
import { film, still } from "./support/decode.ts";
import { project } from "./support/project.ts";
import { freePort, html } from "./support/servers.ts";
import { click, run, snapshot, type, wait, waitFor } from "./support/steps.ts";

const [RED, LIME, BLUE] = ["#ff0000", "#00ff00", "#0000ff"];
const at = (part, ...steps) => steps.map((step) => ({ ...step, in: part }));

// The page takes the colour that `tint` sends, by an event stream. A click on it makes the server print a blue cell.
// Until then its timer is slow, so that its clock falls behind the terminal's, as on a busy machine.
const PAGE = html(`<button onclick="fetch('/hail')">Hail</button><p id=p></p><script>
  new EventSource("/events").onmessage = ({ data }) => p.textContent = document.documentElement.style.background = data;
  setInterval(() => { const slow = new XMLHttpRequest(); slow.open("GET", "/slow", false); if (p.textContent === "white") slow.send() }, 300)</script>`);
const SERVER = `let watcher; require("http").createServer((request, response) => {
    if (request.url === "/events") return (watcher = response.writeHead(200, { "content-type": "text/event-stream" })).write("data: white\\n\\n");
    if (request.url === "/slow") return setTimeout(() => response.end(), 700);
    if (request.url === "/hail") console.log("\\x1b[48;2;0;0;255m  \\x1b[m");
    if (request.url.startsWith("/tint/")) watcher.write("data: " + request.url.slice(6) + "\\n\\n");
    response.setHeader("content-type", "text/html").end(${JSON.stringify(PAGE)});
  }).listen(process.env.PORT, "127.0.0.1", () => console.log("Listening"))`;
const TINT = `setTimeout(() => { console.log("\\x1b[48;2;255;0;0m  \\x1b[m");
  fetch("http://127.0.0.1:" + process.env.PORT + "/tint/" + process.env.TINT) }, 900)`;

test("plays terminals and a page on one clock, from a server's start on, and checks them", async () => {
  const port = await freePort();
  const shell = { type: "terminal", cols: 30, rows: 4, formats: [], env: { PORT: String(port) } };
  const interactions = [
    ...at("server", type("node server.cjs\n", { speed: 0 }), waitFor({ text: "Listening" })),
    ...at("page", waitFor({ text: "white" })),
    ...at("shell", run("true", { hidden: true }), run("node tint.cjs")),
    ...at("page", waitFor({ text: "white", absent: true })),
    snapshot({ name: "tinted" }),
    wait(300),
    ...at("page", click("button")),
    wait(600),
  ];
  const reel = { type: "reel", name: "r", parts: ["server", "shell", "page"], together: true, layout: "column" };
  const p = project(
    {
      scenes: [
        { ...shell, name: "server" },
        { ...shell, name: "shell" },
        { type: "web", name: "page", url: `127.0.0.1:${port}`, viewport: { width: 280, height: 100 }, formats: [] },
        { ...reel, formats: ["gif", "png"], fps: 20, interactions },
      ],
    },
    { "server.cjs": SERVER, "tint.cjs": TINT },
  );
  const { warnings, scenes } = await p.capture([], { env: { TINT: "lime" } });
  expect([warnings, scenes.length, p.survivors()]).toEqual([[], 1, []]);
  const { frames, last, height } = await film(p.out("r.gif"));
  const [red, lime, blue] = [RED, LIME, BLUE].map((color) => frames.find((frame) => frame.has(color)).start);
  // The page turns when the command says so, and not at its Enter, 0.9 s before.
  expect(lime - red).toBeGreaterThan(-150);
  expect(blue - lime).toBeGreaterThan(400);
  expect([last.find(BLUE).top < last.find(RED).top, last.find(LIME).bottom]).toEqual([true, height]);
  const tinted = await still(p.out("r-tinted.png"));
  expect([tinted.has(LIME), tinted.has(BLUE)]).toEqual([true, false]);
  const { status, stderr } = await p.run(["check"], { env: { TINT: "lime" } });
  expect(status, stderr).toBe(0);
  expect((await p.run(["check"], { env: { TINT: "aqua" } })).stderr).toMatch(/In the part "page".*-lime.*\+aqua/s);
});

test("masks in one part what another's rule names, and says which step failed", async () => {
  const shell = { type: "terminal", cols: 30, rows: 3, formats: [] };
  const reel = { type: "reel", parts: ["a", "b"], together: true };
  const p = project({
    scenes: [
      { ...shell, name: "a", redact: { literals: ["hunter22"] } },
      { ...shell, name: "b", interactions: [run("export WORD=hunter22")] },
      {
        ...reel,
        name: "masked",
        replace: [{ pattern: "echo", with: "say" }],
        interactions: [...at("b", run("echo $WORD", { speed: 0 }), waitFor({ text: "absent", timeout: 100 }))],
      },
    ],
  });
  const { error } = await p.attempt();
  expect(error).toMatch(/step 2 \(wait-for\) of scene "masked".*\$ echo \$WORD\n.*••••••••/s);
  expect(error).not.toContain("hunter22");
});

test.each([
  ['together = true\ninteractions = [{ type = "key", key = "a" }]', 'step 1 (key) needs "in"'],
  ['together = true\ninteractions = [{ type = "wait", in = "shel" }]', 'did you mean "shell"'],
  ['together = true\nlayout = "sequence"', "in no sequence"],
  ['interactions = [{ type = "wait", in = "shell" }]', '"in" is for the steps of a reel that has "together = true"'],
  ['interactions = [{ type = "annotate", text = "a" }]', "nothing of its own to annotate"],
])("refuses a reel with %s", async (keys, message) => {
  const scenes = `[[scenes]]\ntype = "terminal"\nname = "shell"\n[[scenes]]\ntype = "reel"\nparts = ["shell"]\n${keys}`;
  expect(await mistakesOf(fromToml(scenes))).toContain(message);
});
