import { type Scene, wantsFilm, wantsStill, wantsVectors } from "@teasr/config";
import { displayPrograms } from "../display/display.ts";
import type { PageScene } from "../site.ts";

/** What has to be chosen when a browser starts. */
export interface BrowserKind {
  /** Whether teasr tells it when to paint, if it is one that can be told. That is quicker, and gives the same pixels. */
  drivesFrames: boolean;
  /** Whether it has windows on a private display, from which a film's frames are read. */
  hasDisplay: boolean;
  /** Whether it draws what lies outside the window without resizing that. This squashes a long page in a view transition. */
  drawsBeyondWindow: boolean;
  hasBundledFonts: boolean;
  /**
   * Above a density of 1, Linux sets text a pixel higher, except in a font that a loading page happens to use before its
   * density has arrived. So such a page gets a browser in which all fonts have the dense metrics.
   */
  isDense: boolean;
}

export const PLAIN: BrowserKind = {
  drivesFrames: false,
  hasDisplay: false,
  drawsBeyondWindow: false,
  hasBundledFonts: false,
  isDense: false,
};

/** It follows from the scene and the machine alone, so no other scene and no flag can change a picture. */
export function kindOf(scene: Scene, findPrograms = displayPrograms): BrowserKind {
  if (!("page" in scene) || scene.page.isGuest || process.env.TEASR_BROWSER_ENDPOINT) return PLAIN;
  const { needs, hasBundledFonts } = scene.page;
  const isLinux = process.platform === "linux";
  const isCrawl = scene.type === "web" && scene.crawl !== undefined;
  const isStepped = isLinux && scene.clock === "controlled" && !scene.isLive && !isCrawl;
  const hasDisplay = isStepped && suitsDisplay(scene, findPrograms);
  return {
    drivesFrames: isStepped && !needs?.ownRefresh,
    hasDisplay,
    // The marker of a display's frames stands outside the window.
    drawsBeyondWindow: !needs?.windowOnly && (!wantsFilm(scene) || hasDisplay || mayReachBeyondWindow(scene)),
    hasBundledFonts: isLinux && hasBundledFonts,
    isDense: isLinux && scene.scale * scene.density > 1,
  };
}

/** The change by which a retake gives a page another kind of browser. */
export function needing(needs: PageScene["page"]["needs"]): (scene: Scene) => Scene {
  return (scene) =>
    "page" in scene ? { ...scene, page: { ...scene.page, needs: { ...scene.page.needs, ...needs } } } : scene;
}

function suitsDisplay(scene: PageScene, findPrograms: typeof displayPrograms): boolean {
  const { needs, transparent } = scene.page;
  if (!wantsFilm(scene) || scene.record !== "film" || needs?.screenshots || needs?.windowOnly || needs?.ownRefresh)
    return false;
  // A display has no alpha, a phone's page may be shrunk to fit, and an SVG is checked against screenshots.
  if (transparent || scene.viewport.device?.mobile || wantsVectors(scene)) return false;
  const [programs, density] = [findPrograms(), scene.scale * scene.density];
  // At one pixel for each CSS pixel, a headless shell that is told when to paint is as quick, and starts sooner.
  return programs !== undefined && density >= 1 && (density > 1 || !programs.hasShell);
}

function mayReachBeyondWindow(scene: PageScene): boolean {
  const { fullPage, selector, clip } = scene.page;
  const snapshots = scene.steps.filter((step) => step.type === "snapshot");
  const hasStill = wantsStill(scene) || snapshots.length > 0;
  return snapshots.some((step) => step.full || step.selector) || (hasStill && Boolean(fullPage || selector || clip));
}
