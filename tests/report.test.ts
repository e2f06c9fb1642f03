import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { contrastOf } from "../packages/compositor/src/contrast.ts";
import { openPage } from "./support/browser.ts";
import { still } from "./support/decode.ts";
import { project, ROOT, until } from "./support/project.ts";
import { freePort, html } from "./support/servers.ts";
import { run, wait } from "./support/steps.ts";

const read = (p, name) => readFileSync(p.path(`report/${name}`), "utf8");

test("a failed check's report has the changed part of a long page, markup for all, and a comment that a workflow posts", async () => {
  const page = (color) =>
    html(
      `<style>@media (prefers-color-scheme: dark) { p { background: ${color} } }</style><div style=height:4000px></div><p style="margin:0 300px;height:40px"></p><div style=height:960px></div>`,
    );
  const scene = {
    type: "file",
    path: "a.html",
    full_page: true,
    color_scheme: ["light", "dark"],
    viewport: { width: 800, height: 600 },
  };
  const p = project({ scenes: [scene] }, { "a.html": page("#0000ff") });
  await p.capture();
  p.write("a.html", page("#00ff00"));
  expect((await p.run(["check", "--report", "report"])).status).toBe(1);

  const report = await openPage(p.path("report/index.html"));
  const view = async (index) => still(await report.locator(".changed img").nth(index).screenshot());
  expect([(await view(0)).find("#0000ff", 12).count, (await view(1)).find("#00ff00", 12).count]).toEqual([
    expect.closeTo(8000, -3.5),
    expect.closeTo(8000, -3.5),
  ]);
  expect((await report.locator(".unchanged img").boundingBox()).width).toBeGreaterThan(400);
  expect(await report.locator("#snippet").textContent()).toMatch(
    /^<picture>.*a-dark\.png.*a-light\.png.*<\/picture>$/s,
  );
  for (const [colorScheme, ground] of [
    ["light", "#ffffff"],
    ["dark", "#121212"],
  ]) {
    await report.emulateMedia({ colorScheme });
    const color = await report
      .locator("figcaption")
      .first()
      .evaluate((own) => getComputedStyle(own).color);
    expect(contrastOf(`#${Buffer.from(color.match(/\d+/g).map(Number)).toString("hex")}`, ground)).toBeGreaterThan(4.5);
  }

  // The workflow's own script, against a repository on disk and a stand-in for gh.
  const { run: script } = parse(readFileSync(`${ROOT}/examples/workflows/comment.yml`, "utf8")).jobs.check.steps.at(-1);
  p.write(
    "bin/gh",
    '#!/bin/sh\nfor last; do :; done\ncase "$last" in body=@*) cp "$(echo "$last" | cut -c7-)" posted.md;; esac',
  );
  const env = {
    ...process.env,
    PATH: `${p.path("bin")}:${process.env.PATH}`,
    NUMBER: "7",
    OUTCOME: "failure",
    REPORT: p.path("report"),
    RUNNER_TEMP: p.temp,
    GITHUB_SERVER_URL: "https://example.com",
    GITHUB_REPOSITORY: "a/b",
  };
  const shell = (line) => execFileSync("bash", ["-ec", line], { cwd: p.dir, env, stdio: "pipe" });
  shell(`git init -q && git init -q --bare ../remote && git remote add origin ../remote\n${script}`);
  const posted = readFileSync(p.path("posted.md"), "utf8");
  expect(posted).toMatch(
    /^<!-- teasr report -->\n### teasr: 1 of 2 scenes are current\n\n\*\*a-dark.png\*\* is stale\n\n\| Before \| After \|/,
  );
  const linked = Array.from(posted.matchAll(/https:\/\/example.com\/a\/b\/raw\/(\w+)\/([^"]+)/g), ([, commit, path]) =>
    still(shell(`git -C ../remote show ${commit}:${path}`)),
  );
  expect((await Promise.all(linked)).map((one) => [one.size, one.has("#0000ff"), one.has("#00ff00")])).toEqual([
    [[560, 320], true, false],
    [[560, 320], false, true],
  ]);

  for (const [config, said] of [
    [
      {
        server: { command: "echo No database; exit 3", url: `http://127.0.0.1:${await freePort()}` },
        scenes: [{ type: "web" }],
      },
      "No database",
    ],
    ["fsp = 3", "did you mean"],
  ]) {
    p.write("teasr.toml", config);
    await p.run(["check", "--report", "report"]);
    for (const name of ["index.html", "summary.md", "comment.md"])
      expect(read(p, name)).toMatch(new RegExp(`the run has failed.*${said}`, "s"));
    expect(existsSync(p.path("report/comment-pictures"))).toBe(false);
  }
});

test("plays a film's before and after in step, though one is longer", async () => {
  const config = (pause) => ({
    scenes: [
      {
        type: "terminal",
        cols: 20,
        rows: 3,
        formats: ["gif", "webm"],
        outro_hold_ms: 200,
        interactions: [run("true"), wait(pause)],
      },
    ],
  });
  const p = project(config(300));
  await p.capture();
  p.write("teasr.toml", config(900));
  await p.capture(["--report", "report"]);
  const report = await openPage(p.path("report/index.html"));
  const starts = await report.evaluate(async () => {
    const [row, batches] = [document.querySelector("[data-length]:has(img)"), []];
    await new Promise((done) =>
      new MutationObserver((changes) => batches.push(changes.length) > 1 && done()).observe(row, {
        subtree: true,
        childList: true,
      }),
    );
    return batches;
  });
  expect(starts).toEqual([2, 2]);

  const states = () =>
    report.locator("video").evaluateAll((all) => all.map(({ paused, currentTime }) => [paused, currentTime]));
  await report
    .locator("video")
    .first()
    .evaluate((video) => void Object.assign(video, { currentTime: 0.4 }));
  await until(states).toEqual([
    [true, 0.4],
    [true, 0.4],
  ]);
  const events = await report.evaluate(async () => {
    const [videos, heard] = [[...document.querySelectorAll("video")], []];
    await new Promise((done) => {
      for (const [index, video] of videos.entries())
        for (const type of ["play", "ended"])
          video.addEventListener(type, () => heard.push(`${type} ${index}`) === 6 && done());
      videos[0].play();
    });
    return heard.slice(0, 6).map((one) => one.split(" ")[0]);
  });
  expect(events).toEqual(["play", "play", "ended", "ended", "play", "play"]);
});
