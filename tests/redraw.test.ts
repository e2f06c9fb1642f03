import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { project } from "./support/project.ts";
import { html, serve } from "./support/servers.ts";
import { click, run, snapshot } from "./support/steps.ts";

async function redraw(p, env, args = []) {
  const { stdout, status } = await p.run(["redraw", "--format", "json", ...args], { env });
  const { scenes } = JSON.parse(stdout);
  return { status, errors: scenes.map(({ error }) => error), warnings: scenes.flatMap(({ warnings }) => warnings) };
}

test("writes what a capture would in another look, edit and format, and runs nothing", async () => {
  let visits = 0;
  const page = html(`<title>Tides</title><a href=/more>More</a> <b>hunter22</b>
    <button onclick="document.title = 'Ebb'; setTimeout(() => document.body.style.background = '#111', 100)">Go</button>`);
  const { url } = await serve({
    "*": (_, response) => response.setHeader("content-type", "text/html").end(++visits && page),
  });
  const config = (look, more, formats) => ({
    viewport: { width: 240, height: 120 },
    fps: 10,
    look,
    redact: { literals: ["hunter22"] },
    hooks: { before_each: "echo ran >> hooks.log" },
    scenes: [
      { type: "web", name: "page", url, formats: [formats[0], "png"], interactions: [click("button")], ...more },
      {
        type: "terminal",
        name: "shell",
        cols: 20,
        rows: 3,
        theme: more.title ? "nord" : "dracula",
        formats: [formats[1], "png", "txt"],
        interactions: [run("echo hunter22"), snapshot({ name: "said" })],
      },
      { type: "reel", name: "both", parts: ["shell", "page"], layout: "row", formats: ["png"] },
      { type: "web", name: "site", url, crawl: { limit: 2 } },
    ],
  });
  const p = project(config({}, {}, ["gif", "gif"]));
  const env = { XDG_CACHE_HOME: p.path("cache") };
  await p.capture(["-o", "first"], { env });
  const more = { title: "Harbour", playback: 2, outro: { text: "Bye", duration: 200 } };
  p.write("teasr.toml", config({ frame: "window", background: "teal", margin: 8 }, more, ["webp", "svg"]));
  const [before, log] = [visits, readFileSync(p.path("hooks.log"), "utf8")];
  const drawn = await redraw(p, { ...env, TEASR_BROWSER: "/bin/false" }, ["-o", "drawn"]);
  expect([drawn.errors.filter(Boolean), visits, readFileSync(p.path("hooks.log"), "utf8")]).toEqual([[], before, log]);

  await p.capture(["-o", "captured"], { env });
  const filesIn = (folder) =>
    readdirSync(p.path(folder), { recursive: true }).filter((name) => statSync(p.path(`${folder}/${name}`)).isFile());
  const bytes = (folder, name) => readFileSync(p.path(`${folder}/${name}`));
  expect(filesIn("drawn")).toEqual(filesIn("captured"));
  expect(filesIn("drawn")).toEqual(expect.arrayContaining(["page.webp", "shell.svg", "both.png", "site/more.png"]));
  expect(filesIn("drawn").filter((name) => !bytes("drawn", name).equals(bytes("captured", name)))).toEqual([]);
  expect(bytes("drawn", "page.png").equals(bytes("first", "page.png"))).toBe(false);
  for (const name of filesIn("cache/teasr/takes")) {
    expect(bytes("cache/teasr/takes", name).includes("hunter22"), name).toBe(false);
    expect(statSync(p.path(`cache/teasr/takes/${name.split("/")[0]}`)).mode & 0o077).toBe(0);
  }
});

test("refuses each scene that needs a capture, with the reason, and keeps its files", async () => {
  const scenes = (isEdited) =>
    Object.entries({
      fine: {},
      wider: { cols: isEdited ? 30 : 20 },
      asking: { command: String.raw`printf '\e]11;?\a'`, theme: isEdited ? "nord" : "dracula" },
      filmed: { formats: isEdited ? ["gif", "png"] : ["gif"] },
      fitted: { cols: undefined, width: 300, look: { margin: isEdited ? 20 : 0 } },
      page: {
        type: "file",
        path: "a.html",
        command: undefined,
        cols: undefined,
        rows: undefined,
        formats: [isEdited ? "svg" : "png"],
      },
      ...(isEdited && { added: {} }),
    }).map(([name, keys]) => ({ type: "terminal", name, command: "echo hi", cols: 20, rows: 2, ...keys }));
  const p = project({ scenes: scenes(false) }, { "a.html": "Hi" });
  const env = { XDG_CACHE_HOME: p.path("cache") };
  await p.capture([], { env });
  const old = p.bytes("wider.png");
  p.write("teasr.toml", { look: { frame: "none" }, scenes: scenes(true) });
  p.write("teasr-output/fine.png", old);
  expect(await redraw(p, env)).toEqual({
    status: 1,
    errors: [
      null,
      ...[
        '"cols" has changed',
        '"theme" has changed',
        "lacks what filmed.png shows",
        '"look" has changed',
        '"formats" has changed',
        "no take of it is kept",
      ].map((reason) => expect.stringContaining(`${reason}. Run \`teasr showme\`.`)),
    ],
    warnings: [expect.stringContaining("fine.png was newer than the kept take")],
  });
  expect(p.bytes("wider.png").equals(old)).toBe(true);

  for (const name of readdirSync(p.path("cache/teasr/takes"), { recursive: true }).filter((one) =>
    /\/\w{20}$/.test(one),
  )) {
    const bytes = readFileSync(p.path(`cache/teasr/takes/${name}`));
    bytes[bytes.length - 9] ^= 1;
    writeFileSync(p.path(`cache/teasr/takes/${name}`), bytes);
  }
  expect((await redraw(p, env, ["--scene", "fine"])).errors).toEqual([expect.stringContaining("take is damaged")]);
});
