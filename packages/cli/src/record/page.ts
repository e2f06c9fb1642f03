import { type Config, type Table, type WebScene, writeToml } from "@teasr/config";
import { detailsOf, type Report, Runner } from "@teasr/core";
import { recordPage, shortUrl } from "@teasr/live";
import { interruptSignal } from "../signals.ts";
import { paint, plural, say, sayError } from "../style.ts";
import { Destination, type RecordFlags } from "./destination.ts";

/** With the person's own pauses left out, this lets a viewer see what each action did. */
const PAUSE_MS = 600;

export async function recordInBrowser(url: string, flags: RecordFlags): Promise<void> {
  if (flags.shell) throw new Error("--shell is for recording a terminal. Leave out either it or the URL.");
  const destination = await Destination.open(flags);
  const { name } = destination;
  const ownIn = ({ scenes }: Config): WebScene[] =>
    scenes.filter(({ entry }) => entry === scenes.at(-1)?.entry) as WebScene[];
  const config = await destination.configWith({ type: "web", name, url, session: flags.session });
  const [scene] = ownIn(config) as [WebScene];
  if (!/^https?:/.test(scene.url))
    throw new Error("record takes an address that starts with http:// or https://, or a path on [server]");
  const signal = interruptSignal();
  const runner = new Runner({
    signal,
    isTrial: true,
    ongoing: "teasr record",
    onProgress: (event) => event.type === "message" && say(paint("dim", event.text)),
  });
  try {
    let number = 0;
    const nextName = (): string => {
      while (new RegExp(`TEASR_SECRET_${++number}\\b`).test(destination.text));
      return `TEASR_SECRET_${number}`;
    };
    const onOpen = (): void => say(paint("dim", "recording; close the window to end"));
    const { steps, variables, warnings, replay } = await recordPage(config, scene, runner, { onOpen, nextName });
    if (steps.length === 0) return say("nothing was done in the window, so no scene was added");
    const written: Table = {
      type: "web",
      name,
      url: shortUrl(scene.url, config.serverUrl),
      session: flags.session,
      formats: ["gif", "png"],
      frame_duration: PAUSE_MS,
      interactions: steps,
    };
    // The replay uses the config as it will be saved, so that a failure points to the right line.
    for (const [variable, value] of variables) process.env[variable] = value;
    const whole = destination.configWith(written);
    const news = destination.add(writeToml({ scenes: [written] }));
    if (news) say(`${news}, with ${plural(steps.length, "step")}`);
    for (const warning of warnings) say(`${paint("yellow", "warning:")} ${warning}`);
    if (variables.size > 0)
      say(`a password is not written down. Set ${[...variables.keys()].join(" and ")} before each capture.`);
    const replayed = await whole;
    if (signal.aborted) return;
    say(paint("dim", "replaying it once"));
    const report = await replay(replayed, ownIn(replayed));
    signal.throwIfAborted();
    tell(report, name);
  } finally {
    await runner.close();
  }
}

function tell(report: Report & { difference?: string }, name: string): void {
  for (const scene of report.scenes) {
    for (const warning of scene.warnings) say(`${paint("yellow", "warning:")} ${warning}`);
    if (scene.error) sayError(scene.error, Boolean(detailsOf(scene).failure?.position));
  }
  if (report.failed === 0 && report.difference)
    say(
      `${paint("yellow", "every step passed, but the replay (+) ends otherwise than you did (-).")} Unless that is only the app's data, see \`teasr preview\`.${report.difference}`,
    );
  else if (report.failed === 0) say(`${paint("green", "the replay passed.")} Now run: teasr showme --scene ${name}`);
  else {
    say(
      `${paint("red", "the replay failed.")} Mend the step above. If what you did has changed the app's data, reset that first.`,
    );
    process.exitCode = 1;
  }
}
