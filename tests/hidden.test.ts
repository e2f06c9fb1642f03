import { existsSync, readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { fingerprintIn } from "./support/fingerprint.ts";
import { project } from "./support/project.ts";
import { html } from "./support/servers.ts";

/** Each hides a word from the eye, and leaves it in the page. */
const over = (style) => (word) => `<p>${word}<span style="position:absolute;inset:0;${style}"></span></p>`;
const styled = (style) => (word) => `<p style="${style}">${word}</p>`;
const MEANS = [
  (word) => `<p class=bar>${word}</p>`,
  (word) => `<p><span style="display:inline-block;width:0;overflow:hidden">${word}</span></p>`,
  (word) => `<p><input value=${word} style="color:white;border:0"></p>`,
  (word) => `<p><svg height=16><text y=12 fill=white>${word}</text></svg></p>`,
  ...[
    "background:#333",
    "background:#333;pointer-events:none",
    "background:repeating-linear-gradient(90deg,#000 0 3px,#fff 0 6px);pointer-events:none",
    "backdrop-filter:blur(8px)",
    "border:12px solid",
    "box-shadow:inset 0 0 0 30px",
  ].map(over),
  ...[
    "color:transparent",
    "color:#fff",
    "color:#000;background:#000",
    "color:transparent;text-shadow:0 0 9px #000",
    "-webkit-text-fill-color:#fff",
    "opacity:0.01",
    "filter:blur(8px)",
    "filter:brightness(0);background:#fff",
    "font-size:1px",
    "clip-path:inset(50%)",
    "transform:scaleY(0.02)",
    "mask:linear-gradient(#0000,#0000)",
    "text-decoration:line-through 22px",
  ].map(styled),
];

test("no fingerprint or SVG holds a word that its picture hides", async () => {
  const words = fc.sample(fc.stringMatching(/^[b-z]{12}$/), { seed: 7, numRuns: MEANS.length, unbiased: true });
  const page = html(`<style>body { background: #fff; columns: 2 } p { position: relative; margin: 8px 0 }
    .bar::after { content: ""; position: absolute; inset: 0; background: #333 }</style>
    <p>Visible</p>${MEANS.map((hide, index) => hide(words[index])).join("")}`);
  const scene = { type: "file", path: "a.html", viewport: { width: 400, height: 400 }, formats: ["png", "svg"] };
  const p = project({ scenes: [scene] }, { "a.html": page });
  await p.capture();
  const held = { png: fingerprintIn(p.bytes("a.png")), svg: fingerprintIn(p.bytes("a.svg")), markup: p.text("a.svg") };
  expect(held.png).toContain("Visible");
  const leaks = Object.entries(held).flatMap(([where, text]) =>
    words.flatMap((word, index) => (text.includes(word) ? [`${where}: ${MEANS[index]("")}`] : [])),
  );
  expect(leaks).toEqual([]);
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
