import { readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { film } from "../../../tests/support/decode.ts";
import { framesFromDisplay, LAYERED, LAYERED_STEPS, otherFrames } from "../../../tests/support/filmed-page.ts";
import { html } from "../../../tests/support/servers.ts";
import { click, snapshot, wait } from "../../../tests/support/steps.ts";
import { filmOf, inWholeBrowser, web } from "../../../tests/support/web.ts";

const FILM = { viewport: { width: 460, height: 160 }, scale: 1.5, fps: 10, formats: ["frames"], outro_hold_ms: 100 };

test.runIf(process.platform === "linux")(
  "gives the frames and the fingerprint of screenshots from a display",
  async () => {
    const next = html(`<body style="width:500px"><button onclick="this.append(confirm('Sail?'))">Ask</button>`);
    const interactions = [
      ...LAYERED_STEPS,
      click("a"),
      snapshot({ name: "wide", full: true }),
      click("button"),
      wait(100),
    ];
    const p = await web(LAYERED, { ...FILM, interactions }, { "/next": next });
    await p.capture(["-o", "shot"], inWholeBrowser());
    p.write(
      "browser",
      `#!/bin/sh\necho "$*" > '${p.path("flags")}'; exec '${inWholeBrowser().env.TEASR_BROWSER}' "$@"`,
    );
    const read = await p.capture(["--verbose"], { env: { TEASR_BROWSER: p.path("browser") } });
    for (const flag of [/--enable-features=(\S+)/g, /--disable-features=(\S+)/g]) {
      const [theirs, ours] = Array.from(readFileSync(p.path("flags"), "utf8").matchAll(flag), ([, list]) =>
        list.split(","),
      );
      expect(ours).toEqual(expect.arrayContaining(theirs));
    }
    expect(framesFromDisplay(read)).toBeGreaterThan(20);
    expect(otherFrames(p.path("shot/w"), p.out("w"))).toEqual([]);
    expect(p.bytes("w-wide.png").equals(readFileSync(p.path("shot/w-wide.png")))).toBe(true);
    expect(p.survivors()).toEqual([]);
  },
);

test.runIf(process.platform === "linux")(
  "takes screenshots for a version 2 film, and where the display does not start",
  async () => {
    const p = await web("<button>Go</button>", { ...FILM, formats: ["gif"], interactions: [click("button")] });
    p.write("bin/Xvfb", `#!/bin/sh\necho >> '${p.path("starts")}'; exit 1`);
    const options = { env: { PATH: `${p.path("bin")}:${process.env.PATH}` } };
    expect(framesFromDisplay(await p.capture(["--verbose"], options))).toBe(0);
    const older = p.bytes("w.gif").toString("latin1").replace("fingerprint:3", "fingerprint:2");
    writeFileSync(p.out("w.gif"), older, "latin1");
    const starts = readFileSync(p.path("starts"), "utf8");
    await p.capture([], options);
    expect([starts.length > 0, readFileSync(p.path("starts"), "utf8")]).toEqual([true, starts]);
  },
);

test.runIf(process.platform === "linux")(
  "shows a page that asks for its display mode as a browser's tab does",
  async () => {
    const page = `<style>html { background: lime } @media (display-mode: fullscreen) { html { background: red } }</style>`;
    const { frames } = await filmOf(page, { scale: 1.5, interactions: [wait(100)] });
    expect(frames.map(({ hex }) => hex(9, 9))).toEqual(["#00ff00"]);
  },
);

test.runIf(process.platform === "linux")("keeps the display for a script that asks for its display mode", async () => {
  const page = `<script>
    const [tab, full] = ["browser", "fullscreen"].map((mode) => matchMedia(\`(display-mode: \${mode})\`));
    const isTab = tab.matches && !full.matches && full.media === "(display-mode: fullscreen)";
    document.documentElement.style.background = isTab ? "lime" : "red";
  </script>`;
  const p = await web(page, { ...FILM, formats: ["gif"], interactions: [wait(100)] });
  expect(framesFromDisplay(await p.capture(["--verbose"]))).toBeGreaterThan(0);
  expect((await film(p.out("w.gif"))).frames.map(({ hex }) => hex(9, 9))).toEqual(["#00ff00"]);
});

test.runIf(process.platform === "linux")(
  "tells a page on the display what its screenshots' browser would",
  async () => {
    const page = `<script>
    const facts = {};
    for (const [name, owner] of Object.entries({ window, navigator, screen, visualViewport, Notification }))
      for (const key in owner) {
        const value = owner[key];
        if (value !== undefined) facts[name + "." + key] = Object(value) === value ? (value.length ?? "object") : value;
      }
    facts.plugins = [...navigator.plugins].length + typeof navigator.mimeTypes["application/pdf"];
    fetch("/facts?" + new URLSearchParams(facts).toString().replace(/[^&]*=null&/g, ""));
  </script>`;
    const p = await web(page, { ...FILM, formats: ["gif"], interactions: [wait(100)] }, { "/facts": html("") });
    expect(framesFromDisplay(await p.capture(["--verbose"]))).toBeGreaterThan(0);
    await p.capture(["--force"], { env: { TEASR_DISPLAY: "false" } });
    const [display, shot] = p.site.requests
      .filter(({ url }) => url.startsWith("/facts"))
      .map(({ url }) => url.split("&"));
    expect(display.length).toBeGreaterThan(100);
    expect(display).toEqual(shot);
  },
);
