import type { Rect } from "@teasr/encoder/frame";
import { PageDrawer } from "@teasr/page-svg/draw";
import type { Drawing } from "@teasr/take";
import type { Tab } from "../../browser/tab.ts";
import type { PageScene } from "../../site.ts";
import type { SecretFinder } from "../redact/secret-finder.ts";
import { drawnPage } from "./drawn-page.ts";
import { readLayout } from "./read-layout.ts";
import type { Resources } from "./resources.ts";

/** Draws a part of the page as vectors, without its secrets. */
export async function drawRegion(
  region: Rect,
  tab: Tab,
  secretFinder: SecretFinder,
  scene: PageScene,
  resources: Resources,
): Promise<Drawing> {
  const [layout, secrets] = await secretFinder.around(tab, () => readLayout(tab.cdp, region));
  const masks = [
    ...secrets.map((box) => ({ ...box, x: box.x - region.x, y: box.y - region.y })),
    ...scene.redact.regions,
  ];
  const ground = scene.page.transparent
    ? undefined
    : { light: "#ffffff", dark: "#121212", prefersDark: scene.colorScheme === "dark" };
  return new PageDrawer(layout, { ...region, masks, ground }, drawnPage(tab.cdp, resources)).draw();
}
