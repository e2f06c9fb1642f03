import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { expect, test } from "vitest";
import { fingerprintIn } from "./support/fingerprint.ts";
import { HIDING_STYLE, MEANS, seededWords } from "./support/hiding.ts";
import { eventsOf } from "./support/local.ts";
import { project, until } from "./support/project.ts";
import { html } from "./support/servers.ts";
import { waitFor } from "./support/steps.ts";
import { web } from "./support/web.ts";

/** All the text of a file, with its fingerprint unpacked and with that of each file that it embeds. */
function decoded(bytes) {
  const text = bytes.toString("latin1");
  const embedded = Array.from(text.matchAll(/base64,([\w+/]+)/g), ([, data]) => decoded(Buffer.from(data, "base64")));
  return [text, text.includes("teasr-fingerprint:") ? fingerprintIn(bytes) : "", ...embedded].join("\n");
}

test("nothing that teasr writes or serves holds a word that the picture hides", async () => {
  const words = seededWords(MEANS.length + 5, 7).map((word) => `Tide${word}`);
  const [literal, selected, inSentence, inRegion, inField] = words.slice(MEANS.length);
  let title = "Tide tables";
  const page = () =>
    html(`${HIDING_STYLE}<main style="columns:3;padding-top:40px"><p>${title}</p>${MEANS.map((hide, at) => hide(words[at])).join("")}
      <p id=a></p><p id=b class=private></p><p id=c class=private></p></main>
      <div style="position:absolute;top:0"><span id=d></span> <input id=e></div>
      <script>fetch("/me").then((answer) => answer.json()).then((me) => {
        a.append(me[0]); b.append(me[1]); c.append("Signed in as " + me[2]); d.append("To " + me[3]); e.value = me[4] })</script>`);
  const scene = {
    viewport: { width: 600, height: 400 },
    har: "api.har",
    redact: { literals: [literal], selectors: [".private"], regions: [{ x: 0, y: 0, width: 600, height: 30 }] },
  };
  const p = await web(
    (_, response) => response.writeHead(200, { "content-type": "text/html" }).end(page()),
    [
      { ...scene, formats: ["png", "svg", "gif"] },
      { ...scene, name: "lost", har: undefined, interactions: [waitFor({ text: "Tidequartermaster", timeout: 50 })] },
    ],
    { "/me": JSON.stringify([literal, selected, inSentence, inRegion, inField]) },
  );
  p.write("teasr.toml", `output = { history = 1 }\n${readFileSync(p.path("teasr.toml"), "utf8")}`);
  const env = { XDG_CACHE_HOME: p.path("cache") };
  await p.capture(["--scene", "w"], { env });
  title = "Tide charts";
  const { stdout, stderr, scenes } = await p.attempt(["--report", "report", "--verbose"], { env });
  title = "Tide clocks";
  const preview = p.start(["preview"], { env });
  await until(() => preview.result.stdout).toContain("\n");
  const events = await eventsOf(preview.result.stdout.trim());
  await until(events, 90_000).toMatch(/^(?=.*\+Tide clocks)(?=.*The nearest)/s);

  const files = readdirSync(p.dir, { recursive: true }).filter(
    (name) => name !== "teasr.toml" && !name.startsWith("cache/teasr/code") && statSync(p.path(name)).isFile(),
  );
  const held = Object.fromEntries(files.map((name) => [name, decoded(readFileSync(p.path(name)))]));
  Object.assign(held, { stdout, stderr, events: events() });
  expect(Object.keys(held)).toEqual(
    expect.arrayContaining([
      "api.har",
      "report/index.html",
      expect.stringMatching(/takes\/\w+\/\w{20}/),
      expect.stringMatching(/history\/w.*png/),
    ]),
  );
  for (const text of [held["teasr-output/w.png"], held["report/index.html"], scenes[1].error])
    expect(text).toContain("Tide charts");
  const leaks = Object.entries(held).flatMap(([where, text]) =>
    words.flatMap((word, at) => {
      // A kept take is private, and needs what the page itself hides in order to make a fingerprint.
      const isAllowed = where.startsWith("cache/teasr/takes") && at < MEANS.length;
      return text.includes(word) && !isAllowed ? [`${where}: ${MEANS[at]?.("") ?? at - MEANS.length}`] : [];
    }),
  );
  expect(leaks).toEqual([]);
});

test("writes no HAR file if it cannot be masked", async () => {
  const page = `<script>fetch("/data")</script>`;
  const p = await web(page, { har: "api.har", redact: { custom: ["(a+)+b"] } }, { "/data": "a".repeat(60) });
  expect([(await p.attempt()).error, existsSync(p.path("api.har"))]).toEqual([expect.stringMatching(/2 s/), false]);
});

test("once a secret is redacted, its old file is in no report and no history", async () => {
  const token = "tok-0123456789abcdef";
  const config = (more) => ({
    output: { history: 3 },
    scenes: [{ type: "terminal", name: "t", command: "cat note", cols: 40, rows: 3, formats: ["png", "txt"], ...more }],
  });
  const p = project(config(), { note: `one ${token}` });
  await p.capture();
  p.write("note", `two ${token}`);
  await p.capture();
  expect(readdirSync(p.out(".history"))).toHaveLength(2);
  const old = p.bytes("t.png").toString("base64").slice(0, 400);

  p.write("teasr.toml", config({ redact: { custom: ["tok-\\w+"] } }));
  const { warnings, stdout, stderr } = await p.capture(["--report", "report"]);
  const report = ["index.html", "summary.md"].map((name) => readFileSync(p.path(`report/${name}`), "utf8")).join();
  expect(report + stdout + stderr).not.toContain(token.slice(4));
  expect([report.includes(old), report.includes("Before"), report.includes("is left out")]).toEqual([
    false,
    false,
    true,
  ]);
  expect([readdirSync(p.out(".history")), warnings[0]]).toEqual([[], expect.stringContaining("removed from .history")]);
});

test("a report replaces no file that is not a report", async () => {
  const p = project({ scenes: [{ type: "terminal", command: "touch ran" }] }, { "index.html": "<p>Mine" });
  const { status, stderr } = await p.run(["check", "--report", "."]);
  expect([status === 0, readFileSync(p.path("index.html"), "utf8"), existsSync(p.path("ran"))]).toEqual([
    false,
    "<p>Mine",
    false,
  ]);
  expect(stderr).toContain("is not a report of teasr's");
});
