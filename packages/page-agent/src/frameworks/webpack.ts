import type { Framework } from "./framework.ts";
import { textOf } from "./overlay-text.ts";

export const webpack: Framework = {
  reloadChannel: /\/(_*webpack[-_]hmr|sockjs-node)(\/|$)/,
  tooling: /[.-]hot-update\.|\/sockjs-node\//,
  overlay() {
    const body = document.querySelector<HTMLIFrameElement>("#webpack-dev-server-client-overlay")?.contentDocument?.body;
    return body ? { text: textOf(body), isFatal: true } : undefined;
  },
};
