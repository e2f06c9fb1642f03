import { runsAlone, type Scene, wantsFilm, wantsVectors } from "@teasr/config";

/** Lets a row of plain stills share one tab, since a new one costs more than loading a page does. */
export function withSharedTabs(scenes: Scene[]): Scene[] {
  const keys = scenes.map(keyOf);
  return scenes.map((scene, index) => {
    const tabKey = keys[index];
    const isShared = tabKey && (tabKey === keys[index - 1] || tabKey === keys[index + 1]);
    return isShared && scene.type === "web" ? { ...scene, tabKey, leavesTabClean: true } : scene;
  });
}

/** All that a tab is opened with. */
function keyOf(scene: Scene): string | undefined {
  if (
    scene.type !== "web" ||
    scene.steps.length > 0 ||
    wantsFilm(scene) ||
    wantsVectors(scene) ||
    scene.auth ||
    scene.session ||
    runsAlone(scene) ||
    scene.crawl
  )
    return undefined;
  const { viewport, scale, colorScheme, clock, allowStatus, redact, replace, timeout, url } = scene;
  const { fullPage, warmup, selector, padding, clip, mocks, har, ...page } = scene.page;
  if (mocks.length > 0 || har || !URL.canParse(url)) return undefined;
  const all = [
    new URL(url).origin,
    viewport,
    scale,
    colorScheme,
    clock,
    allowStatus,
    redact,
    replace,
    timeout,
    page,
    scene.basePath,
    scene.hooks.before_each.map(({ command }) => command),
  ];
  return JSON.stringify(all, (_, value: unknown) => (value instanceof RegExp ? String(value) : value));
}
