import { resolve } from "node:path";
import * as configs from "@teasr/config";
import { catalog, runScenes } from "@teasr/core";
import type * as Api from "@teasr/core/api";
import { LiveTerminal, Pages } from "@teasr/live";

const LONGEST_TIMER_MS = 2 ** 31 - 1;

const loaded = new WeakMap<Api.Config, configs.Config>();

export const loadConfig: typeof Api.loadConfig = async (
  path = configs.findConfig(process.cwd()),
  { outputDir } = {},
) => {
  const config = await configs.loadConfig(path, catalog, { outputDir: outputDir && resolve(outputDir) });
  const handle = {
    path: config.path,
    outputDir: config.outputDir,
    scenes: config.scenes.map(({ name, type }) => ({ name, type })),
  };
  loaded.set(handle, config);
  return handle;
};

export const run: typeof Api.run = async (handle, { scenes = [], check, force, jobs, signal, onProgress } = {}) => {
  const config = loaded.get(handle);
  if (!config) throw new Error("run() takes what loadConfig() gave");
  const report = await runScenes(config, configs.selectScenes(config.scenes, scenes), {
    check,
    force,
    jobs,
    signal,
    onProgress,
    isProject: true,
  });
  signal?.throwIfAborted();
  return report;
};

export const openTerminal: typeof Api.openTerminal = async (options = {}) => {
  const live = await LiveTerminal.open(options, { folder: process.cwd() });
  return {
    send: (...steps) => live.send(steps),
    type: (text) => live.send([{ type: "type", text }]),
    key: (...key) => live.send([{ type: "key", key }]),
    typeSecret: (text) => live.typeSecret(text),
    write: (data) => live.write(data),
    waitFor: (condition) => live.send([{ type: "wait-for", ...condition }]),
    text: () => live.reader.text(),
    screen: () => live.details(),
    scrollback: () => live.reader.scrollback(),
    output: () => live.reader.takeOutput(),
    screenshot: () => live.screenshot(),
    signal: (name) => live.signal(name),
    status: () => live.status(),
    save: (path) => live.save(resolve(path)),
    toScene: () => live.toScene(),
    close: () => live.close(),
    [Symbol.asyncDispose]: () => live.close(),
  };
};

export const openPage: typeof Api.openPage = async ({ server, servers, sessions, steps, ...options }) => {
  const [pages, folder] = [new Pages(LONGEST_TIMER_MS), process.cwd()];
  const close = (): Promise<void> => pages.closeAll();
  const { scene, settings } = JSON.parse(
    JSON.stringify({ scene: options, settings: { server, servers, sessions, steps } }),
  );
  const live = await pages
    .open({
      scene: { type: options.path ? "file" : "web", name: "page", ...scene },
      settings,
      load: (data) => configs.configOf(data, folder, catalog),
    })
    .catch(async (error: unknown) => {
      await close();
      throw error;
    });
  return {
    send: (...steps) => live.send(steps),
    typeSecret: async (text) => void (await live.typeSecret(text)),
    eval: async (script) => (await live.send([{ type: "eval", script }], undefined, false))[0],
    tree: (part) => live.read("tree", part),
    text: (part) => live.read("text", part),
    status: () => live.status(),
    screenshot: (part) => live.screenshot(part),
    toScene: async () => (await live.toScene()).toml,
    close,
    [Symbol.asyncDispose]: close,
  };
};
