// What the browser's window would otherwise do to a talk.

/** Chromium alone has it. */
const { keyboard } = navigator as { keyboard?: { lock(): Promise<void> } };

/** In full screen the page then gets every key, so that Esc and Ctrl-W reach a terminal. */
export async function toggleFullScreen(): Promise<void> {
  if (document.fullscreenElement) return document.exitFullscreen();
  await Promise.all([keyboard?.lock(), document.documentElement.requestFullscreen()]);
}

/** In a window, no page can have Ctrl-W, which erases a word in a shell. */
export function askBeforeClosing(): void {
  addEventListener("beforeunload", (event) => document.activeElement?.closest(".xterm") && event.preventDefault());
}

/** A value that outlasts a reload. The speaker's window starts with a copy of the other's, so each has its own names. */
export function remembered(name: string, value?: string): string | null {
  const key = `${location.pathname}${window.name} ${name}`;
  if (value !== undefined) sessionStorage.setItem(key, value);
  return sessionStorage.getItem(key);
}
