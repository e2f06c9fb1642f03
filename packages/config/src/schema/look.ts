import * as z from "zod";
import { background, cssColor, solidColor } from "./color.ts";
import { filled, flag, number, oneOf, orPair, table } from "./values.ts";

const length = number(0, 2000).optional();
export const zoomFactor = z.union([number(1, 8), z.literal(false).transform(() => 1)]);

export const lookSchema = table({
  frame: oneOf("window", "browser", "phone", "tablet", "none")
    .optional()
    .describe("Defaults to `window` for terminals, screens and code, else `none`."),
  frame_crops: flag.optional().describe("`false` gives no frame to a picture of a `selector` or a `clip`."),
  padding: length.describe("Pixels inside the window. Defaults to 20 around a terminal, else 0."),
  margin: length.describe("Pixels around the window. Defaults to 56 with a background or a shadow, else 0."),
  radius: length.describe("Of the window's corners."),
  shadow: z
    .union([flag, number(0, 500)])
    .optional()
    .describe("`true`, `false`, or its reach in pixels. On by default with a background."),
  background: orPair(background)
    .optional()
    .describe("A colour, a CSS `linear-gradient()`, an image's path, or `{ light, dark }`. Defaults to transparent."),
  accent: orPair(solidColor).optional().describe("The colour of annotations and click rings, or `{ light, dark }`."),
  buttons: oneOf("colorful", "colorful-right", "rings", "rings-right")
    .optional()
    .describe("The window's buttons: `colorful` (the default) or `rings`, with `-right` for that side."),
  bar_height: number(12, 400).optional().describe("Of the window's title bar. Defaults to 36."),
  pointer: z
    .union([
      flag,
      table({
        size: number(8, 200).optional().describe("In pixels. Defaults to 24."),
        color: cssColor.optional().describe("Of the pointer and its marks."),
        ripple: flag.optional().describe("Mark each click with a ring. On by default."),
        trail: flag.optional().describe("Draw a fading line behind it."),
        highlight: flag.optional().describe("Draw a soft disc around it."),
      }),
    ])
    .optional()
    .describe("`false`, or a table. On by default in a film that uses the mouse."),
  captions: flag.optional().describe("`false` leaves the captions out of the picture, for a film that has subtitles."),
  zoom: zoomFactor.optional().describe("A factor such as 1.6: the camera follows clicks and typing."),
  keys: z
    .union([oneOf("shortcuts", "all", "off"), z.literal(false).transform(() => "off" as const)])
    .optional()
    .describe("Show the keys that are pressed: `shortcuts`, `all` or `off` (the default)."),
  watermark: table({
    text: filled.optional().describe("Text to show."),
    image: filled.optional().describe("Or a picture."),
    position: oneOf("top-left", "top-right", "bottom-left", "bottom-right", "center")
      .optional()
      .describe("Defaults to `bottom-right`."),
    opacity: number(0, 1).optional().describe("From 0 to 1. Defaults to 0.7."),
  })
    .optional()
    .describe("A mark on every picture."),
});
