import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:net";
import { dirname, join } from "node:path";
import { build } from "esbuild";
import { ROOT } from "./peers.js";

/** Makes one JavaScript file of some that the tests have in TypeScript. */
export async function bundled(name, contents) {
  const outfile = join(ROOT, "bench/node_modules", name);
  const inPlace = ({ path }) => ({
    contents: readFileSync(path, "utf8").replaceAll("import.meta.dirname", JSON.stringify(dirname(path))),
    loader: "ts",
  });
  const plugins = [{ name: "in place", setup: ({ onLoad }) => onLoad({ filter: /\.ts$/ }, inPlace) }];
  await build({
    stdin: { contents, resolveDir: ROOT },
    outfile,
    bundle: true,
    packages: "external",
    platform: "node",
    format: "esm",
    plugins,
  });
  return outfile;
}

/** The field suite's applications, with what serves them. */
export async function loadField() {
  execFileSync(process.execPath, ["scripts/install.js", "--for-field", "--no-build"], { cwd: ROOT, stdio: "ignore" });
  const files = ["servers", "applications/django", "applications/jupyterlab", "applications/node-red"];
  return import(await bundled("field.mjs", files.map((file) => `export * from "./field/${file}.ts"`).join("\n")));
}

export async function freePort() {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address();
  probe.close();
  return port;
}
