import { click, snapshot, wait, waitFor } from "../../tests/support/steps.ts";
import { writeBeside } from "../servers.ts";

const SETTINGS = {
  uiHost: "127.0.0.1",
  flowFile: "flows.json",
  credentialSecret: false,
  telemetry: { enabled: false, updateNotification: false },
  externalModules: { palette: { allowInstall: false }, modules: { allowInstall: false } },
  editorTheme: { tours: false, palette: { catalogues: [] } },
};
const FLOWS = [
  { id: "harbour", type: "tab", label: "Harbour" },
  {
    id: "bell",
    type: "inject",
    z: "harbour",
    name: "Bell",
    props: [{ p: "payload" }],
    payload: "All ships are in",
    payloadType: "str",
    repeat: "",
    x: 130,
    y: 120,
    wires: [[]],
  },
  { id: "log", type: "debug", z: "harbour", name: "Log", active: true, tosidebar: true, x: 350, y: 200, wires: [] },
];

/** Node-RED: wires two nodes, deploys, and fires the flow. The result comes to the sidebar over a socket. */
export const nodeRed = {
  command: "node-red --no-telemetry --userDir . --settings ./settings.cjs --port $PORT",
  prepare(server) {
    writeBeside(server, "settings.cjs", `module.exports = ${JSON.stringify(SETTINGS)};`);
    writeBeside(server, "flows.json", FLOWS);
  },
  scene: {
    ignore: [{ selector: ".red-ui-debug-msg-date" }],
    interactions: [
      waitFor({ selector: "#bell", hidden: true }),
      click("#red-ui-tab-debug-link-button"),
      { type: "drag", from: "#bell .red-ui-flow-port-output", to: "#log .red-ui-flow-port-input" },
      snapshot({ name: "wired" }),
      click("#red-ui-header-button-deploy"),
      waitFor({ text: "Successfully deployed" }),
      wait(600),
      click("#bell .red-ui-flow-node-button-button"),
      waitFor({ selector: ".red-ui-debug-msg" }),
      snapshot(),
    ],
  },
  async open(page, url) {
    await page.goto(url);
    await page.waitForSelector("#bell");
    await page.click("#red-ui-tab-debug-link-button");
    await page.mouse.move(0, 599);
  },
  // The tip in the sidebar is picked at random, and a notice leaves on a timer.
  varies: [".red-ui-debug-msg-date", ".red-ui-help-tips", "#red-ui-notifications"],
  outcome: "All ships are in",
  channel: /^\/comms/,
};
