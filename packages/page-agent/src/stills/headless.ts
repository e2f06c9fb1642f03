import { patchProperty } from "../patch.ts";
import type { AgentOptions } from "../protocol.ts";

/**
 * Makes a window on a private display answer as the browser does that takes the same scene's screenshots. Otherwise a zoom
 * would change what a page offers, such as a button to turn on notifications.
 */
export function answerAsHeadless({ viewport, replacesShell }: NonNullable<AgentOptions["display"]>): void {
  for (const [name, value] of Object.entries({ outerWidth: viewport.width, outerHeight: viewport.height }))
    patchProperty(window, name, () => value);
  if (!replacesShell) return;

  if ("Notification" in window) patchProperty(Notification, "permission", () => "denied");
  patchProperty(Navigator.prototype, "pdfViewerEnabled", () => false);
  for (const [name, { prototype }] of Object.entries({ plugins: PluginArray, mimeTypes: MimeTypeArray })) {
    const parts = { length: 0, item: () => null, namedItem: () => null, refresh: () => {} };
    const empty: unknown = Object.setPrototypeOf(parts, prototype);
    patchProperty(Navigator.prototype, name, () => empty);
  }
  // It cannot be deleted.
  Reflect.set(window, "chrome", undefined);
}
