import { root } from "./clock/scrolling.ts";
import type { Agent } from "./protocol.ts";

export function isSelector(selector: string): boolean {
  return CSS.supports(`selector(:is(*):not(${selector}))`);
}

export const windowPlace: Agent["windowPlace"] = () => {
  const { direction, writingMode } = getComputedStyle(document.body ?? root());
  const growsLeft = writingMode === "horizontal-tb" ? direction === "rtl" : writingMode.endsWith("-rl");
  const origin = growsLeft ? Math.max(0, root().scrollWidth - root().clientWidth) : 0;
  return { x: origin + scrollX, y: scrollY, width: innerWidth, height: innerHeight, origin };
};

export const brokenImages: Agent["brokenImages"] = () =>
  [...document.images]
    .filter((image) => image.complete && !image.naturalWidth && image.checkVisibility({ visibilityProperty: true }))
    .flatMap((image) => image.getAttribute("src") ?? []);

export const stored: Agent["stored"] = async () => {
  const countOf = (lists: ({ length: number } | undefined)[]): number =>
    lists.reduce((sum, one) => sum + (one?.length ?? 0), 0);
  const databases = await Promise.all([
    indexedDB.databases(),
    globalThis.caches?.keys(),
    navigator.serviceWorker?.getRegistrations(),
  ]);
  return { items: countOf([localStorage, sessionStorage, window.name]), databases: countOf(databases) };
};

export const resetStorage: Agent["resetStorage"] = ({ local, session }) => {
  window.name = "";
  for (const [storage, items] of [
    [localStorage, local],
    [sessionStorage, session],
  ] as const) {
    storage.clear();
    for (const { name, value } of items) storage.setItem(name, value);
  }
};

/** Notes whether the page takes what is next dragged over it, and whether it reads the files of the drop. */
export const watchDrop: Agent["watchDrop"] = () => {
  const overs: Event[] = [];
  const drop = { isRead: false, isWanted: () => overs.some((over) => over.defaultPrevented) };
  addEventListener("dragover", (over) => overs.push(over), true);
  const watch = ({ dataTransfer }: DragEvent): void => {
    for (const name of ["files", "items"] as const) {
      const value = dataTransfer?.[name];
      Object.defineProperty(dataTransfer, name, { get: () => Object.assign(drop, { isRead: true }) && value });
    }
  };
  addEventListener("drop", watch, { capture: true, once: true });
  return drop;
};
