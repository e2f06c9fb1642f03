import type { SceneBase } from "../scene.ts";
import type { SurfaceKind } from "./redact.ts";
import type { SceneSource } from "./source.ts";

/** A scene's lists add to the global ones, and its own replacements come first. */
export function resolveVarying(
  { written, settings, at, resolver }: SceneSource,
  surface: SurfaceKind,
): Pick<SceneBase, "ignore" | "replace"> {
  const own = written.ignore ?? [];
  const refuse = (key: string, what: string, hint: string): void =>
    resolver.misfit([...at, key], `${what} cannot be applied to this kind of scene`, hint);
  if (surface === "pixels") {
    const hint = written.type === "reel" ? "set it on the parts, or at the top level" : 'use "redact.regions"';
    for (const key of ["ignore", "replace"] as const) if (written[key]?.length) refuse(key, `"${key}"`, hint);
    return { ignore: { kinds: [], patterns: [], selectors: [] }, replace: [] };
  }
  if (surface === "cells" && own.some((one) => typeof one !== "string" && one.selector))
    refuse("ignore", 'a "selector"', 'use a "pattern"');
  const all = [...(settings.ignore ?? []), ...own];
  const targets = all.filter((one) => typeof one !== "string");
  return {
    ignore: {
      kinds: [...new Set(all.filter((one) => typeof one === "string"))],
      patterns: targets.flatMap(({ pattern }) => pattern ?? []),
      selectors: surface === "page" ? targets.flatMap(({ selector }) => selector ?? []) : [],
    },
    replace: [...(written.replace ?? []), ...(settings.replace ?? [])],
  };
}
