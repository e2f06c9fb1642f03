import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { isWithin, writeToml } from "@teasr/config";
import { detailsOf, glanceAt, runScenes } from "@teasr/core";
import * as z from "zod";
import type { Tool } from "../live/tool.ts";
import { toolFor } from "../live/tool.ts";
import { confinedConfig } from "./limits.ts";
import type { PageContext } from "./page-tools.ts";
import type { CallProgress } from "./progress.ts";

export type CaptureContext = PageContext & { progress: CallProgress };

const MOST_IMAGES = 6;

const tool = toolFor<CaptureContext>();
const table = z.record(z.string(), z.unknown());
const shape = {
  scenes: z
    .array(table)
    .min(1)
    .describe(
      'Scenes as in teasr.toml, such as {"type":"web","url":"http://localhost:3000","formats":["png"],"interactions":[{"type":"click","text":"Save"}]}, {"type":"file","path":"README.md"} or {"type":"terminal","command":"ls"}. A mistake is answered with the nearest valid name.',
    ),
  settings: table.optional().describe("The file's top-level keys, such as look, viewport, server, hooks and sessions."),
};

export const CAPTURE_TOOLS: Record<string, Tool<CaptureContext>> = {
  validate: tool(
    "Checks scenes, and runs nothing. Returns them as the text of a teasr.toml, or all their mistakes.",
    shape,
    async ({ scenes, settings }, { limits }) => {
      const config = await confinedConfig({ ...settings, scenes }, limits);
      const warnings = (await config.warnings()).map(({ message }) => `# warning: ${message}\n`);
      return { text: warnings.join("") + writeToml({ ...settings, scenes }) };
    },
    true,
  ),
  capture: tool(
    "Captures scenes into files. Returns the report, and pictures to look at: a film's is its last frame.",
    shape,
    async ({ scenes, settings }, { limits, signal, pages, progress }) => {
      const config = pages.sharing(await confinedConfig({ ...settings, scenes }, limits));
      const report = await runScenes(config, config.scenes, {
        signal,
        onProgress: (event) => {
          if (event.type === "scene-start") progress.tell(`capturing ${event.scene}`);
          if (event.type === "scene-progress") progress.tell(`${event.scene}: ${event.text}`);
        },
        errorDir: join(limits.outputDir, "errors"),
        outputRoot: limits.outputDir,
      });
      const files = report.scenes.flatMap(
        (scene) =>
          scene.files.find((file) => /\.(png|jpg|gif|webp)$/.test(file)) ?? detailsOf(scene).failure?.picturePath ?? [],
      );
      const images = await Promise.all(
        files
          .slice(0, MOST_IMAGES)
          .filter((file) => isWithin(limits.outputDir, file))
          .map(async (file) => ({ bytes: await glanceAt(await readFile(file)), type: "image/png" })),
      );
      return { text: "", data: report, images, isError: report.failed > 0 };
    },
  ),
};
