import { findTheme, themeNames } from "@teasr/cells";
import type { Catalog, Device } from "@teasr/config";
import { readJsonAsset } from "@teasr/system";

export const catalog: Catalog = {
  theme: findTheme,
  themeNames,
  // The build copies these out of Playwright, which takes half a second to load.
  devices: () => readJsonAsset<Record<string, Device>>("devices.json"),
};
