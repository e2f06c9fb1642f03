import * as z from "zod";
import {
  duration,
  filled,
  flag,
  integer,
  listOf,
  number,
  oneOf,
  rectangle,
  secretText,
  table,
  text,
} from "./values.ts";

const cookie = table({
  name: filled,
  value: secretText,
  domain: filled.optional(),
  path: filled.optional(),
});

const date = z.union([
  z.string(),
  z.preprocess((value) => (value instanceof Date ? value.toISOString() : value), z.string()),
]);

export const selectors = listOf(filled).refine((all) => all.length > 0, "must not be empty");
export const padding = number(0, 4096);

const latency = z.union([oneOf("real"), duration]);

const mock = table({
  url: filled.describe("A path such as `/api/orders`, or a whole URL; `*` matches anything."),
  json: z.unknown().optional().describe("Answer with this value as JSON."),
  body: text.optional().describe("Answer with this text."),
  file: filled.optional().describe("Answer with this file."),
  status: integer(200, 599).optional().describe("The answer's status. Defaults to 200."),
  latency: latency.optional().describe("In place of the scene's. With no answer given, the server answers."),
  abort: flag.optional().describe("Fail the request, as a broken network would."),
});

/** The keys of a web scene, and of a file that is shown as a page. */
export const page = {
  full_page: flag
    .default(false)
    .describe("A still shows the whole page, or with `selector` all that scrolls in that element."),
  warmup: flag.default(true).describe("Scroll through a full page first, to wake lazy content."),
  selector: selectors.optional().describe("Show only this element, or for a list the box around them all."),
  padding: padding.default(0).describe("Pixels around `selector`."),
  isolate: flag.default(false).describe("In a still, hide all but `selector`, so that `padding` is clean space."),
  clip: table(rectangle).optional().describe("Show only `{ x, y, width, height }` of the page."),
  transparent: flag.default(false).describe("Leave out the browser's white background."),
  caret: flag.optional().describe("`false` leaves out the text caret of a field that has the focus."),
  hide: listOf(filled).default([]).describe("CSS selectors of elements to hide."),
  style: text.optional().describe("CSS added to every page."),
  init_script: listOf(filled)
    .default([])
    .describe("JavaScript files that run in each document, before its own scripts."),
  fonts: oneOf("system", "bundled")
    .optional()
    .describe("`bundled` draws generic and system families, and emoji, in teasr's own fonts. Defaults to `system`."),
  locale: filled.optional().describe("Such as `de-DE`. Defaults to `en-US`."),
  timezone: filled.optional().describe("Such as `Europe/Berlin`. Defaults to the machine's."),
  time: date.optional().describe("The page's start date, such as `2030-01-31T09:00:00Z`."),
  latency: latency.optional().describe('The film time that each request takes, or `"real"`. Defaults to 0.'),
  mock: z.array(mock).default([]).describe("Answers in place of the server. The first that matches is used."),
  har: filled.optional().describe("A HAR file that answers API calls. It is recorded if it is missing."),
};

/** The keys of a web scene alone. */
export const site = {
  session: z
    .union([filled, z.literal(false)])
    .optional()
    .describe("The name of one of `sessions`, to be signed in. `false` is signed out."),
  auth: table({
    storage_state: filled.optional().describe("A Playwright storage state file."),
    cookies: z
      .union([z.array(cookie), z.record(z.string(), secretText)])
      .optional()
      .describe("A table of names and values, or a list of `{ name, value, domain, path }`."),
    headers: z
      .record(z.string().regex(/^[\w!#$%&'*+.^`|~-]+$/), secretText)
      .optional()
      .describe("Request headers."),
    username: secretText.optional().describe("For HTTP authentication."),
    password: secretText.optional().describe("For HTTP authentication."),
  })
    .optional()
    .describe("Credentials, sent only to the scene's own origin."),
  allow_status: listOf(integer(100, 599)).default([]).describe("HTTP error statuses that do not fail the scene."),
};
