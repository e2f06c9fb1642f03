import { type Config, needsBrowser, type Scene, type Table } from "@teasr/config";
import type { Services } from "@teasr/core";
import { MOST_TAKES, openCapturer, placeOf, tidy } from "@teasr/core";
import { abortable, messageOf } from "@teasr/system";
import { createContext, Recorder, Retake, Secrets, Spool } from "@teasr/take";
import type { PageScene, Site, WebCapturer } from "@teasr/web";
import type { Apps } from "./apps.ts";
import { attempt, type OpenPage } from "./attempt.ts";
import { Inspector } from "./inspector.ts";

/** A scene as in a file, and the file's top-level keys. */
export interface PagePlan {
  scene: Table;
  settings: Table;
  /** Resolves them, and refuses what the caller may not do. */
  load(data: Table & { scenes: Table[] }): Promise<Config>;
}

/** Readies the plan's app and opens its page, as often as a cold server makes that necessary. */
export async function openPage(plan: PagePlan, services: Services, apps: Apps, signal: AbortSignal): Promise<OpenPage> {
  if (plan.scene.interactions || plan.scene.crawl)
    throw new Error('a live page takes neither "interactions" nor "crawl". Open it, and then send it steps.');
  const config = await plan.load({ ...plan.settings, scenes: [plan.scene] });
  const resolved = ownSceneOf(config);
  if (!needsBrowser(resolved)) throw new Error("a live page shows a URL, or an HTML, Markdown or SVG file");
  const outputs = [{ format: "png", path: "", film: false } as const];
  const scene = { ...resolved, steps: [], isLive: true, density: 1, outputs } as PageScene;
  const [secrets, said] = [new Secrets(scene.redact), new Set<string>()];
  const explain = (error: unknown): string => {
    const place = error instanceof Error && "part" in error ? `${placeOf(error, scene)}: ` : "";
    return secrets.maskMessage(place + tidy(messageOf(error)));
  };
  const lease = await apps.lease(config, scene, { secrets, signal, warn: (text) => said.add(text) }).catch((error) => {
    throw new Error(explain(error));
  });
  for (let takes = 1; ; takes++) {
    try {
      const page = await start(scene, await lease.turn.siteOf(scene), services, secrets, signal);
      for (const warning of said) page.said.add(warning);
      return { ...page, close: () => page.close().finally(lease.release) };
    } catch (error) {
      if ((error as Error).cause instanceof Retake && takes < MOST_TAKES) continue;
      await lease.release().catch(() => {});
      throw new Error(lease.mask(explain(error)));
    }
  }
}

/** The page's scene comes after any that its settings include. Of its variants, a live page is the first. */
export function ownSceneOf({ scenes }: Config): Scene {
  const scene = scenes.find(({ entry }) => entry === scenes.at(-1)?.entry) as Scene;
  const [unset] = scene.unsetVariables;
  if (unset) throw new Error(`the environment variable ${unset} is not set, or is empty`);
  return scene;
}

async function start(
  scene: PageScene,
  site: Partial<Site>,
  services: Services,
  secrets: Secrets,
  signal: AbortSignal,
): Promise<OpenPage> {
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
    const capturer = (await openCapturer(scene, context, { services, site })) as WebCapturer;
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
