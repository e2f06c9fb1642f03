import sharp from "sharp";
import { findBrowsers } from "../../packages/system/src/programs/browser.ts";
import { film, still } from "./decode.ts";
import { project } from "./project.ts";
import { html, serve } from "./servers.ts";

/** A project with a 400x300 web scene named `w`, on a server with `page` at its root. */
export async function web(page, scene = {}, routes = {}) {
  const site = await serve({ "/": typeof page === "string" ? html(page) : page, ...routes });
  const scenes = [scene].flat().map((own) => ({ type: "web", name: "w", url: "/", ...own }));
  return { ...project({ server: { url: site.url }, viewport: { width: 400, height: 300 }, scenes }), site };
}

export async function stillOf(page, scene = {}, routes = {}) {
  const p = await web(page, scene, routes);
  const { warnings } = await p.capture();
  return { ...(await still(p.out("w.png"))), warnings };
}

export async function filmOf(page, scene = {}, routes = {}) {
  const p = await web(page, { formats: ["gif"], ...scene }, routes);
  await p.capture();
  return film(p.out("w.gif"));
}

/** Script text that turns the page a colour. */
export const paint = (color) => `document.documentElement.style.background='${color}'`;

export const swatch = (background) =>
  sharp({ create: { width: 50, height: 50, channels: 3, background } })
    .png()
    .toBuffer();

/** Runs teasr in a whole Chromium, as macOS and Windows do. It paints by itself, and each picture is a screenshot. */
export function inWholeBrowser() {
  const path = findBrowsers().find((one) => !/headless[-_]shell/.test(one));
  if (!path) throw new Error("the tests need a whole Chrome or Chromium");
  return { env: { TEASR_BROWSER: path, TEASR_DISPLAY: "false" } };
}

/** A project with a scene for each page, all on one server. Each is `[html, scene]`, and is served at its name. */
export async function pages(all, routes = {}) {
  const entries = Object.entries(all);
  const scenes = entries.map(([name, [, scene]]) => ({ name, url: `/${name}`, ...scene }));
  return web("", scenes, {
    ...Object.fromEntries(entries.map(([name, [page]]) => [`/${name}`, html(page)])),
    ...routes,
  });
}

/** How long a film shows a colour. */
export const timeOf = ({ frames }, color) =>
  frames.filter((frame) => frame.has(color)).reduce((sum, { duration }) => sum + duration, 0);

/** A page that is red until its script calls `judge` with something true. It shows anything else that it is given. */
export const judged = (script, body = "") =>
  `<body style="background:red">${body}<script>const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
  const judge = (verdict) => verdict === true ? (document.body.style.background = "lime") : console.error("judged", verdict);
  (async () => { ${script} })()</script>`;

/** Captures a project of such pages, and returns the names of those that are not green, and the report. */
export async function notGreen(p, args = [], options = {}) {
  const report = await p.attempt(["--verbose", ...args], options);
  const red = [];
  for (const { name, error } of report.scenes) {
    const picture = error ? undefined : await still(p.out(`${name}.png`));
    const said = report.stderr.split("\n").filter((line) => line.includes(`${name}: page:`));
    if (picture?.hex(picture.width - 2, picture.height - 2) !== "#00ff00")
      red.push([name, error, ...said].filter(Boolean).join(" "));
  }
  return { ...report, red };
}
