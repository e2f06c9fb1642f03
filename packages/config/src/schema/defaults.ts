import * as z from "zod";
import { LIMITS } from "../limits.ts";
import { lookSchema } from "./look.ts";
import { redactSchema } from "./redact.ts";
import { duration, filled, flag, integer, listOf, number, oneOf, seconds, table } from "./values.ts";
import { ignoreSchema, replaceSchema } from "./varying.ts";

const side = integer(1, LIMITS.viewportSide);
const viewport = z.union([filled, table({ width: side.optional(), height: side.optional(), name: filled.optional() })]);
const colorScheme = oneOf("light", "dark");

/** Keys that stand at the top level as defaults, and in a scene to override them. */
export const defaults = {
  viewport: z
    .union([z.array(viewport).min(1), viewport])
    .optional()
    .describe(
      '`{ width, height, name }`, `"desktop"`, `"tablet"`, `"mobile"`, a Playwright device, or a list for one variant each. Defaults to 1280x720. `"fit"` gives a reel, an image or a PDF its own size.',
    ),
  scale: number(0.25, LIMITS.scale).optional().describe("Device pixels per pixel. Defaults to 1."),
  color_scheme: z
    .union([z.array(colorScheme).min(1), colorScheme])
    .optional()
    .describe("`light` (the default), `dark`, or a list of both for one variant each."),
  fps: integer(1, LIMITS.fps).optional().describe("Frame rate of motion. Defaults to 25."),
  seconds: seconds.optional().describe("Retime the film to this many seconds."),
  outro_hold_ms: duration.optional().describe("The last frame lasts at least this long. Defaults to 1500."),
  clock: oneOf("controlled", "real")
    .optional()
    .describe("`real` skips no pause, and leaves a page's time and randomness alone. Defaults to `controlled`."),
  scene_timeout: seconds
    .optional()
    .describe("Seconds that a scene may stand still, beyond its own waits. Defaults to 60."),
  font: table({
    family: listOf(filled).optional().describe("A family, or a list tried glyph by glyph. Defaults to JetBrains Mono."),
    path: filled.optional().describe("A font file, tried before `family`."),
    size: number(4, 200).optional().describe("In pixels. Defaults to 14."),
    line_height: number(0.8, 4).optional().describe("As a multiple of the size. Defaults to 1.35."),
    letter_spacing: number(-2, 50).optional().describe("Pixels added to each cell's width. Defaults to 0."),
    ligatures: flag.optional().describe("Join characters such as `=>` and `!=`, as the font says. Off by default."),
  })
    .optional()
    .describe("The font of terminals and code."),
  look: lookSchema.optional().describe("The frame, background, pointer and camera."),
  voice: z
    .union([
      z.literal(false),
      table({
        command: filled.describe(
          "A shell line. It gets a caption on standard input, and writes a sound file to `{{out}}`.",
        ),
      }),
    ])
    .optional()
    .describe("Speaks the captions, in MP4, WebM and a player. `false` is none."),
  redact: redactSchema.optional().describe("What to hide."),
  ignore: ignoreSchema
    .optional()
    .describe(
      'What is drawn, but makes no file stale: `"durations"`, `"times"`, `"dates"`, `"temp-paths"`, `{ pattern }` or `{ selector }`.',
    ),
  replace: replaceSchema.optional().describe("`{ pattern, with }`, to change text in the picture."),
};

export type WrittenViewport = z.output<typeof viewport>;
export type WrittenDefaults = z.output<z.ZodObject<typeof defaults>>;
