import { userInfo } from "node:os";
import { expect } from "vitest";
import { click, key, snapshot, type, waitFor } from "../../tests/support/steps.ts";
import { runBeside, whileServing, writeBeside } from "../servers.ts";

const PASSWORD = "slack-tide";
const GITEA = "gitea --work-path $PWD --config $PWD/app.ini";

// Live notifications are on, as they are by default.
const settings = (port) => `
RUN_USER = ${userInfo().username}
; Containers run tests as root.
I_AM_BEING_UNSAFE_RUNNING_AS_ROOT = true
[server]
HTTP_ADDR = 127.0.0.1
HTTP_PORT = ${port}
ROOT_URL = http://127.0.0.1:${port}/
; The witness reaches it through a proxy.
PUBLIC_URL_DETECTION = auto
DISABLE_SSH = true
OFFLINE_MODE = true
[database]
DB_TYPE = sqlite3
[security]
INSTALL_LOCK = true
[cron.update_checker]
ENABLED = false
[actions]
ENABLED = false
[other]
SHOW_FOOTER_TEMPLATE_LOAD_TIME = false
`;

/** Gitea, signed in, so that a shared worker listens for notifications: opens an issue, and comments on it. */
export const gitea = {
  command: `${GITEA} web`,
  async prepare(server) {
    writeBeside(server, "app.ini", settings(server.env.PORT));
    runBeside(server, `${GITEA} migrate`);
    const user = `--username ada --password ${PASSWORD} --email ada@example.com --must-change-password=false`;
    runBeside(server, `${GITEA} admin user create ${user}`);
    await whileServing(server, async () => {
      const { status } = await fetch(`${server.url}/api/v1/user/repos`, {
        method: "POST",
        headers: { authorization: `Basic ${btoa(`ada:${PASSWORD}`)}`, "content-type": "application/json" },
        body: JSON.stringify({ name: "harbour" }),
      });
      expect(status).toBe(201);
    });
  },
  scene: {
    url: "/user/login?redirect_to=/ada/harbour/issues",
    // Its tabs get room for bold text only if they had been parsed when its script ran, which is a race in any browser.
    ignore: [{ selector: "relative-time" }, { selector: "overflow-menu" }],
    interactions: [
      type("ada", { selector: "#user_name", speed: 0, hidden: true }),
      type(PASSWORD, { selector: "#password", speed: 0, hidden: true }),
      key("enter", { hidden: true }),
      waitFor({ text: "New Issue", hidden: true }),
      click("a:text('New Issue')"),
      type("The lamp is out", { selector: "#issue_title" }),
      click("button:has-text('Create Issue')"),
      waitFor({ selector: "#comment-form" }),
      snapshot({ name: "opened" }),
      type("Lit it again", { selector: "#comment-form textarea" }),
      click("#comment-button"),
      waitFor({ selector: ".comment .render-content:has-text('Lit it again')" }),
      snapshot(),
    ],
  },
  async open(page, url) {
    await page.goto(`${url}/ada/harbour/issues/new`);
    if (page.url().includes("/login")) {
      await page.fill("#user_name", "ada");
      await page.fill("#password", PASSWORD);
      await page.press("#password", "Enter");
      await page.waitForSelector("#issue_title");
    }
    // Both machines must come out of that race alike.
    await page.waitForLoadState();
    await page.$$eval("overflow-menu .item", (items) => {
      for (const item of items)
        for (const node of [...item.childNodes])
          if (node instanceof Text || node.matches?.(".resize-for-semibold")) node.replaceWith(node.textContent.trim());
    });
  },
  varies: ["relative-time", /_csrf=[\w-]+/],
  outcome: "Lit it again",
  channel: /^\/user\/events/,
};
