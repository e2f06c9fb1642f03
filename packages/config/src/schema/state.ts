import * as z from "zod";
import { filled, flag, listOf, table } from "./values.ts";

const commands = listOf(filled).optional();

export const variables = z.union([filled, z.record(z.string(), z.unknown())]);

/** Keys of any scene, which may also stand at the top level. */
export const state = {
  hooks: table({
    before_all: commands.describe("Run once the servers answer."),
    before_each: commands.describe("Run before each scene, variant and replay loads."),
    after_each: commands.describe("Run after each, also if it fails."),
    after_all: commands.describe("Run at the end, also after a failure or Ctrl-C."),
  })
    .optional()
    .describe("Commands that set the scene, each a shell line or a list. A scene's add to the file's."),
  read_only: flag
    .default(false)
    .describe(
      "The scene changes nothing, so a row of such scenes shares one `before_each`, and its pages run side by side.",
    ),
  vars: variables.optional().describe("Values for `{{name}}`: a table, or a JSON file. Nested names are dotted."),
};
