import type { Config, Scene, Table, WebScene } from "@teasr/config";
import { explainFailure, type Runner } from "@teasr/core";
import type { Report } from "@teasr/core/api";
import type { UserAction } from "@teasr/page-agent";
import { withLog } from "@teasr/system";
import type { Site } from "@teasr/web";
import { viewOf } from "./author.ts";
import { differenceOf } from "./changes.ts";
import { StepBuilder } from "./step-builder.ts";

const LONGEST_LINE = 160;

export interface Recording {
  steps: Table[];
  /** What each `{ env }` of the steps stands for. */
  variables: Map<string, string>;
  warnings: string[];
  /** Plays the scene's variants. `difference` is how the first ends otherwise than the person did. */
  replay(config: Config, scenes: WebScene[]): Promise<Report & { difference?: string }>;
}

/** Readies the app, opens the scene's page in a window, and returns what a person did there. */
export async function recordPage(
  config: Config,
  scene: WebScene,
  runner: Runner,
  { onOpen, nextName }: { onOpen(): void; nextName(): string },
): Promise<Recording> {
  const { watchPerson } = await import("./person.ts");
  const builder = new StepBuilder(scene);
  const { app, signal, services } = runner;
  await runner.start(config, [scene]);
  const warn = (message: string): void => void builder.warnings.add(message);
  // Whatever a person does may change the app.
  await app
    .turn({ ...scene, isReadOnly: false }, { secrets: builder.secrets, signal, warn }, async (turn) => {
      const onAction = (action: UserAction): void => builder.add(action);
      await watchPerson(
        { ...scene, ...(await turn.siteOf(scene)) },
        { owner: services.owner, signal, onOpen, onAction },
      );
    })
    .catch(async (error: unknown) => {
      if (!(error instanceof Error && ("part" in error || "hook" in error))) throw error;
      const failure = await explainFailure(error, scene, builder.secrets, { config, app, signal, options: {} });
      throw Object.assign(new Error(failure.describe()), { hasPosition: failure.position !== undefined });
    });

  // Every step can pass, and still have hit the wrong thing.
  async function replay(whole: Config, [first, ...others]: WebScene[]): ReturnType<Recording["replay"]> {
    let lines: string[] = [];
    const conclude: Site["conclude"] = async (page) => {
      lines = builder.now ? differenceOf(builder.now, await viewOf(page, scene)) : [];
    };
    const report = await runner.run(whole, [{ ...first, conclude } as Scene, ...others]);
    const shown = lines.map((line) => builder.secrets.maskMessage(line).slice(0, LONGEST_LINE));
    return { ...report, difference: lines.length > 0 ? withLog("", shown.join("\n")) : undefined };
  }
  return { ...builder.finish(nextName), warnings: [...builder.warnings], replay };
}
