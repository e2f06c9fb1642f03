import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { decodeText } from "@teasr/config";

export interface Project {
  /** `launcher` runs it from any folder, given the project's as `$root`. A package's `bin` needs none. */
  program?: { name: string; launcher?: string };
  server?: { command: string; url: string };
  hasDevScript: boolean;
  readme?: string;
}

interface Manifest {
  name?: string;
  bin?: string | Record<string, string>;
  scripts?: Record<string, string>;
}

// Dev servers, and the ports that they use unless told otherwise.
const PORTS: [RegExp, number][] = [
  [/\b(vite|vitepress|svelte-kit|react-router)\b/, 5173],
  [/\bastro\b/, 4321],
  [/\bng serve\b/, 4200],
  [/\bparcel\b/, 1234],
  [/\bstorybook\b/, 6006],
  [/\bgatsby\b/, 8000],
  [/\b(webpack|vue-cli-service|eleventy|http-server|vuepress)\b/, 8080],
  [/\b(next|nuxt|nuxi|docusaurus|docsify|react-scripts|remix|rsbuild|serve)\b/, 3000],
];
const MANAGERS = { "pnpm-lock.yaml": "pnpm", "yarn.lock": "yarn", "bun.lock": "bun", "bun.lockb": "bun" };

export function inspectProject(folder: string): Project {
  const read = (name: string): string =>
    statSync(join(folder, name), { throwIfNoEntry: false })?.isFile()
      ? decodeText(readFileSync(join(folder, name)))
      : "";
  const names = readdirSync(folder).sort();
  let manifest: Manifest = {};
  try {
    manifest = JSON.parse(read("package.json") || "{}") ?? {};
  } catch {
    throw new Error("package.json is not valid JSON. Mend it, and run this again.");
  }
  const readme =
    names.find((name) => /^readme\.(md|markdown)$/i.test(name)) ?? names.find((name) => /\.md$/i.test(name));
  return {
    program: programOf(manifest, read),
    server: serverOf(manifest, names, read),
    hasDevScript: Boolean(manifest.scripts?.dev),
    readme,
  };
}

function programOf({ name = "cli", bin }: Manifest, read: (name: string) => string): Project["program"] {
  const [command] = typeof bin === "string" ? [name.replace(/.*\//, "")] : Object.keys(bin ?? {});
  if (command && /^\w[\w.-]*$/.test(command)) return { name: command };
  const crate = read("src/main.rs") && /^name\s*=\s*"([\w-]+)"/m.exec(read("Cargo.toml"))?.[1];
  if (crate) return { name: crate, launcher: 'cargo run --quiet --manifest-path "$root/Cargo.toml" --' };
  const module = read("main.go") && /^module .*?([\w-]+)(\/v\d+)?$/m.exec(read("go.mod"))?.[1];
  return module ? { name: module, launcher: 'go run -C "$root" .' } : undefined;
}

function serverOf({ scripts = {} }: Manifest, names: string[], read: (name: string) => string): Project["server"] {
  const manager = Object.entries(MANAGERS).find(([lock]) => names.includes(lock))?.[1] ?? "npm";
  for (const script of ["dev", "docs:dev", "start", "serve", "docs", "storybook"]) {
    const line = String(scripts[script] ?? "");
    if (/\bbuild\b/.test(line) && !/\b(dev|serve)\b/.test(line)) continue;
    const settings = line
      ? [
          ...names.filter((name) => /^(vite|astro|nuxt|webpack|rsbuild)\.config\./.test(name)),
          ...(line.match(/[\w./-]+\.[cm]?[jt]s\b/g) ?? []),
        ]
          .map(read)
          .join("\n")
      : "";
    const written =
      /(?:--port|-p|-l|PORT)[= ](\d{2,5})\b/.exec(line)?.[1] ??
      /(?:\bport\b[^\n\d]{1,40}|\.listen\()(\d{4,5})\b/i.exec(settings)?.[1];
    const port = written ?? PORTS.find(([pattern]) => pattern.test(line))?.[1];
    if (port) return { command: `${manager} run ${script}`, url: `http://localhost:${port}` };
  }
  return undefined;
}
