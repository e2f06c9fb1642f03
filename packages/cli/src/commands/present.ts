import { once } from "node:events";
import { resolve } from "node:path";
import { LIMITS } from "@teasr/config";
import { Presenter } from "@teasr/live/present";
import { watch } from "chokidar";
import mime from "mime";
import * as z from "zod";
import { action, type LocalReply, serveLocally } from "../local/server.ts";
import { complain } from "../problems.ts";
import { interruptSignal } from "../signals.ts";
import { paint, print, say } from "../style.ts";

const QUIET_MS = 100;
const SLIDE_MEDIA = /^(image|video|audio|font)\/|^text\/css$/;

export interface PresentFlags {
  config?: string;
  port?: number;
  autoplay?: boolean;
}

export async function present(deck: string, { config, port, autoplay }: PresentFlags): Promise<void> {
  const signal = interruptSignal();
  const stopped = once(signal, "abort");
  const said = new Set<string>();
  const warn = (message: string): void => {
    if (!said.has(message)) say(`${paint("yellow", "warning:")} ${message}`);
    said.add(message);
  };
  const presenter = new Presenter({ path: resolve(deck), config }, signal, warn);
  await presenter.load();

  const [watcher, changed] = [watch(presenter.inputs, { ignoreInitial: true, depth: 0 }), new Set<string>()];
  let [timer, loading] = [undefined as NodeJS.Timeout | undefined, Promise.resolve()];
  const reload = (): void => {
    const paths = [...changed];
    changed.clear();
    said.clear();
    loading = loading.then(() => presenter.load(paths)).then(() => void watcher.add(presenter.inputs), complain);
  };
  watcher.on("error", complain);
  watcher.on("all", (_, path) => {
    changed.add(path);
    clearTimeout(timer);
    timer = setTimeout(reload, QUIET_MS);
  });

  async function get([first, ...rest]: string[], query: URLSearchParams, base: string): Promise<LocalReply> {
    const [scheme, name] = [query.get("scheme") === "dark" ? "dark" : "light", rest.join("/")] as const;
    if (first === "deck") return { json: await presenter.view(scheme) };
    if (first === "film") return { file: presenter.filmPath(name) };
    if (first !== "project") return undefined;
    const html = query.has("slide") && (await presenter.page(scheme, Number(query.get("slide")), `${base}fonts/`));
    // An absolute path in a slide would miss the access token, which is the first part of every URL.
    if (html)
      return { html: html.replace(/(<(?:img|video|audio|source)\b[^<>]*? src=["'])\/(?!\/)/g, `$1${base}project/`) };
    const file = SLIDE_MEDIA.test(mime.getType(name) ?? "") ? presenter.file(name) : undefined;
    if (file) watcher.add(file);
    return { file };
  }

  const [key, cells] = [z.string(), z.int().min(2).max(LIMITS.cells)];
  try {
    const server = await serveLocally({
      name: "present",
      port,
      get,
      listen: (send, gone) => presenter.listen(send, gone),
      actions: {
        go: action({ index: z.int().min(0) }, ({ index }) => presenter.go(index)),
        type: action({ key, data: z.string() }, ({ key, data }) => presenter.type(key, data)),
        scroll: action({ key, rows: z.int() }, ({ key, rows }) => presenter.scroll(key, rows)),
        start: action(
          { key, cols: cells.default(80), rows: cells.default(24), again: z.boolean() },
          ({ key, again, ...size }) => presenter.start(key, size, again),
        ),
      },
    });
    print(server.url + (autoplay ? "?autoplay" : ""));
    say(paint("dim", "open that address, and press ? there for the keys; Ctrl-C ends it"));
    await stopped;
    server.close();
  } finally {
    await Promise.all([watcher.close(), presenter.close()]);
  }
}
