import type { ScreenScene } from "@teasr/config";
import { type Bitmap, pixelsOf } from "@teasr/encoder/frame";
import { seconds, sleep, withLog } from "@teasr/system";
import type { SceneContext } from "@teasr/take";
import type { DesktopArea, DesktopWindow } from "./desktop.ts";
import type { Display } from "./display.ts";

const WINDOW_MS = 10_000;
const PAINT_REST_MS = 200;

export function isOneColor(bitmap: Bitmap): boolean {
  return pixelsOf(bitmap).every((pixel, _, pixels) => pixel === pixels[0]);
}

/** Runs `setup`, waits until the scene may start, and returns what it shows. */
export async function launch(
  scene: ScreenScene,
  { desktop, own, env }: Display,
  context: SceneContext,
): Promise<DesktopArea> {
  const { setup, delay, window: wanted, display: index = 0 } = scene;
  const displays = await desktop.displays();
  const display = displays[index];
  if (!display)
    throw new Error(
      `there is no display ${index}. They count from 0, and there ${displays.length === 1 ? "is 1" : `are ${displays.length}`}.`,
    );
  const before = new Set(setup ? (await desktop.windows().catch(() => [])).map(({ id }) => id) : []);
  const family = context.owner.family();
  context.defer(() => family.end({ graceMs: 1500 }));
  const child = setup ? await family.start(setup, { cwd: scene.cwd, env, input: true }) : undefined;
  let status = child ? undefined : 0;
  void child?.exited.then((code) => {
    status = code;
  });

  /** Polls until `isDone`, or for `limit`. */
  async function waitUntil(isDone: () => Promise<boolean>, limit: number): Promise<boolean> {
    for (const end = performance.now() + limit; ; await sleep(Math.min(40, end - performance.now()), context.signal)) {
      if (status) throw new Error(withLog(`"setup" exited with status ${status}`, child?.log() ?? ""));
      await own?.manage();
      if (await isDone()) return true;
      if (performance.now() >= end) return false;
    }
  }

  let window: DesktopWindow | undefined;
  let last: { bitmap: Bitmap; since: number } | undefined;
  const hasPainted = async (matches: (window: DesktopWindow) => boolean): Promise<boolean> => {
    const found = (await desktop.windows()).filter(matches);
    // Of several, the one that has just opened is meant. While `setup` may yet open one, an older one has to wait.
    const isEarly = setup && performance.now() - startedAt < 3000;
    window = found.find(({ id }) => !before.has(id)) ?? (isEarly ? undefined : found[0]);
    const bitmap = window && (await desktop.grab(window).catch(() => undefined));
    if (!bitmap) return false;
    firstSeen ??= performance.now();
    if (!last || Buffer.compare(last.bitmap.data, bitmap.data) !== 0) last = { bitmap, since: performance.now() };
    // A window that never rests, or that really is one colour, has painted too.
    return (
      (!isOneColor(bitmap) && performance.now() - last.since >= PAINT_REST_MS) ||
      performance.now() - firstSeen > (isOneColor(bitmap) ? 3000 : 1000)
    );
  };
  const startedAt = performance.now();
  let firstSeen: number | undefined;

  if (delay) await waitUntil(async () => false, delay);
  if (wanted) {
    const matches = ({ title, app }: DesktopWindow): boolean =>
      [title, app].some((name) => name.toLowerCase().includes(wanted.toLowerCase()));
    await waitUntil(() => hasPainted(matches), setup ? Math.min(WINDOW_MS, scene.timeout / 2) : 3000);
    if (window) return window;
    const names = (await desktop.windows()).map(({ title, app }) => `${JSON.stringify(title)} (${app})`);
    const there = names.length ? `There are: ${names.slice(0, 20).join(", ")}` : "There are no windows.";
    throw new Error(
      withLog(
        `no window has "${wanted}" in its title or app name after ${seconds(performance.now() - startedAt)}. ${there}`,
        child?.log() ?? "",
      ),
    );
  }
  if (setup && delay === undefined) {
    // A command that ends in "&" has ended, but what it left running is about to open a window.
    const hasEnded = (): boolean =>
      status === 0 && !window && (!family.members()?.length || performance.now() - startedAt > WINDOW_MS);
    await waitUntil(
      async () => (await hasPainted(({ id }) => !before.has(id))) || hasEnded(),
      Number.POSITIVE_INFINITY,
    );
  }
  return display;
}
