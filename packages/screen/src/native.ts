import type { Desktop, DesktopArea, DesktopWindow } from "./desktop.ts";

/** macOS, Windows and Wayland, through the system's own capture. */
export async function openNativeDesktop(): Promise<Desktop> {
  const { Monitor, Window } = await import("node-screenshots").catch((error: Error) => {
    throw new Error(
      `the desktop library cannot load here, so screen scenes cannot run: ${error.message.split("\n")[0]}`,
    );
  });
  type Source = InstanceType<typeof Monitor> | InstanceType<typeof Window>;
  const sources = new WeakMap<DesktopArea, Source>();
  function viewOf<Extra>(source: Source, scale: number, extra: Extra): DesktopArea & Extra {
    const view = {
      id: source.id(),
      x: source.x(),
      y: source.y(),
      width: source.width(),
      height: source.height(),
      scale,
      ...extra,
    };
    sources.set(view, source);
    return view;
  }
  return {
    displays: async () =>
      Monitor.all()
        .sort((a, b) => Number(b.isPrimary()) - Number(a.isPrimary()))
        .map((monitor) => viewOf(monitor, monitor.scaleFactor(), {})),
    windows: async (): Promise<DesktopWindow[]> =>
      Window.all()
        .filter((window) => !window.isMinimized() && window.width() > 1 && window.height() > 1)
        .map((window) =>
          viewOf(window, window.currentMonitor().scaleFactor(), {
            title: window.title(),
            app: window.appName(),
            pid: window.pid(),
          }),
        ),
    async grab(view) {
      const image = await (sources.get(view) as Source).captureImage().catch((error: Error) => {
        throw new Error(`the system refused the capture (${error.message}). ${permissionAdvice()}`);
      });
      return { width: image.width, height: image.height, data: await image.toRaw(true) };
    },
  };
}

export function permissionAdvice(): string {
  if (process.platform === "darwin")
    return "Allow your terminal under System Settings > Privacy & Security > Screen Recording.";
  if (process.env.WAYLAND_DISPLAY)
    return 'Wayland needs the screenshot permission of its desktop portal. "virtual = true" needs none.';
  return 'The app may not have drawn yet: name its "window", or raise "delay". A locked or remote session also gives a blank picture.';
}
