import { existsSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { CONFIG_NAME, writeToml } from "@teasr/config";
import { which } from "@teasr/core";
import { inspectProject } from "../inspect-project.ts";
import { paint, plural, print, say } from "../style.ts";

const KINDS = {
  terminal: "the project's command in a terminal, as a GIF",
  web: "the dev server's front page",
  markdown: "the README, as GitHub shows it",
};
const HINTS = {
  terminal: ['A terminal\'s film has 24 rows, and its still grows to fit. For long output, set "rows" on the scene.'],
  web: [
    "To film a page, give its scene a film format and some steps:",
    '  formats = ["gif", "png"]',
    '  interactions = [{ type = "wait" }, { type = "click", text = "Sign in" }, { type = "wait" }]',
  ],
};

export type InitKind = keyof typeof KINDS;

export async function init(
  kind: InitKind | undefined,
  { list, force }: { list?: boolean; force?: boolean },
): Promise<void> {
  if (list)
    return print(
      Object.entries(KINDS)
        .map(([name, about]) => `${name.padEnd(10)}${about}`)
        .join("\n"),
    );
  const path = resolve(CONFIG_NAME);
  if (existsSync(path) && !force) throw new Error(`${CONFIG_NAME} is already here. Add --force to replace it.`);
  const { program, server, hasDevScript, readme } = inspectProject(process.cwd());
  if (kind === "markdown" && !readme) throw new Error("there is no Markdown file here to show");
  const advise = (problem: string): void =>
    say(`${paint("yellow", "warning:")} ${problem}, so set "command" and "url" under [server] to show its pages`);
  // A command-line tool's "dev" script serves no pages.
  if (!server && hasDevScript && (kind ? kind === "web" : !program))
    advise('the port of the "dev" script is not known');
  else if (kind === "web" && !server && !existsSync("index.html")) advise("no dev script was found");
  const hasPage = Boolean(server) || existsSync("index.html");
  const kinds = kind
    ? [kind]
    : [program && "terminal", hasPage && "web", readme && !program && !hasPage && "markdown"].filter(Boolean);

  const scenes: Record<string, unknown>[] = [];
  if (kinds.includes("terminal") || kinds.length === 0) {
    const { name, launcher } = program ?? {};
    const isWindows = process.platform === "win32";
    const setup =
      launcher &&
      (isWindows
        ? `$root = $PWD; function ${name} { ${launcher} @args }`
        : `root=$PWD; ${name}() { ${launcher} "$@"; }`);
    const step = { type: "run", command: name ? `${name} --help` : "ls" };
    scenes.push({
      type: "terminal",
      name: "cli",
      title: name,
      // Name bash, so that a Mac (zsh) and a CI runner (bash) draw the same. On Windows, `bash` may be WSL's.
      shell: !isWindows && (setup || which("bash")) ? "bash" : undefined,
      setup,
      formats: ["gif", "png"],
      interactions: [step, { type: "wait", duration: "2s" }],
    });
  }
  const usesServer = kinds.includes("web") && (server || !hasPage);
  if (kinds.includes("web"))
    scenes.push({
      ...(usesServer ? { type: "web", url: "/" } : { type: "file", path: "index.html" }),
      name: "home",
      fonts: "bundled",
      look: { frame: "browser", shadow: true },
    });
  if (kinds.includes("markdown"))
    scenes.push({
      type: "file",
      path: readme,
      name: "readme",
      fonts: "bundled",
      viewport: { width: 900, height: 700 },
    });

  const schema = "node_modules/teasr/teasr.schema.json";
  const data = {
    server: usesServer
      ? { ...(server ?? { command: "npm run dev", url: "http://localhost:3000" }), timeout: "60s" }
      : undefined,
    output: { dir: "showcase" },
    scenes,
  };
  const isInstalled = existsSync(schema);
  const hints = scenes.flatMap(({ type, name }) =>
    type === "terminal" ? HINTS.terminal : name === "home" ? HINTS.web : [],
  );
  const blocks = [
    isInstalled && `#:schema ./${schema}\n`,
    writeToml(data),
    hints.map((hint) => `# ${hint}\n`).join(""),
  ];
  writeFileSync(path, blocks.filter(Boolean).join("\n"));
  say(
    `wrote ${CONFIG_NAME} with ${plural(scenes.length, "scene")}. Now run: ${isInstalled ? "npx --no-install " : ""}teasr showme`,
  );
}
