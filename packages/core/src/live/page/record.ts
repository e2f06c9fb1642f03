import type { Config, Table, WebScene } from "@teasr/config";
import type { Runner } from "../../run/run.ts";
import { Transcript } from "./transcript.ts";

export interface Recording {
  steps: Table[];
  /** What each `{ env }` of the steps stands for. */
  variables: Map<string, string>;
  warnings: string[];
}

/** Starts the dev server, opens the scene's page in a window, and returns what a person did there. */
export async function recordPage(
  config: Config,
  scene: WebScene,
  runner: Runner,
  { onOpen, nextName }: { onOpen(): void; nextName(): string },
): Promise<Recording> {
  const { watchPerson } = await import("@teasr/web");
  const transcript = new Transcript(scene);
  await runner.serve(config);
  await watchPerson(scene, {
    owner: runner.services.owner,
    signal: runner.signal,
    onOpen,
    onDeed: (deed) => transcript.add(deed),
  });
  return { ...transcript.finish(nextName), warnings: [...transcript.warnings] };
}
