import { mkdirSync } from "node:fs";
import { join } from "node:path";
import stringify from "@iarna/toml/stringify.js";
import { bundled, freePort, loadField } from "../field.js";
import { inTurns, measure, table } from "../measure.js";
import { gifOf, showme, WORK } from "../teasr.js";

// What one would write without teasr: one tab, a sign-in, and for each scene its steps and a screenshot.
const SCRIPT = `import { chromium } from "playwright-core";
  import { findBrowser } from "./packages/system/src/programs/browser.ts";
  import { perform } from "./tests/support/witness-plain.ts";
  const { scale, sessions = {}, scenes } = JSON.parse(process.argv[2]);
  const browser = await chromium.launch({ executablePath: findBrowser() });
  const page = await browser.newPage({ deviceScaleFactor: scale });
  for (const { name, url, interactions } of [...Object.values(sessions), ...scenes]) {
    await page.goto(url);
    for (const step of interactions) await perform(page, step);
    if (scale && name) await page.screenshot({ path: "bare/" + name + ".png" });
  }
  await browser.close();`;

export default async function () {
  const { django, jupyterlab, nodeRed, prepared, whileServing, PASSWORD } = await loadField();
  const [script, rows] = [await bundled("bare.mjs", SCRIPT), []];
  const bare = (config) => measure([process.execPath, script, JSON.stringify(config)], { cwd: WORK });
  async function serverOf(name, application) {
    mkdirSync(join(WORK, name));
    return prepared(application, join(WORK, name), await freePort());
  }
  async function film(label, server, { scene }) {
    const scenes = [{ type: "web", name: "flow", formats: ["gif"], ...scene, url: server.url + (scene.url ?? "") }];
    const config = { look: { zoom: 1.6 }, scenes };
    const rivals = [() => gifOf("flow", stringify(config)), () => bare(config)];
    const [ours, theirs] = await inTurns(rivals.map((rival) => () => whileServing(server, rival)));
    const bound = ours.playing + theirs.seconds;
    rows.push([
      `A zoomed film of ${label}, ${ours.playing} s long`,
      ours.seconds,
      theirs.seconds,
      ours.seconds / bound,
    ]);
  }
  async function stills(label, server, views, more = {}) {
    const scenes = views.map(([path, interactions], index) => {
      const session = more.sessions && { session: "admin" };
      return { type: "web", name: `s${index}`, url: server.url + path, read_only: true, interactions, ...session };
    });
    const config = { scale: 2, ...more, scenes };
    const [ours, theirs] = await whileServing(server, () =>
      inTurns([() => showme(stringify(config)), () => bare(config)]),
    );
    rows.push([label, ours.seconds, theirs.seconds, ours.seconds / theirs.seconds]);
  }
  const click = (selector) => ({ type: "click", selector });

  const [admin, lab] = [await serverOf("django", django), await serverOf("lab", jupyterlab)];
  await film("JupyterLab", lab, jupyterlab);
  await film("Node-RED", await serverOf("node-red", nodeRed), nodeRed);
  const signIn = [
    { type: "type", selector: "#id_username", text: "ada" },
    { type: "type", selector: "#id_password", text: PASSWORD },
    click("[type=submit]"),
    { type: "wait-for", selector: "#user-tools" },
  ];
  const views = [
    ["/admin/auth/user/", [click("#searchbar")]],
    ["/admin/auth/user/1/change/", [click("#id_first_name")]],
    ["/admin/auth/group/add/", [click("#id_name")]],
    ["/admin/harbour/ship/add/", [click("#id_name")]],
  ];
  const sessions = { admin: { url: `${admin.url}/admin/`, interactions: signIn } };
  await stills("20 signed-in stills of Django's admin", admin, Array(5).fill(views).flat(), { sessions });
  const [ready] = jupyterlab.scene.interactions;
  const menus = ["File", "Edit", "View", "Run"].map((text) => [
    jupyterlab.scene.url,
    [ready, click(`#jp-MainMenu >> text=${text}`)],
  ]);
  await stills("4 stills of JupyterLab", lab, menus);
  table(["Work", "teasr, s", "Script, s", "Ratio"], rows);
  console.log("\nA film's ratio is to its length plus the script's time.");
}
