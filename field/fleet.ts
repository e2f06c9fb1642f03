import { delimiter, join } from "node:path";

/** What the Django project in `manual` runs with. */
export const FLEET_ENV = {
  PATH: [join(import.meta.dirname, ".applications/bin"), process.env.PATH].join(delimiter),
  DJANGO_SETTINGS_MODULE: "fleet.settings",
  ADMIN_PASSWORD: "slack-tide",
};
