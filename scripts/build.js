// Bundles the workspaces into dist/, with the fonts, themes and notices that ship beside them.
import { chmodSync, cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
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

const { metafile } = await build({
  entryPoints: {
    cli: "packages/cli/src/main.ts",
    watchdog: "packages/system/src/process/watchdog.ts",
    "gif-worker": "packages/encoder/src/gif/worker.ts",
    index: "packages/cli/src/library.ts",
    playwright: "packages/cli/src/playwright.ts",
    action: "packages/cli/src/action.ts",
    "term-daemon": "packages/cli/src/term/daemon.ts",
  },
  outdir: "dist",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  // The root's dependencies have native code or files of their own. All else is bundled, and so loads sooner.
  external: Object.keys(dependencies),
  define: { TEASR_VERSION: JSON.stringify(version) },
  banner: {
    js: 'import { createRequire as __createRequire } from "node:module"; const require = __createRequire(import.meta.url);',
  },
  // Less to parse at each start. Names stay, so that a stack can still be read.
  minifyWhitespace: true,
  lineLimit: 200,
  metafile: true,
  logLevel: "warning",
});
// The code that runs in a browser. Each document parses it anew.
const inPages = await Promise.all(
  Object.entries({
    agent: "packages/page-agent/src/agent.ts",
    worker: "packages/page-agent/src/worker.ts",
    author: "packages/page-agent/src/author/author.ts",
    coder: "packages/page-agent/src/coder/coder.ts",
    preview: "packages/cli/src/local/preview/main.ts",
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

writeFileSync("dist/teasr.js", '#!/usr/bin/env node\nimport "./cli.js";\n');
chmodSync("dist/teasr.js", 0o755);
cpSync("packages/core/src/api.ts", "dist/index.d.ts");
cpSync("packages/core/src/playwright-api.ts", "dist/playwright.d.ts");
cpSync("packages/terminal/shell", "dist/assets/shell", { recursive: true });
cpSync("node_modules/github-markdown-css/github-markdown.css", "dist/assets/markdown.css");
writeFonts("dist/assets/fonts");
cpSync("node_modules/katex/dist/katex.min.css", "dist/assets/maths.css");
cpSync("node_modules/katex/dist/fonts", "dist/assets/fonts", {
  recursive: true,
  filter: (path) => !/\.(ttf|woff)$/.test(path),
});
await writeThemes("dist/assets/themes.json");
await writeDevices("dist/assets/devices.json");
writeFileSync(
  "dist/NOTICES.txt",
  notices(
    [metafile, ...inPages.map((one) => one.metafile)].flatMap(({ inputs }) => Object.keys(inputs)),
    [...FONT_PACKAGES, ...THEME_PACKAGES, "github-markdown-css"],
  ),
);
