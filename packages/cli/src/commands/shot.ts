import { existsSync } from "node:fs";
import { basename, dirname, extname, resolve } from "node:path";
import { text } from "node:stream/consumers";
import type { Diagnostic } from "@teasr/config";
import { ConfigError, configOf, slug } from "@teasr/config";
import { catalog } from "@teasr/core";
import type { Command } from "commander";
import { shellLine } from "../values.ts";
import type { RunFlags } from "./showme.ts";
import { overridesOf, withRunner } from "./showme.ts";

export interface ShotFlags extends RunFlags {
  output?: string;
  selector?: string;
  padding?: number;
  fullPage?: boolean;
  hide?: string[];
  transparent?: boolean;
  waitFor?: string;
  wait?: string;
  viewport?: string[];
  scale?: number;
  crawl?: boolean;
  cols?: number;
  rows?: number;
  theme?: string;
  title?: string;
  lines?: string;
  page?: number;
  frame?: string;
  background?: string;
}

/** Flags that become the scene's key of the same name. */
const KEY_FLAGS = [
  "crawl",
  "selector",
  "padding",
  "hide",
  "transparent",
  "scale",
  "cols",
  "rows",
  "theme",
  "title",
  "lines",
  "page",
] as const;

export async function shot(words: string[], flags: ShotFlags, command: Command): Promise<void> {
  const isCommand = process.argv.includes("--");
  if (!isCommand && words.length > 1) command.error("error: shot takes one URL or file. Put -- before a command.");
  const { output, crawl, frame, background } = flags;
  const file = output && !crawl && !output.endsWith("/") && extname(output) ? output : undefined;
  const target = isCommand
    ? { type: "terminal", command: shellLine(words), name: slug(basename(words[0] ?? "")) || undefined }
    : await targetOf(words[0] as string);
  const viewports = flags.viewport?.map((name) => {
    const [, width, height] = /^(\d+)x(\d+)$/i.exec(name) ?? [];
    return width ? { width: Number(width), height: Number(height) } : name;
  });
  const scene = {
    ...target,
    ...(file && { name: basename(file, extname(file)), formats: [extname(file).slice(1)] }),
    ...Object.fromEntries(KEY_FLAGS.map((key) => [key, flags[key]])),
    full_page: flags.fullPage,
    viewport: viewports?.length === 1 ? viewports[0] : viewports,
    look: frame || background ? { frame, background } : undefined,
    interactions: [
      ...(flags.waitFor ? [{ type: "wait-for", [isCommand ? "text" : "selector"]: flags.waitFor }] : []),
      ...(flags.wait ? [{ type: "wait", duration: flags.wait }] : []),
    ],
  };
  const outputDir = resolve(file ? dirname(file) : (output ?? "."));
  const config = await configOf({ scenes: [scene] }, process.cwd(), catalog, {
    ...overridesOf(flags),
    outputDir,
    placeDetail: "key",
  }).catch((error: unknown) => {
    if (!(error instanceof ConfigError)) throw error;
    return command.error(
      error.diagnostics.map((mistake) => `error: ${asUsage(mistake, String(target.type))}`).join("\n"),
    );
  });
  await withRunner(flags, (capture) => capture(config, config.scenes));
}

const FLAGS_OF_KEYS: Record<string, string> = {
  formats: "--output",
  name: "--output",
  look: "--frame or --background",
  interactions: "--wait",
  url: "the URL",
};

/** Rewords a mistake in the generated scene so that it names the flag that the user gave. */
function asUsage({ sourceLine, message, hint, isUnknownKey }: Diagnostic, type: string): string {
  const key = /^\w+/.exec(sourceLine)?.[0] ?? "interactions";
  const flag = FLAGS_OF_KEYS[key] ?? `--${key.replaceAll("_", "-")}`;
  if (isUnknownKey) return `${flag} is not for ${{ terminal: "a command", web: "a URL" }[type] ?? "a file"}`;
  return `${flag}: ${message}${hint ? `; ${hint}` : ""}`;
}

async function targetOf(target: string): Promise<Record<string, unknown>> {
  if (target === "-")
    return {
      type: "web",
      name: "shot",
      url: `data:text/html;charset=utf-8;base64,${Buffer.from(await text(process.stdin)).toString("base64")}`,
    };
  const isUrl =
    !existsSync(target) &&
    /^([a-z]+:\/\/|localhost\b|[\w.-]+:\d+(\/|$)|([\w-]+\.)+(com|org|net|dev|io|app)(\/|$))/i.test(target);
  // An image's default output name is its own name, which would overwrite it.
  return isUrl
    ? { type: "web", url: target }
    : {
        type: "file",
        path: target,
        name: /\.(png|jpe?g|gif|webp|avif|svg|txt|cast)$/i.test(target)
          ? `${basename(target, extname(target))}-shot`
          : undefined,
      };
}
