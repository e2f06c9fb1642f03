import { findConfig, formatDiagnostic, importTape, loadConfig, type Scene } from "@teasr/config";
import { catalog } from "@teasr/core";
import { paint, plural, print, say, shortPath } from "../style.ts";

export async function validate(flags: { config?: string; list?: boolean }): Promise<void> {
  const config = await loadConfig(flags.config ?? findConfig(process.cwd()), catalog);
  for (const warning of await config.warnings()) say(`${paint("yellow", "warning:")} ${formatDiagnostic(warning)}\n`);
  if (flags.list) print(config.scenes.flatMap(describe).join("\n"));
  const files = flags.list ? `, ${plural(config.scenes.flatMap(({ outputs }) => outputs).length, "file")}` : "";
  say(`${paint("green", "✓")} ${shortPath(config.path)} is valid: ${plural(config.scenes.length, "scene")}${files}`);
}

function describe(scene: Scene): string[] {
  const more = scene.type === "web" && scene.crawl ? ["  and the same for each page that the crawl finds"] : [];
  return [scene.name, ...scene.outputs.map(({ path }) => `  ${shortPath(path)}`), ...more];
}

export async function printTape(path: string): Promise<void> {
  process.stdout.write(await importTape(path, catalog));
}
