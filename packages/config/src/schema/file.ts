import * as z from "zod";
import { defaults } from "./defaults.ts";
import { formatsSchema } from "./formats.ts";
import { page, site } from "./page.ts";
import { state } from "./state.ts";
import { duration, environment, filled, flag, integer, listOf, oneOf, table } from "./values.ts";

const server = {
  command: filled.optional().describe("Starts the dev server. Without it, `url` is just the base for paths."),
  url: filled.describe("Polled until it answers, and the base for web scenes' paths."),
  ready: filled.optional().describe("A path or a URL that is polled in place of `url`, until its status is below 400."),
  timeout: duration.default(10_000).describe("How long to wait for the first answer."),
  cwd: filled.optional().describe("Where `command` runs. Defaults to the config's folder."),
  env: environment.default({}).describe("Environment variables for `command`."),
  reuse: flag.default(false).describe("Use a server that already answers, and leave it running."),
};

const otherServer = table({
  name: filled.optional().describe("What messages call it."),
  ...server,
  command: filled.optional().describe("Starts it. Without this, it is only waited for."),
  url: filled.describe("Polled until it answers. `tcp://localhost:5432` is ready once its port is open."),
});

const markup = oneOf("github", "vitepress", "docusaurus", "starlight", "mkdocs");

const docsEntry = table({
  path: filled.describe("The pages. Of several entries that match a page, the last holds."),
  markup: markup.optional().describe("In place of `output.markup`."),
  base_url: filled
    .refine(
      (url) => /^https?:\/\/[^\s?#]+$/.test(url) && URL.canParse(url),
      'must be an address such as "https://example.com/main/"',
    )
    .optional()
    .describe("Where the config's folder is on the web. Addresses are then absolute, as npm and PyPI need."),
});

/** The top-level keys that a scene takes over as its own, if it is of a kind that has them. */
export const sceneDefaults = { ...state, ...site, ...page };

/** The top-level tables whose entries are named, and so can be spread over several files. */
export const NAMED_TABLES = ["sessions", "steps", "presets", "variants"];

/** The keys of a web scene that can matter to signing in. */
export const SESSION_KEYS =
  "url interactions vars auth init_script locale timezone time mock viewport clock scene_timeout allow_status".split(
    " ",
  );

// Their entries may hold variables, and so are checked in each scene that uses them.
const tables = z.record(z.string(), z.record(z.string(), z.unknown()));

/** Everything in the file but its scenes. */
export const settingsShape = {
  include: listOf(filled).optional().describe("More files, whose scenes come first. `*` and `**` match names."),
  server: table(server).optional().describe("The dev server."),
  servers: z.array(otherServer).optional().describe("More servers. All are ready before any scene."),
  output: table({
    dir: filled.optional().describe("Where files go. Defaults to `./teasr-output`."),
    formats: formatsSchema.optional().describe("What each scene writes. Defaults to PNG."),
    history: integer(0, 1000)
      .optional()
      .describe("Keep this many replaced versions of each file, in `.history` beside it. Defaults to 0."),
    docs: listOf(z.union([filled, docsEntry]))
      .optional()
      .describe("Pages whose markers teasr fills with markup. `*` and `**` match names. An entry may be a table."),
    markup: markup
      .optional()
      .describe("For those pages: `github` (the default), `vitepress`, `docusaurus`, `starlight` or `mkdocs`."),
  })
    .optional()
    .describe("Where files go, and in which formats."),
  sessions: tables.optional().describe("Ways to sign in, by name."),
  steps: z.record(z.string(), z.array(z.unknown())).optional().describe("Lists of steps, by name, for a `use` step."),
  presets: tables.optional().describe("Tables of any keys of a scene, by name."),
  variants: z
    .record(z.string(), tables)
    .optional()
    .describe("Sets of variants, by name. Each variant is a table of any keys of a scene."),
  ...defaults,
  ...sceneDefaults,
};

export type WrittenSettings = Partial<z.output<z.ZodObject<typeof settingsShape>>>;
export type WrittenServer = z.output<typeof otherServer>;
