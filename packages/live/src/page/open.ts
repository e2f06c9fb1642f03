import { type Config, needsBrowser, type Scene, type Table } from "@teasr/config";
import type { Servers, Services } from "@teasr/core";
import { MOST_TAKES, openCapturer, tidy } from "@teasr/core";
import { abortable, messageOf } from "@teasr/system";
import { createContext, Recorder, Retake, Secrets, Spool } from "@teasr/take";
import type { PageScene, WebCapturer } from "@teasr/web";
import { attempt, type OpenPage } from "./attempt.ts";
import { Inspector } from "./inspector.ts";

/** A scene as in a file, and the file's top-level keys. */
export interface PagePlan {
  scene: Table;
  settings: Table;
  /** Resolves them, and refuses what the caller may not do. */
  load(data: Table & { scenes: Table[] }): Promise<Config>;
}

/** Starts the plan's dev server and opens its page, as often as a cold server makes that necessary. */
export async function openPage(
  plan: PagePlan,
  services: Services,
  servers: Servers,
  signal: AbortSignal,
): Promise<OpenPage> {
  if (plan.scene.interactions || plan.scene.crawl)
    throw new Error('a live page takes neither "interactions" nor "crawl". Open it, and then send it steps.');
  const { scenes, server } = await plan.load({ ...plan.settings, scenes: [plan.scene] });
  const resolved = firstOf(scenes);
  if (!needsBrowser(resolved)) throw new Error("a live page shows a URL, or an HTML, Markdown or SVG file");
  const outputs = [{ format: "png", path: "", film: false } as const];
  const scene = { ...resolved, steps: [], isLive: true, density: 1, outputs } as PageScene;
  const secrets = new Secrets(scene.redact);
  const explain = (error: unknown): never => {
    throw new Error(secrets.maskMessage(tidy(messageOf(error))));
  };
  const lease = server?.command ? await servers.lease(server, signal).catch(explain) : undefined;
  for (let takes = 1; ; takes++) {
    try {
      const page = await start(scene, services, secrets, signal);
      page.capturer.visit.context.defer(() => lease?.release());
      return page;
    } catch (error) {
      if ((error as Error).cause instanceof Retake && takes < MOST_TAKES) continue;
      await lease?.release();
      explain(error);
    }
  }
}

/** Of a scene's variants, a live page is the first. */
export function firstOf(scenes: Scene[]): Scene {
  const [unset] = scenes[0]?.unsetVariables ?? [];
  if (unset) throw new Error(`the environment variable ${unset} is not set, or is empty`);
  return scenes[0] as Scene;
}

async function start(scene: PageScene, services: Services, secrets: Secrets, signal: AbortSignal): Promise<OpenPage> {
  const [closing, said] = [new AbortController(), new Set<string>()];
  const recorder = new Recorder(new Spool(services.owner.tempPath("take")), false);
  const warn = (text: string): void => void said.add(text);
  const context = createContext({
    owner: services.owner,
    recorder,
    secrets,
    signal,
    warn,
    note() {},
    allow() {},
    refusesSkips: true,
  });
  context.defer(() => recorder.spool.close());
  const close = (): Promise<void> => {
    closing.abort(new Error("the page has been closed"));
    return context.close();
  };
  try {
    await abortable(services.browsers.warm(scene), signal);
    const capturer = (await openCapturer(scene, context, { services })) as WebCapturer;
    const inspector = new Inspector(capturer.visit, capturer.targets);
    const page = { scene, capturer, inspector, said, closing: closing.signal, close };
    await attempt(page, [], signal, () => capturer.start().then(() => capturer.settle()));
    // Whoever writes a scene may edit the app meanwhile, and the dev server may then reload the page.
    capturer.noteOutsideAction();
    return page;
  } catch (error) {
    await close();
    throw error;
  }
}
