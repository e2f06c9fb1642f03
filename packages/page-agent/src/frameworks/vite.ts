import type { Framework } from "./framework.ts";
import { textOf } from "./overlay-text.ts";

export const vite: Framework = {
  reloadChannel: /^vite-(hmr|ping)$/,
  reloadMessage: /^\{"type":"full-reload"/,
  tooling: /\/__vite|\/@(vite|fs|id)\//,
  client: /\/@vite\/client$/,
  rebundling: { log: /optimized dependencies changed/, status: /Outdated Optimize Dep/i },
  overlay() {
    const root = document.querySelector("vite-error-overlay")?.shadowRoot;
    return root ? { text: textOf(root.querySelector(".message, #message-content") ?? root), isFatal: true } : undefined;
  },
};
