import { existsSync } from "node:fs";
import type { KeyPath } from "../diagnostics/mistake.ts";
import { quotedList } from "../diagnostics/suggest.ts";
import type { Mock, PageSettings } from "../scene.ts";
import type { WrittenSceneOf } from "../schema/scenes.ts";
import type { Resolver } from "./context.ts";

type Written = WrittenSceneOf<"web" | "file">;

/** The keys that say who answers a page's requests, and how soon. */
export function resolveNetwork(
  { latency, mock, har }: Written,
  at: KeyPath,
  resolver: Resolver,
): Pick<PageSettings, "latency" | "mocks" | "har"> {
  const path = har && resolver.confined(har, [...at, "har"]);
  if (path && existsSync(path)) resolver.inputs.push(path);
  return { latency, har: path, mocks: mock.map((one, index) => resolveMock(one, [...at, "mock", index], resolver)) };
}

function resolveMock(written: Written["mock"][number], at: KeyPath, resolver: Resolver): Mock {
  const { url, json, body, file, status, latency, abort } = written;
  const given = Object.entries({ json, body, file, abort: abort || undefined }).flatMap(([key, value]) =>
    value === undefined ? [] : [key],
  );
  if (abort && status) given.push("status");
  if (given.length > 1) resolver.mistake(at, `the mock of "${url}" takes only one of ${quotedList(given)}`);
  if (abort) return { url, latency, answer: "abort" };
  if (given.length > 0 || status) {
    const path = file && resolver.input(file, [...at, "file"]);
    return { url, latency, answer: { status: status ?? 200, json: jsonOf(json), body, file: path } };
  }
  if (latency === undefined)
    resolver.mistake(
      at,
      `the mock of "${url}" needs ${quotedList(["json", "body", "file", "status", "abort", "latency"])}`,
    );
  return { url, latency };
}

/** TOML has no null, so a string that is a JSON object or array stands for itself. */
function jsonOf(value: unknown): string | undefined {
  if (typeof value === "string" && /^\s*[[{]/.test(value) && isJson(value)) return value;
  return JSON.stringify(value, (_, part: unknown) => (typeof part === "bigint" ? Number(part) : part));
}

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}
