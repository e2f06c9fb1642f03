import type { Redact } from "../look.ts";
import { PERSONAL, TOKENS } from "../redact-patterns.ts";
import type { SceneSource } from "./source.ts";

/** What teasr can see into: a terminal's cells, a page's text and elements, or only pixels. */
export type SurfaceKind = "cells" | "page" | "pixels";

/** The first's settings, with the rules for text of them all. */
export function joinRedacts(first: Redact, others: Redact[]): Redact {
  const all = [first, ...others];
  const patterns = new Map(all.flatMap((rules) => rules.patterns.map((one) => [String(one.pattern), one])));
  const literals = [...new Set(all.flatMap((rules) => rules.literals))];
  return { ...first, patterns: [...patterns.values()], literals, username: all.some((rules) => rules.username) };
}

/** A scene's lists add to the global ones. */
export function resolveRedact({ written, settings, at, resolver }: SceneSource, surface: SurfaceKind): Redact {
  const [global, own] = [settings.redact ?? {}, written.redact ?? {}];
  const unusable = {
    cells: ["selectors"],
    page: [],
    pixels: ["selectors", "patterns", "custom", "literals", "username"],
  } as const;
  const hint = written.type === "reel" ? "set it on the parts, or at the top level" : 'use "regions"';
  for (const key of unusable[surface]) {
    if ([own[key]].flat().some(Boolean))
      resolver.misfit([...at, "redact", key], `"${key}" cannot be applied to this kind of scene`, hint);
  }
  const names = [...(global.patterns ?? []), ...(own.patterns ?? [])] as string[];
  const chosen = (table: Record<string, RegExp>, isOpaque: boolean): Redact["patterns"] =>
    Object.entries(table).flatMap(([name, pattern]) =>
      names.includes(name) || (isOpaque && names.includes("secrets")) ? [{ pattern, isOpaque }] : [],
    );
  const custom = [...(global.custom ?? []), ...(own.custom ?? [])].map((pattern) => ({ pattern, isOpaque: false }));
  const style = own.style ?? global.style ?? "block";
  // A reel's parts have already been masked by the global rules.
  const regions = [...(written.type === "reel" ? [] : (global.regions ?? [])), ...(own.regions ?? [])].map(
    (region) => ({
      ...region,
      style: region.style ?? style,
    }),
  );
  const typesSecret = written.interactions.findIndex((step) => step.type === "type" && typeof step.text !== "string");
  if (written.type === "screen" && typesSecret >= 0 && regions.length === 0) {
    resolver.mistake(
      [...at, "interactions", typesSecret, "text"],
      "a secret cannot be found in a screen's pixels, and so would show",
      'cover its field with "redact.regions"',
    );
  }
  return {
    patterns: [...chosen(PERSONAL, false), ...chosen(TOKENS, true), ...custom],
    literals: [...(global.literals ?? []), ...(own.literals ?? [])],
    secrets: resolver.secrets,
    sessionSecrets: resolver.sessionSecrets,
    username: own.username ?? global.username ?? false,
    mask: own.mask ?? global.mask ?? "•",
    selectors: surface === "page" ? [...(global.selectors ?? []), ...(own.selectors ?? [])] : [],
    regions,
    style,
  };
}
