import { cpSync } from "node:fs";
import { join } from "node:path";
import { click, key, snapshot, type, waitFor } from "../../tests/support/steps.ts";
import { runBeside } from "../servers.ts";

export const PASSWORD = "slack-tide";

/** Django's admin: signs in, adds a record and edits it. */
export const django = {
  command: "python -m django runserver --noreload 127.0.0.1:$PORT",
  env: () => ({ DJANGO_SETTINGS_MODULE: "harbour.settings", DJANGO_SUPERUSER_PASSWORD: PASSWORD }),
  prepare(server) {
    cpSync(join(import.meta.dirname, "django"), server.cwd, { recursive: true });
    runBeside(server, "python -m django migrate --run-syncdb");
    runBeside(server, "python -m django createsuperuser --noinput --username ada --email ada@example.com");
  },
  scene: {
    url: "/admin/harbour/ship/add/",
    interactions: [
      type("ada"),
      key("tab"),
      type(PASSWORD, { speed: 20 }),
      key("enter"),
      waitFor({ text: "Add ship" }),
      type("Wren", { selector: "#id_name" }),
      { type: "select", selector: "#id_rig", value: "Schooner" },
      click("[name=_save]"),
      snapshot({ name: "added" }),
      click("#result_list a:text('Wren')"),
      click("#id_in_port"),
      click("[name=_save]"),
      snapshot(),
    ],
  },
  async open(page, url) {
    await page.goto(`${url}/admin/auth/user/`);
    if (!page.url().includes("/login/")) return;
    await page.fill("#id_username", "ada");
    await page.fill("#id_password", PASSWORD);
    await page.press("#id_password", "Enter");
    await page.waitForSelector("#result_list");
  },
  varies: [/csrfmiddlewaretoken=\w+/],
  outcome: "The ship “Wren” was changed successfully.",
};
