import * as z from "zod";
import { LIMITS } from "../limits.ts";
import { defaults } from "./defaults.ts";
import { formatsSchema } from "./formats.ts";
import { page, site } from "./page.ts";
import { state } from "./state.ts";
import { playback, stepSchema, transition } from "./steps.ts";
import { themeSchema } from "./theme.ts";
import {
  duration,
  environment,
  filled,
  flag,
  integer,
  listOf,
  number,
  oneOf,
  rectangle,
  table,
  tagged,
  text,
} from "./values.ts";

const card = table({
  text: text.optional().describe("Text to show."),
  file: filled.optional().describe("A text file, with ANSI colours if you like."),
  image: filled.optional().describe("A picture, fitted to the scene."),
  duration: duration.default(2000).describe("How long it shows."),
  center: flag.default(true).describe("Centre it from left to right."),
  vertical_align: oneOf("top", "center", "bottom").default("center").describe("Where it stands from top to bottom."),
});

const percent = z
  .string()
  .regex(/^\s*(100|\d?\d(\.\d+)?)\s*%\s*$/, 'must be a time, or a share such as "50%"')
  .transform((written) => ({ fraction: Number.parseFloat(written) / 100 }));

export const sceneCommon = {
  name: filled.optional().describe("The file name, without its extension. It may hold subfolders."),
  preset: listOf(filled).optional().describe("The names of `presets` whose keys it takes over, in order."),
  variants: listOf(filled).optional().describe("The names of sets of `variants`. It is captured once in each variant."),
  formats: formatsSchema.optional().describe("Replaces `output.formats`. It may be empty."),
  interactions: z.array(stepSchema).default([]).describe("The steps, in order."),
  frame_duration: duration.optional().describe("How long a key or snapshot shows. Defaults to 100."),
  record: oneOf("film", "snapshots").optional().describe("Film everything, or make a slideshow of the snapshots."),
  title: text.optional().describe("The title of the window frame."),
  alt: filled.optional().describe("Describes the picture, in the markup for your docs and as an SVG's title."),
  intro: card.optional().describe("A title card before the film."),
  outro: card.optional().describe("A title card after the film."),
  playback: playback.default(1).describe("Speed factor of the film."),
  idle_limit: duration
    .optional()
    .describe("The longest that the film stays still; 0 is no limit. Defaults to 5000 in a terminal, else 0."),
  loop_offset: z
    .union([percent, duration])
    .optional()
    .describe('Start the film this far in (a time, or `"50%"`); the rest follows the end.'),
  audio: table({
    file: filled.describe("A sound file."),
    volume: number(0, 10).default(1).describe("1 leaves it as it is."),
    fade_in: duration.default(0).describe("Fade in over this time."),
    fade_out: duration.default(0).describe("Fade out over this time."),
  })
    .optional()
    .describe("Sound for MP4, WebM and a player, cut or padded to the film's length, and lowered under a `voice`."),
  ...state,
  ...defaults,
};

const terminal = table({
  type: z.literal("terminal"),
  cols: integer(2, LIMITS.cells).optional().describe("Columns. Defaults to 80."),
  width: integer(1, LIMITS.viewportSide)
    .optional()
    .describe("Of the whole picture, in pixels. With no `cols`, as many fit as can."),
  height: integer(1, LIMITS.viewportSide).optional().describe("Likewise for `rows`."),
  rows: z
    .union([oneOf("fit"), integer(1, LIMITS.cells)])
    .optional()
    .describe(
      'Rows, or `"fit"` for as many as the tallest screen uses. Left out: 24, and a still grows to fit all output.',
    ),
  theme: themeSchema.optional().describe("A name, a table of colours, or `{ light, dark }`. Defaults to `dracula`."),
  cwd: filled.optional().describe("Where the shell starts. Defaults to the config's folder."),
  env: environment.default({}).describe("Environment variables."),
  shell: filled
    .optional()
    .describe("Defaults to `$SHELL` if it is bash or zsh, else bash or sh; PowerShell on Windows."),
  prompt: text.default("$ ").describe("The prompt, as plain text with ANSI colours if you like."),
  setup: listOf(filled).default([]).describe("Commands run first in the same shell, unfilmed."),
  command: filled.optional().describe("A shell line, run instead of an interactive shell."),
  script: filled.optional().describe("A shell script, whose commands are typed and run one by one, before the steps."),
  cursor: oneOf("block", "bar", "underline", "none").default("block").describe("The cursor's shape."),
  bold_is_bright: flag
    .default(false)
    .describe("Draw bold text in the bright one of the first eight colours, as VHS does."),
  cursor_blink: flag.default(false).describe("Blink the cursor during pauses."),
  auto_clear: flag
    .default(true)
    .describe("Clear the screen between hidden commands at the start and the first visible typing."),
  require: listOf(filled).default([]).describe("Programs that must be on `PATH` before the scene starts."),
  maxLines: integer(1, LIMITS.cells).optional().describe("The tallest that a still grows to."),
  ...sceneCommon,
}).describe("A shell or a command in a terminal.");

const crawl = table({
  depth: integer(0, 1000).default(2).describe("How many links away from the first page."),
  limit: integer(1, 10_000).default(200).describe("The most pages."),
  include: listOf(filled).default([]).describe("Only these paths, and what lies under them; `*` matches anything."),
  exclude: listOf(filled).default([]).describe("Not these paths."),
  hosts: listOf(filled).default([]).describe("Other hosts to follow links to."),
  subdomains: flag.default(false).describe("Follow links to subdomains too."),
  open: listOf(filled).default([]).describe("Selectors to click on each page, to bring out more links."),
  concurrency: integer(1, 32).optional().describe("Pages at a time. Defaults to the number of cores, up to 4."),
});

const web = table({
  type: z.literal("web"),
  url: filled.default("/").describe("A URL, or a path that joins `server.url`."),
  ...page,
  ...site,
  crawl: z
    .preprocess((value) => (value === true ? {} : value === false ? undefined : value), crawl.optional())
    .describe("Capture every page that this one leads to: `true`, or a table."),
  ...sceneCommon,
}).describe("A page in Chromium.");

const lineRanges = listOf(z.union([z.string(), z.number()])).transform((written, context) =>
  written
    .join()
    .split(",")
    .map((part): [number, number] => {
      const [, from, dash, to] = /^\s*(\d+)\s*(?:(-|\.\.|:)\s*(\d*))?\s*$/.exec(part) ?? [];
      const range: [number, number] = [Number(from), dash ? Number(to || Number.MAX_SAFE_INTEGER) : Number(from)];
      if (!(range[0] >= 1 && range[1] >= range[0]))
        context.addIssue({ code: "custom", message: 'must be lines from 1, such as "3, 10-20"' });
      return range;
    }),
);

const file = table({
  type: z.literal("file"),
  path: filled.describe(
    "HTML, Markdown, a Jupyter notebook, SVG, PDF, an image, source code, text with ANSI colours, or an asciicast.",
  ),
  page: integer(1, 1e6).optional().describe("The page of a PDF. Defaults to 1."),
  theme: themeSchema
    .optional()
    .describe("A terminal theme for code, text and asciicasts; `light` or `dark` for a page."),
  stylesheet: filled.optional().describe("A CSS file added to Markdown or HTML."),
  template: filled.optional().describe("An HTML file, or HTML, with `{{content}}` where the Markdown goes."),
  flavor: oneOf("github", "commonmark", "custom")
    .optional()
    .describe(
      "`github` (the default); `commonmark` has no extensions; `custom` is `github` with raw `<style>` and `<script>` allowed.",
    ),
  lines: lineRanges.optional().describe('The lines of code to show, such as `"10-30"` or `"1-3, 20-24"`.'),
  highlight: lineRanges.optional().describe('The lines of code to mark, such as `"12, 15-17"`.'),
  slides: flag
    .optional()
    .describe("Make a film of a Markdown file's slides, and run its `bash run` and `teasr` blocks."),
  slide_duration: duration.optional().describe("How long each slide is held. Defaults to 4000."),
  language: filled.optional().describe("Shows any file as code in this language. Defaults to what its name says."),
  ...page,
  ...sceneCommon,
}).describe("A local file.");

const screen = table({
  type: z.literal("screen"),
  display: integer(0, 63).optional().describe("The display's index, from 0. Defaults to the primary one."),
  window: filled.optional().describe("Part of a window's title or app name, in any letter case."),
  region: table(rectangle).optional().describe("`{ x, y, width, height }` within the window or display."),
  setup: filled.optional().describe("A command that starts the app."),
  delay: duration.optional().describe("How long after launching `setup` the scene starts."),
  virtual: flag
    .optional()
    .describe("Use a private Xvfb display, sized by `viewport`. On Linux, the default with no display."),
  theme: themeSchema.optional().describe("The colours of the window frame. Defaults to `dracula`."),
  ...sceneCommon,
}).describe("A display, a window or a region of the desktop.");

const reel = table({
  type: z.literal("reel"),
  parts: listOf(filled)
    .refine((names) => names.length > 0, "must not be empty")
    .describe("The names of other scenes."),
  together: flag
    .default(false)
    .describe("Open the parts at once, on one clock. The reel's steps then name their part with `in`."),
  layout: oneOf("sequence", "row", "column")
    .optional()
    .describe("`sequence` (one after another), `row` or `column`. Defaults to `row` with `together`, else `sequence`."),
  transition: transition
    .optional()
    .describe("Between parts in a sequence: `fade`, `slide-left`, `slide-up` or `blur`."),
  ...sceneCommon,
}).describe("Other scenes, joined into one film.");

export const SCENE_TYPES = [terminal, web, file, screen, reel] as const;
export const sceneSchema = tagged("type", SCENE_TYPES);

/** Undefined if there is no such type. */
export function keysOfScene(type: unknown): string[] | undefined {
  const own = SCENE_TYPES.find(({ shape }) => shape.type.value === type);
  return own && Object.keys(own.shape);
}

export type WrittenScene = z.output<typeof sceneSchema>;
export type WrittenSceneOf<Type extends WrittenScene["type"]> = Extract<WrittenScene, { type: Type }>;
export type WrittenCard = z.output<typeof card>;
