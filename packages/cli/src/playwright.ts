import { messageOf } from "@teasr/core";
import type * as Api from "@teasr/core/playwright-api";
import { captureGuest } from "@teasr/live/guest";

type Page = Parameters<typeof captureGuest>[0];

export const capture: typeof Api.capture = async (page, name, options = {}) => {
  const { TEASR_MODE: mode = "" } = process.env;
  const failure = (message: string): Error => new Error(`teasr: ${message}`);
  if (typeof page?.context !== "function" || typeof name !== "string" || typeof options !== "object" || !options)
    throw failure('capture() takes a Playwright page, a name and options, as in capture(page, "users/list", {})');
  if (!["", "showme", "check"].includes(mode)) throw failure(`TEASR_MODE is "${mode}", and may be "check" or "showme"`);
  const plain = JSON.parse(JSON.stringify(options, asInToml));
  const reports = await captureGuest(page as Page, name, plain, mode === "check").catch((error: unknown) => {
    throw failure(`could not capture "${name}": ${messageOf(error)}`);
  });
  for (const report of reports)
    for (const warning of report.warnings) console.warn(`teasr: warning in "${report.name}": ${warning}`);
  const errors = reports.flatMap(({ error }) => error ?? []);
  if (errors.length > 0) throw failure(errors.join("\n\n"));
  const all = (key: "files" | "unchanged" | "warnings"): string[] => reports.flatMap((report) => report[key]);
  return { files: all("files"), unchanged: all("unchanged"), warnings: all("warnings") };
};

function asInToml(_: string, value: unknown): unknown {
  if (!(value instanceof RegExp)) return value ?? undefined;
  const flags = value.flags.replace(/[^ims]/g, "");
  return (flags ? `(?${flags})` : "") + value.source;
}
