// Bundles the workspaces into dist/, with the fonts, themes and notices that ship beside them.
import { chmodSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { cp } from "node:fs/promises";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { writeDevices } from "./assets/devices.js";
import { FONT_PACKAGES, writeFonts } from "./assets/fonts.js";
import { notices } from "./assets/notices.js";
import { THEME_PACKAGES, writeThemes } from "./assets/themes.js";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const { version, dependencies } = JSON.parse(readFileSync("package.json", "utf8"));

rmSync("dist", { recursive: true, force: true });
mkdirSync("dist/assets", { recursive: true });

const FOR_NODE = {
  outdir: "dist",
  bundle: true,
  platform: "node",
  target: "node20",
  // The root's dependencies have native code or files of their own. All else is bundled, and so loads sooner.
  external: Object.keys(dependencies),
  define: { TEASR_VERSION: JSON.stringify(version) },
  // Less to parse at each start. Names stay, so that a stack can still be read.
  minifyWhitespace: true,
  lineLimit: 200,
  metafile: true,
  logLevel: "warning",
};
const inNode = await Promise.all([
  build({
    ...FOR_NODE,
    entryPoints: {
      watchdog: "packages/system/src/process/watchdog.ts",
      "gif-worker": "packages/encoder/src/gif/worker.ts",
      "resample-worker": "packages/compositor/src/resample-worker.ts",
      index: "packages/cli/src/library.ts",
      playwright: "packages/cli/src/playwright.ts",
      action: "packages/cli/src/action.ts",
      "term-daemon": "packages/cli/src/term/daemon.ts",
    },
    splitting: true,
    format: "esm",
    banner: {
      js: 'import { createRequire as __createRequire } from "node:module"; const require = __createRequire(import.meta.url);',
    },
  }),
  build({ ...FOR_NODE, entryPoints: { teasr: "packages/cli/src/start.ts" }, format: "esm" }),
  // One script, since only a script's compiled code can be kept between runs. Its modules still start on first need.
  build({
    ...FOR_NODE,
    entryPoints: { cli: "packages/cli/src/main.ts" },
    outExtension: { ".js": ".cjs" },
    format: "cjs",
    define: { ...FOR_NODE.define, "import.meta.url": "__url" },
    banner: {
      js: '"use strict"; const __url = require("node:url").pathToFileURL(__filename).href, __import = require("./import.cjs");',
    },
  }),
]);
// Code that was kept compiled may not use import() itself. One with no literal name is in code that is sent to a page.
writeFileSync("dist/import.cjs", "module.exports = (id) => import(id);\n");
writeFileSync("dist/cli.cjs", readFileSync("dist/cli.cjs", "utf8").replace(/(?<![.\w])import\("/g, '__import("'));
// The code that runs in a browser. Each document parses it anew.
const inPages = await Promise.all(
  Object.entries({
    agent: "packages/page-agent/src/agent.ts",
    worker: "packages/page-agent/src/worker.ts",
    author: "packages/page-agent/src/author/author.ts",
    coder: "packages/page-agent/src/coder/coder.ts",
    preview: "packages/cli/src/local/preview/main.ts",
    report: "packages/cli/src/local/report/main.ts",
    player: "packages/cli/src/local/player/main.ts",
    present: "packages/cli/src/local/present/main.ts",
  }).map(([name, entry]) =>
    build({
      entryPoints: [entry],
      outfile: `dist/assets/${name}.js`,
      bundle: true,
      format: "iife",
      globalName: ["agent", "author", "worker"].includes(name) ? name : undefined,
      minify: true,
      external: ["../fonts/*"],
      target: "chrome120",
      metafile: true,
    }),
  ),
);

chmodSync("dist/teasr.js", 0o755);
// On Windows, Node 22's cpSync crashes in a folder whose path is not ASCII.
await cp("packages/core/src/api.ts", "dist/index.d.ts");
await cp("packages/core/src/playwright-api.ts", "dist/playwright.d.ts");
await cp("packages/terminal/shell", "dist/assets/shell", { recursive: true });
await cp("node_modules/github-markdown-css/github-markdown.css", "dist/assets/markdown.css");
writeFonts("dist/assets/fonts");
await cp("node_modules/katex/dist/katex.min.css", "dist/assets/maths.css");
await cp("node_modules/katex/dist/fonts", "dist/assets/fonts", {
  recursive: true,
  filter: (path) => !/\.(ttf|woff)$/.test(path),
});
await writeThemes("dist/assets/themes.json");
await writeDevices("dist/assets/devices.json");
writeFileSync(
  "dist/NOTICES.txt",
  notices(
    [...inNode, ...inPages].flatMap(({ metafile }) => Object.keys(metafile.inputs)),
    [...FONT_PACKAGES, ...THEME_PACKAGES, "github-markdown-css"],
  ),
);
