import { randomUUID } from "node:crypto";
import { join } from "node:path";
import { click, key, snapshot, type, wait, waitFor } from "../../tests/support/steps.ts";
import { writeBeside } from "../servers.ts";

const TOKEN = randomUUID();
const FLAGS = [
  "--ip 127.0.0.1 --port $PORT --ServerApp.port_retries=0 --ServerApp.root_dir=notebooks --allow-root --no-browser",
  "--LabApp.news_url=None --LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
  "--LabApp.extension_manager=readonly",
];
const cell = (id, source) => ({ id, cell_type: "code", source, metadata: {}, outputs: [], execution_count: null });
const NOTEBOOK = {
  nbformat: 4,
  nbformat_minor: 5,
  metadata: { kernelspec: { name: "python3", display_name: "Python 3 (ipykernel)", language: "python" } },
  cells: [cell("tides", 'tides = [4, 7, 5]\nprint(len(tides), "tides noted")'), cell("sum", "")],
};
const output = (text) => ({ selector: `.jp-OutputArea-output:has-text("${text}")` });

/** JupyterLab: runs one cell, and writes and runs another. Its kernel answers over a socket. */
export const jupyterlab = {
  command: `jupyter-lab ${FLAGS.join(" ")}`,
  env: (folder) => ({ JUPYTER_TOKEN: TOKEN, JUPYTER_CONFIG_DIR: join(folder, "config") }),
  prepare(server) {
    writeBeside(server, "config/lab/user-settings/@jupyterlab/apputils-extension/notification.jupyterlab-settings", {
      fetchNews: "false",
      checkForUpdates: false,
    });
    writeBeside(server, "notebooks/tides.ipynb", NOTEBOOK);
  },
  scene: {
    url: `/lab/tree/tides.ipynb?token=${TOKEN}`,
    ignore: [{ selector: ".jp-DirListing-itemModified" }],
    interactions: [
      waitFor({ text: "| Idle", timeout: 60_000, hidden: true }),
      snapshot({ hidden: true }),
      click(".jp-Cell .cm-content"),
      key("shift-enter"),
      waitFor(output("3 tides noted")),
      wait(600),
      snapshot({ name: "first" }),
      type("sum(tides) * 100", { selector: ".jp-Cell >> nth=1 >> .cm-content" }),
      key("shift-enter"),
      waitFor(output("1600")),
      snapshot(),
    ],
  },
  async open(page, url) {
    await page.goto(`${url}/doc/tree/tides.ipynb?token=${TOKEN}`);
    await page.waitForSelector(".jp-Notebook-ExecutionIndicator[data-status=idle]", { state: "attached" });
    await page.waitForSelector("#jupyterlab-splash", { state: "detached" });
  },
  varies: [".jp-DirListing-itemModified", /\?\d{13}/, /[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}/],
  // It saves its layout a moment after each change.
  background: [/^PUT \/lab\/api\/workspaces\//],
  outcome: "1600",
  channel: /^\/api\/kernels\/.*\/channels/,
};
