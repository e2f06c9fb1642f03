import { readFileSync, statSync } from "node:fs";
import { expect, test } from "vitest";
import { openPage } from "./support/browser.ts";
import { still } from "./support/decode.ts";
import { fingerprintIn } from "./support/fingerprint.ts";
import { practise, stateOf } from "./support/player.ts";
import { project } from "./support/project.ts";
import { html, serve } from "./support/servers.ts";
import { click, key, run, type, wait } from "./support/steps.ts";

const [ACCENT, LIME] = ["#e11d48", "#00ff00"];
const caption = (text) => ({ type: "caption", text });
const stepsIn = (guide) => guide.match(/(?<=^\d+\. +)\S.*/gm);
const form = (save) =>
  html(`<label>Ship's name: <input id=name></label> <label>Password <input id=pass type=password></label>
  <label>Key <input id=key></label> <select aria-label=Rig><option>Ketch<option value=s>Schooner</select>
  <button id=odd>&lt;b&gt;*{{x}}*</button> <button id=aside>Aside</button>
  <button id=save style="position:absolute;left:900px;top:560px;border:0;background:${LIME}"
    onclick="this.style.background='#00f'">${save}</button>`);

test("writes a step for each action, in the page's words, with no secret and nothing hidden", async () => {
  const interactions = [
    type("Petrel", { selector: "#name" }),
    type("sesame-one", { selector: "#pass" }),
    type({ env: "KEY" }, { selector: "#key" }),
    click("#aside", { hidden: true }),
    { type: "chapter", title: "Finish" },
    caption("Give it a rig"),
    { type: "select", selector: "select", value: "s" },
    click("#odd"),
    key("ctrl-k"),
    click("#save"),
  ];
  const scene = { type: "file", path: "a.html", name: "g", title: "Dock", formats: ["guide", "html"], interactions };
  const p = project({ viewport: { width: 1000, height: 600 }, fps: 3, scenes: [scene] }, { "a.html": form("Save") });
  const env = { env: { KEY: "sesame-two" } };
  await p.capture([], env);
  const guide = p.text("g.md");
  expect(stepsIn(guide)).toEqual([
    "Type `Petrel` in **Ship's name**",
    "Fill in **Password**",
    "Fill in **Key**",
    "Give it a rig",
    expect.stringMatching(/^Click <b>&#60;b&#62;&#42;&#123;.?&#123;x/),
    "Press <kbd>Ctrl</kbd>+<kbd>K</kbd>",
    "Click **Save**",
  ]);
  expect(guide).toMatch(/^# Dock\n.*## Finish\n.*Choose \*\*Schooner\*\* in \*\*Rig\*\*/s);
  const texts = p
    .outputs()
    .flatMap((name) =>
      name.includes(".")
        ? [p.bytes(name).toString("latin1"), name.endsWith(".png") ? fingerprintIn(p.bytes(name)) : ""]
        : [],
    );
  expect([texts.filter((text) => text.includes("sesame")).length, guide.includes("Aside")]).toEqual([0, false]);

  // The button is still green, so the picture is from before its click.
  const last = await still(p.out("g-steps/07.png"));
  const [button, mark] = [last.find(LIME), last.find(ACCENT, 12)];
  expect([last.size, button.left - mark.left < 9, mark.bottom - button.bottom < 9, mark.left < button.left]).toEqual([
    [680, 380],
    true,
    true,
    true,
  ]);

  const times = () =>
    Object.fromEntries(
      p.outputs().flatMap((name) => (name.includes(".") ? [[name, statSync(p.out(name)).mtimeMs]] : [])),
    );
  const before = times();
  p.write("a.html", form("Keep"));
  expect((await p.run(["check"], env)).stderr).toMatch(/-.*Click \*\*Save\*\*.*\+.*Click \*\*Keep\*\*/s);
  await p.capture([], env);
  expect(Object.entries(times()).flatMap(([name, time]) => (time === before[name] ? [] : [name]))).toEqual([
    "g-steps/06.png",
    "g-steps/07.png",
    "g-steps/result.png",
    "g.html",
    "g.md",
  ]);
  await p.run(["redraw", "--output", "again"], env);
  expect(readFileSync(p.path("again/g.md"), "utf8")).toBe(p.text("g.md"));
});

test("gives a command as code with its output, in each language, and replaces no page of the user's", async () => {
  const interactions = [run("export A=1", { hidden: true }), run("echo '```'; echo token hunter22"), run("seq 100")];
  const scene = { type: "terminal", rows: 5, formats: ["guide"], redact: { literals: ["hunter22"] }, interactions };
  const p = project(
    {
      variants: { lang: { en: {}, de: { vars: { guide: { run: "Führen Sie aus" } } } } },
      scenes: [
        { ...scene, name: "{{lang}}", variants: ["lang"] },
        { type: "terminal", name: "one", command: "echo alone", formats: ["guide"] },
        { type: "reel", name: "reel", parts: ["one", "one"], formats: ["guide"] },
        { ...scene, name: "mine" },
      ],
    },
    { "teasr-output/mine.md": "Mine" },
  );
  const { scenes } = await p.attempt();
  expect(scenes.map(({ error }) => error)).toEqual([
    null,
    null,
    null,
    null,
    expect.stringContaining("not a file of teasr's"),
  ]);
  const guide = p.text("en.md").replaceAll(/^ {4}/gm, "");
  expect(guide).toMatch(/````sh\necho '```'; echo token •+\n````\n\n````text\n```\ntoken •+\n````\n/);
  expect([guide.includes("export"), /```text\n1\n2\n.*\n…\n.*\n100\n```/s.test(guide), p.text("mine.md")]).toEqual([
    false,
    true,
    "Mine",
  ]);
  expect([stepsIn(p.text("de.md"))[0], p.text("reel.md").match(/^ {4}alone$/gm).length]).toEqual(["Führen Sie aus", 2]);
});

test("the player stops at each action, by keyboard, by touch and in a frame, and loads nothing", async () => {
  const button = (id, left) =>
    `<button id=${id} style="position:absolute;left:${left}px;top:60px;width:50px;height:40px;border:0;background:${LIME}" onclick="this.style.background='#00f'">${id}</button>`;
  const interactions = [
    { type: "chapter", title: "</script><i>" },
    { in: "shell", ...run("echo '<hi>'") },
    caption("Press it"),
    { in: "page", ...click("#A") },
    { in: "page", ...click("#B") },
    wait(300),
  ];
  const scenes = [
    { type: "terminal", name: "shell", cols: 30, rows: 3, formats: [] },
    {
      type: "file",
      path: "a.html",
      name: "page",
      viewport: { width: 320, height: 160 },
      formats: [],
      look: { frame: "browser" },
    },
    {
      type: "reel",
      name: "r",
      parts: ["shell", "page"],
      together: true,
      viewport: "fit",
      formats: ["html"],
      interactions,
    },
  ];
  const p = project({ scenes }, { "a.html": html(button("A", 20) + button("B", 240)) });
  await p.capture();
  const page = await openPage();
  const requests = [];
  page.on("request", (request) => requests.push(request.url()));
  await page.goto(`file://${p.out("r.html")}`);
  const colorAt = async ({ x, y }) => (await still(await page.screenshot())).rgba(x - 16, y - 12);
  const stops = await practise(page, async ({ spot, film, time }) => {
    if (!spot) return page.keyboard.press("Enter");
    const [, green, blue] = await colorAt(spot);
    await page.mouse.click(film.x + 4, film.y + 4);
    expect([green > 200, blue < 60, await stateOf(page)]).toMatchObject([true, true, { time, isPaused: true }]);
    await page.mouse.click(spot.x, spot.y);
  });
  expect(stops.map(({ prompt, current }) => `${current} ${prompt}`)).toEqual([
    "1 Run this command",
    "2 Press it",
    "3 Click B",
  ]);
  expect([await page.innerText("h2"), requests.filter((url) => !/^(blob|data):/.test(url)).length]).toEqual([
    "</script><i>",
    1,
  ]);

  await page.click("text=Watch");
  await page.click("nav >> text=Click");
  await page.waitForFunction(() => document.querySelector("video").ended);
  const grounds = [];
  for (const colorScheme of ["light", "dark"]) {
    await page.emulateMedia({ colorScheme });
    grounds.push((await still(await page.screenshot())).hex(2, 2));
  }
  expect(grounds).toEqual(["#ffffff", "#0d1117"]);

  const { url } = await serve({
    "/": html(
      `<iframe src="/r#dark" sandbox=allow-scripts style="width:100%;height:90vh;border:0"></iframe><textarea></textarea>`,
    ),
    "/r": p.text("r.html"),
  });
  const phone = await page
    .context()
    .browser()
    .newPage({ viewport: { width: 360, height: 700 }, hasTouch: true, reducedMotion: "reduce" });
  await phone.goto(url);
  const [, frame] = phone.frames();
  const touched = await practise(
    phone,
    async ({ spot }) => {
      expect(await frame.evaluate(() => document.getAnimations().length)).toBe(0);
      await frame.tap(spot ? ".spot" : ".next");
    },
    frame,
  );
  expect(touched.map(({ overflows, time }) => [overflows, time])).toEqual(stops.map(({ time }) => [false, time]));
  await frame.tap("nav >> text=Copy");
  await phone.locator("textarea").press("Control+v");
  expect(await phone.inputValue("textarea")).toBe("echo '<hi>'");
});

test("tells all that a reader must do, and nothing that a picture hides", async () => {
  const page = html(`<input aria-label=Name value=Old> <input aria-label=PIN id=pin style="-webkit-text-security:disc">
    <button id=ask onclick="prompt('New name')">Rename</button> <button id=sure onclick="confirm('Sure?')">Delete</button>
    <p id=from>Cargo</p><p id=to style="margin-left:300px">Hold</p>`);
  const web = { type: "file", path: "a.html", viewport: { width: 500, height: 200 } };
  const terminal = { type: "terminal", rows: 6, cols: 40 };
  const onPage = [
    { type: "chapter", title: "Unseen", hidden: true },
    { ...caption("Unseen"), hidden: true },
    type("New", { selector: "input", replace: true }),
    type("908172", { selector: "#pin" }),
    click("#ask", { answer: "Wren" }),
    click("#sure", { answer: false }),
    { type: "drag", from: "#from", to: "#to" },
  ];
  const typing = [
    type("echo Blue"),
    type("bird\n"),
    run("printf 'one\\ntwo'"),
    run("printf two"),
    type("read -s a\n"),
    type("G"),
    type("hunter2\n"),
  ];
  const scenes = [
    { ...web, name: "page", interactions: onPage },
    { ...web, name: "crop", selector: "#ask", interactions: [click("#pin")] },
    { ...terminal, name: "shell", redact: { literals: ["Bluebird"] }, interactions: typing },
  ];
  const p = project({ output: { formats: ["guide"] }, scenes }, { "a.html": page });
  expect((await p.capture()).warnings).toEqual([
    expect.stringContaining("step 1 acts outside the picture"),
    expect.stringContaining("leaves out what step 7 types"),
  ]);
  expect([stepsIn(p.text("page.md")), p.text("page.md").includes("Unseen")]).toEqual([
    [
      "Replace the text in **Name** with `New`",
      "Fill in **PIN**",
      "Click **Rename**. Type `Wren`. Click **OK**",
      "Click **Delete**. Click **Cancel**",
      "Drag **Cargo** to **Hold**",
    ],
    false,
  ]);
  const shell = p.text("shell.md").replaceAll(/^ {4}/gm, "");
  expect([shell.match(/(?<=Type `)[^`]*/g), shell.match(/(?<=```text\n)[^`]*/g)]).toEqual([
    ["echo ••••", "••••", "read -s a", "G", "••••"],
    ["one\ntwo\n", "two\n"],
  ]);
});
