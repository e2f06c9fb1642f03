import { execFileSync } from "node:child_process";
import { cpSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import puppeteer from "puppeteer-core";
import { expect, onTestFinished, test } from "vitest";
import { openPage } from "../tests/support/browser.ts";
import { busyCores } from "../tests/support/load.ts";
import { practise } from "../tests/support/player.ts";
import { project, ROOT } from "../tests/support/project.ts";
import { freePort } from "../tests/support/servers.ts";
import { chaptersIn, cuesOf, soundOf } from "../tests/support/sound.ts";
import { FLEET_ENV } from "./fleet.ts";
import { keepPictures } from "./keep.ts";

const FRAME_MS = 1000 / 15;

async function firefoxPage(path) {
  const executablePath = execFileSync("sh", ["-c", "command -v firefox"], { encoding: "utf8" }).trim();
  const browser = await puppeteer.launch({ browser: "firefox", executablePath });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.goto(pathToFileURL(path).href);
  return page;
}

test("the gallery's tutorial is current", async () => {
  const { status, stderr } = await project().run(["check", "-c", join(ROOT, "examples/together/tutorial.toml")]);
  expect(status, stderr).toBe(0);
});

test("makes a tutorial of a terminal and Django's admin in two languages, and keeps it true", async () => {
  const p = project();
  cpSync(join(import.meta.dirname, "manual"), p.dir, { recursive: true });
  cpSync(join(import.meta.dirname, "tutorial"), p.path("tutorial"), { recursive: true });
  const edit = (name, from, to) => p.write(name, readFileSync(p.path(name), "utf8").replace(from, to));
  edit("teasr.toml", "port = 8000", `port = ${await freePort()}`);
  edit("teasr.toml", "scenes/*.toml", "tutorial/scenes.toml");
  const options = { env: { ...FLEET_ENV, XDG_CACHE_HOME: join(p.home, "cache") } };
  expect((await p.capture([], options)).warnings).toEqual([]);
  keepPictures(p, "tutorial");

  for (const [lang, last] of [
    ["en", "Click **Save**"],
    ["de", "Klicken Sie auf **Sichern**"],
  ]) {
    const [cues, sound] = [cuesOf(p.out(`${lang}/dock.vtt`)), soundOf(p.out(`${lang}/dock.mp4`))];
    const delays = cues.map(({ at }) => Math.round(sound.onset(at - 200) - at));
    console.log(`${lang}: lines start ${delays.join(", ")} ms after their captions`);
    expect(delays.map((delay) => Math.abs(delay) < FRAME_MS)).toEqual([true, true, true, true]);
    expect(chaptersIn(p.out(`${lang}/dock.mp4`)).map(([, at]) => at)).toEqual([0, cues[1].at]);
    expect(p.text(`${lang}/dock.md`)).toContain(`6.  ${last}`);
  }

  const times = [];
  for (const open of [openPage, firefoxPage]) {
    const page = await open(p.out("de/dock.html"));
    const stops = await practise(page, ({ spot, current }) =>
      spot && current % 2 ? page.mouse.click(spot.x, spot.y) : page.keyboard.press("Enter"),
    );
    expect(stops.at(-1)).toMatchObject({ current: "6", prompt: "Klicken Sie auf Sichern" });
    times.push(stops.map(({ time }) => time));
  }
  expect(times[1]).toEqual(times[0]);

  busyCores(2);
  const files = p.outputs().filter((name) => name.includes("."));
  const written = async () => {
    const before = files.map((name) => statSync(p.out(name)).mtimeMs);
    await p.capture([], options);
    return files.filter((name, index) => statSync(p.out(name)).mtimeMs !== before[index]);
  };
  expect(await written()).toEqual([]);

  p.write(
    "locale/de/LC_MESSAGES/django.po",
    `${readFileSync(p.path("locale/de/LC_MESSAGES/django.po"))}\nmsgid "Save"\nmsgstr "Ablegen"\n`,
  );
  const { scenes } = JSON.parse((await p.run(["check", "--format", "json"], options)).stdout);
  expect(scenes.map(({ error }) => error)).toEqual([
    null,
    expect.stringMatching(/dock.mp4 is stale, dock.md is stale, .*dock.html is stale.*-Sichern.*\+Ablegen/s),
  ]);
  expect((await written()).filter((name) => !/\.(vtt|srt)$/.test(name))).toEqual(
    ["-steps/04.png", "-steps/05.png", "-steps/06.png", ".html", ".md", ".mp4"].map((name) => `de/dock${name}`),
  );
});
