import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type { Config, Scene } from "@teasr/config";
import { configOf, hasHooks, isWithin, withParts } from "@teasr/config";
import { catalog } from "@teasr/core";
/** What the person who started the server lets its client do. */
export interface Limits {
  allow: string[];
  root: string;
  outputDir: string;
}

/** Reads scenes that a client sent, and refuses whatever reaches past the limits. */
export async function confinedConfig(data: Parameters<typeof configOf>[0], limits: Limits): Promise<Config> {
  const { allow, root, outputDir } = limits;
  const mayRun = allow.includes("terminal");
  const refuse = (what: string, type = "terminal"): never => {
    throw new Error(`${what} is not allowed: the server was started without "${type}" in --allow`);
  };
  // A file: URL becomes a file scene. teasr serves those itself, and lets them read nothing outside the root.
  const scenes = data.scenes?.map(({ url, ...scene }) =>
    typeof url === "string" && /^\s*file:/i.test(url)
      ? { ...scene, type: "file", path: fileURLToPath(url.trim()) }
      : { ...scene, url },
  );
  const config = await configOf({ ...data, scenes }, root, catalog, {
    outputDir,
    confine: { root, mayReadEnv: mayRun },
  });
  if (config.servers.some(({ command }) => command) && !mayRun) refuse("a server's command");
  if (config.servers.some(({ name, ready }) => name ?? ready) && !allow.includes("web") && !mayRun)
    refuse("waiting for a server", "web");
  const withSession = (scene: Scene): Scene[] =>
    scene.type === "web" && scene.session ? [scene, scene.session] : [scene];
  for (const scene of config.scenes.flatMap(withParts).flatMap(withSession)) {
    if (hasHooks(scene) && !mayRun) refuse("a hook");
    if (scene.voice && !mayRun) refuse("a voice");
    if (scene.type !== "reel" && !allow.includes(scene.type)) refuse(`a ${scene.type} scene`, scene.type);
    if (scene.type === "screen" && scene.setup && !mayRun) refuse('"setup"');
    if (scene.steps.some(({ type }) => type === "exec") && !mayRun) refuse("an exec step");
    const urls = [
      ...(scene.type === "web" ? [scene.url] : []),
      ...scene.steps.flatMap((step) => (step.type === "goto" ? [step.url] : [])),
    ];
    for (const url of urls) {
      const { protocol } = new URL(url, "http://localhost");
      if (!/^(https?|data|localhost):$/.test(protocol))
        throw new Error(`a page cannot open ${protocol} URLs here. Use a file scene.`);
      if (scene.type === "file" && URL.canParse(url) && !allow.includes("web")) refuse("going to another site", "web");
    }
    for (const { path } of scene.outputs) confinedOutput(path, limits);
  }
  return config;
}

export function confinedOutput(name: string, { outputDir }: Limits): string {
  const path = resolve(outputDir, name);
  if (!isWithin(outputDir, path)) throw new Error(`${name} lies outside ${outputDir}`);
  return path;
}
