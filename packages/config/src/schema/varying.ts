import * as z from "zod";
import { VARYING_KINDS } from "../names.ts";
import { filled, listOf, oneOf, pattern, table, text } from "./values.ts";

const target = table({
  pattern: pattern.optional().describe("A regular expression."),
  selector: filled.optional().describe("A CSS selector."),
}).refine((one) => (one.pattern === undefined) !== (one.selector === undefined), {
  message: 'takes exactly one of "pattern" and "selector" in each table',
});

export const ignoreSchema = listOf(z.union([oneOf(...VARYING_KINDS), target]));

export const replaceSchema = listOf(
  table({
    pattern: pattern.describe("A regular expression."),
    with: text
      .regex(/^\P{Cc}*$/u, "must be one line of plain text")
      .describe("What is drawn in its place. `$1` is what the first group matched."),
  }),
);
