import type { ScreenScene } from "@teasr/config";
import { abortable, mayRecordScreen, startXvfb, which, XConnection } from "@teasr/system";
import type { SceneContext } from "@teasr/take";
import type { Desktop } from "./desktop.ts";
import { openNativeDesktop, permissionAdvice } from "./native.ts";
import { XDesktop } from "./x-desktop.ts";
import { XInput } from "./x-input.ts";

export interface Display {
  desktop: Desktop;
  /** Only a private display has these: teasr never types on the user's own desktop. */
  own?: { input: XInput; manage(): Promise<void> };
  /** What an app needs in order to open on it. */
  env: Record<string, string | undefined>;
}

export async function openDisplay(scene: ScreenScene, context: SceneContext): Promise<Display> {
  const { DISPLAY, WAYLAND_DISPLAY } = process.env;
  const isLinux = process.platform === "linux";
  if (scene.virtual && !isLinux) throw new Error('"virtual = true" needs Xvfb, and so works only on Linux');
  if (scene.virtual ?? (isLinux && !DISPLAY && !WAYLAND_DISPLAY)) return openPrivate(scene, context);
  if (!(await mayRecordScreen(context.owner)))
    throw new Error(`teasr may not record the screen, and would get only the wallpaper. ${permissionAdvice()}`);
  if (!isLinux || WAYLAND_DISPLAY) return { desktop: await openNativeDesktop(), env: {} };
  if (!DISPLAY)
    throw new Error('there is no display: DISPLAY is not set. Remove "virtual = false" to get a private one.');
  const x = await XConnection.open(DISPLAY);
  context.defer(() => x.close());
  return { desktop: new XDesktop(x, false, 1), env: {} };
}

async function openPrivate(
  { viewport, scale, setup }: ScreenScene,
  { owner, defer, signal }: SceneContext,
): Promise<Display> {
  if (!setup)
    throw new Error(
      'there is no display, and a private one would be empty. Give "setup" the command that starts the app.',
    );
  const xvfb = which("Xvfb");
  if (!xvfb)
    throw new Error(
      "there is no display, and Xvfb, which would give a private one, is not installed. Run `teasr setup`.",
    );
  const family = owner.family();
  defer(() => family.end());
  const size = `${Math.round(viewport.width * scale)}x${Math.round(viewport.height * scale)}x24`;
  const args = ["-screen", "0", size, "-dpi", `${Math.round(96 * scale)}`];
  const { x, env: own } = await abortable(startXvfb(xvfb, args, owner, family), signal);
  defer(() => x.close());
  const desktop = new XDesktop(x, true, scale);
  const scaling =
    scale === 1
      ? {}
      : {
          GDK_SCALE: `${Math.ceil(scale)}`,
          QT_SCALE_FACTOR: `${scale}`,
          QT_FONT_DPI: "96",
        };
  const env = { ...own, QT_QPA_PLATFORM: "xcb", ...scaling };
  return { desktop, own: { input: await XInput.open(x), manage: () => desktop.manage() }, env };
}
