import { parse } from "node:path";
import { nearestOrAll } from "../diagnostics/suggest.ts";
import { LIMITS } from "../limits.ts";
import type { Scene, SceneBase, TerminalScene, WebScene } from "../scene.ts";
import type { WrittenSceneOf } from "../schema/scenes.ts";
import { resolveBase } from "./base.ts";
import { fileKindOf, resolveFile, schemeOfTheme } from "./file.ts";
import { hasLookPair } from "./look.ts";
import { slugOfUrl } from "./names.ts";
import { resolveAuth, resolvePage } from "./page.ts";
import { resolveReel } from "./reel.ts";
import { withShellScript } from "./shell-script.ts";
import type { SceneSource } from "./source.ts";
import { isThemePair } from "./theme.ts";
import { basePathOf, resolveUrl } from "./url.ts";
import { variantsOf } from "./variants.ts";

/** What the rest of the config gives its scenes. A session with mistakes has no scene. */
export interface Surroundings {
  serverUrl: string | undefined;
  sessions: Map<string, WebScene | undefined>;
}

/** One scene for each variant. Each one's `name` is so far just its variant's suffix. */
export function resolveVariants(source: SceneSource, { serverUrl, sessions }: Surroundings): Scene[] {
  const { written, settings, at, resolver } = source;
  const kind = written.type === "file" ? fileKindOf(written) : written.type;
  const inBrowser = ["web", "html", "markdown", "svg"].includes(kind);
  const scheme = inBrowser && "theme" in written ? schemeOfTheme(written.theme) : undefined;
  const own = { ...written, color_scheme: scheme ?? written.color_scheme };
  const variesBy = {
    viewport: inBrowser || kind === "image" || kind === "pdf",
    colorScheme:
      inBrowser || kind === "reel" || ("theme" in written && isThemePair(written.theme)) || hasLookPair(source),
  };
  if (written.viewport === "fit" && (inBrowser || kind === "screen"))
    resolver.misfit(
      [...at, "viewport"],
      'only a reel, an image or a PDF has a size of its own to "fit"',
      inBrowser ? 'use "full_page" or "selector"' : undefined,
    );
  return variantsOf({ own, global: settings, variesBy, at, settingsAt: source.settingsAt }, resolver).map(
    (variant): Scene => {
      const base = resolveBase(
        source,
        variant,
        // A `together` reel hands its redact, ignore and replace rules to its parts, so it accepts all that a page does.
        inBrowser || (written.type === "reel" && written.together)
          ? "page"
          : ["terminal", "code", "cast"].includes(kind)
            ? "cells"
            : "pixels",
      );
      switch (written.type) {
        case "terminal":
          return withShellScript(resolveTerminal({ ...source, written }, base), { ...source, written });
        case "file":
          return resolveFile({ ...source, written }, base);
        case "reel":
          return resolveReel({ ...source, written }, base);
        case "web":
          return {
            crawl: written.crawl && { ...written.crawl, folder: "", suffix: base.name, outputsFor: () => [] },
            ...base,
            type: "web",
            url: resolveUrl(written.url, serverUrl, [...at, "url"], resolver),
            basePath: basePathOf(written.url, serverUrl),
            session: sessionOf({ ...source, written }, sessions),
            page: resolvePage(written, at, resolver),
            auth: resolveAuth(written.auth, [...at, "auth"], resolver),
            allowStatus: written.allow_status,
          };
        default: {
          const { display, window, region, setup, delay, virtual, title = "Screen Capture" } = written;
          const cwd = resolver.origins.folderOf([...at, "setup"]);
          return { ...base, type: "screen", display, window, region, setup, cwd, delay, virtual, title };
        }
      }
    },
  );
}

export function defaultName(scene: Scene): string {
  if (scene.type === "web" && scene.crawl) return "site";
  if (scene.type === "web") return slugOfUrl(scene.url, scene.redact);
  if (scene.type === "file") return parse(scene.path).name;
  return scene.type === "terminal" ? "recording" : scene.type;
}

function sessionOf(
  { written: { session: name }, at, resolver }: SceneSource<WrittenSceneOf<"web">>,
  sessions: Surroundings["sessions"],
): WebScene | undefined {
  if (!name) return undefined;
  if (!sessions.has(name)) {
    const hint = nearestOrAll(name, [...sessions.keys()], `add [sessions.${name}]`);
    resolver.mistake([...at, "session"], `no session is named "${name}"`, hint);
  }
  resolver.inputs.push(...(sessions.get(name)?.inputs ?? []));
  return sessions.get(name);
}

function resolveTerminal(
  { written, at, resolver }: SceneSource<WrittenSceneOf<"terminal">>,
  base: SceneBase,
): TerminalScene {
  if (written.viewport)
    resolver.misfit(
      [...at, "viewport"],
      "a terminal has no viewport",
      'use "cols" and "rows", or "width" and "height"',
    );
  const { cols, env, shell, prompt, setup, command, cursor } = written;
  const [fitsRows, rows] = [written.rows === "fit", written.rows === "fit" ? undefined : written.rows];
  if (fitsRows && written.height)
    resolver.mistake([...at, "rows"], 'a terminal takes only one of rows = "fit" and "height"');
  return {
    ...base,
    type: "terminal",
    cols: cols ?? 80,
    rows: rows ?? Math.min(24, written.maxLines ?? 24),
    fitsRows,
    boldIsBright: written.bold_is_bright,
    autoClear: written.auto_clear,
    required: written.require,
    fills: { cols: !cols && Boolean(written.width), rows: !rows && Boolean(written.height) },
    maxRows: written.maxLines ?? rows ?? (written.height ? 0 : LIMITS.cells),
    cwd: resolver.input(written.cwd ?? ".", [...at, "cwd"]),
    env,
    shell: shell && /[\\/]/.test(shell) ? resolver.path(shell, [...at, "shell"]) : shell,
    prompt,
    setup,
    command,
    cursor,
    cursorBlink: written.cursor_blink,
  };
}
