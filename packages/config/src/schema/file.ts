import type * as z from "zod";
import { defaults } from "./defaults.ts";
import { formatsSchema } from "./formats.ts";
import { duration, environment, filled, flag, integer, table } from "./values.ts";

/** Everything in the file but its scenes. */
export const settingsShape = {
  server: table({
    command: filled.optional().describe("Starts the dev server. Without it, `url` is just the base for paths."),
    url: filled.describe("Polled until it answers, and the base for web scenes' paths."),
    timeout: duration.default(10_000).describe("How long to wait for the first answer."),
    cwd: filled.optional().describe("Where `command` runs. Defaults to the config's folder."),
    env: environment.default({}).describe("Environment variables for `command`."),
    reuse: flag.default(false).describe("Use a server that already answers, and leave it running."),
  })
    .optional()
    .describe("The dev server."),
  output: table({
    dir: filled.optional().describe("Where files go. Defaults to `./teasr-output`."),
    formats: formatsSchema.optional().describe("What each scene writes. Defaults to PNG."),
    history: integer(0, 1000)
      .optional()
      .describe("Keep this many replaced versions of each file, in `.history` beside it. Defaults to 0."),
  })
    .optional()
    .describe("Where files go, and in which formats."),
  ...defaults,
};

export type WrittenSettings = z.output<z.ZodObject<typeof settingsShape>>;
