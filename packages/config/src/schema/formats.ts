import * as z from "zod";
import { LIMITS } from "../limits.ts";
import { FORMAT_NAMES, type FormatName, formatName, HARDWARE_CODECS } from "../names.ts";
import { byteSize, filled, flag, integer, isTable, listOf, oneOf, table, tagged } from "./values.ts";

const suffix = filled.optional().describe("Added to the file name, for a second copy of one format.");
const naming = {
  suffix,
  path: filled.optional().describe("The file itself, from `output.dir`, in place of the scene's name."),
};
const picture = { width: integer(1, 65_535).optional().describe("Scale down to this many pixels."), ...naming };
const quality = integer(1, 100).optional().describe("From 1 to 100.");
const still = flag.optional().describe("Write a still even when the scene moves.");
const max_size = byteSize.optional().describe("Lower quality, then frame rate, then size until the file fits.");
const fps = integer(1, LIMITS.fps).optional().describe("Frame rate, in place of the scene's.");

function format<const Name extends FormatName, Shape extends z.ZodRawShape>(
  name: Name,
  description: string,
  shape: Shape,
): z.ZodObject<{ output_type: z.ZodLiteral<Name> } & Shape, z.core.$strict> {
  return table({ output_type: z.literal(name), ...shape }).describe(description);
}

const formatTable = tagged("output_type", [
  format("png", "A still, lossless unless you set one of these two.", {
    quality: quality.describe("From 1 to 100. It gives a palette of 256 colours at most, and fewer the lower it is."),
    max_size: max_size.describe("Give up colours, and then pixels, until the file fits."),
    ...picture,
  }),
  format("jpg", "A lossy still.", { quality, ...picture }),
  format("gif", "A film that plays everywhere.", {
    quality,
    fast: flag.optional().describe("Encode sooner, into a larger file."),
    repeat: integer(-1, 65_535).optional().describe("Repeats after the first play: 0 is forever, -1 is none."),
    max_size,
    ...picture,
  }),
  format("webp", "A film if the scene moves, else a still.", { quality, still, max_size, ...picture }),
  format("avif", "A small, lossy film if the scene moves, else a still.", { quality, still, max_size, ...picture }),
  format("mp4", "A video.", {
    fps,
    quality,
    codec: oneOf("h264", "hevc", "av1", ...HARDWARE_CODECS)
      .optional()
      .describe("Defaults to `h264`. A longer name asks for a hardware encoder."),
    max_size,
    ...picture,
  }),
  format("webm", "A video.", {
    fps,
    quality,
    codec: oneOf("vp9", "av1").optional().describe("Defaults to `vp9`."),
    max_size,
    ...picture,
  }),
  format("svg", "A terminal or a page as vectors, animated if the scene moves.", {
    still,
    pages: flag.optional().describe("In `output.formats`, write it for pages too. They pass over it otherwise."),
    outlines: flag.optional().describe("Draw a terminal's text as shapes, which need no font. A page's always is."),
    ...picture,
  }),
  format("txt", "A terminal's last screen as text.", naming),
  format("cast", "A terminal as an asciicast.", {
    version: integer(2, 3).optional().describe("Defaults to 3, which asciinema 2 does not play."),
    ...naming,
  }),
  format("frames", "A folder of numbered PNG files at the scene's `fps`.", picture),
  format("vtt", "The captions as WebVTT subtitles.", naming),
  format("srt", "The captions as SubRip subtitles.", naming),
  format("guide", "`NAME.md`, with a numbered step for each action, and its pictures in `NAME-steps/`.", {
    quality: quality.describe("Of its pictures, as for `png`."),
    max_size: max_size.describe("Of each of its pictures, as for `png`."),
    ...naming,
  }),
  format("html", "A player in one file: the film, with its steps beside it.", { quality, max_size, ...picture }),
]);

export type WrittenFormat = z.output<typeof formatTable>;

export const formatsSchema: z.ZodType<WrittenFormat[]> = listOf(
  z.union([
    z.preprocess(formatName, z.enum(FORMAT_NAMES)).transform((name): WrittenFormat => ({ output_type: name })),
    z.preprocess(
      (entry) =>
        isTable(entry) && "output_type" in entry ? { ...entry, output_type: formatName(entry.output_type) } : entry,
      formatTable,
    ),
  ]),
);
