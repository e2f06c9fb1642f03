import { isUtf8 } from "node:buffer";
import { readFile, realpath, stat } from "node:fs/promises";
import { basename, dirname, join, relative, sep } from "node:path";
import type { FileScene } from "@teasr/config";
import { isWithin } from "@teasr/config";
import { assetPath } from "@teasr/system";
import { FONTS_PATH, type Site } from "@teasr/web";
import mime from "mime";
import type { Route } from "playwright-core";

// No server listens here: the browser's requests are answered inside teasr, so no other program can ask.
const ORIGIN = "http://teasr.localhost";

/** Serves the scene's file, or `html` in its place, with whatever lies in the project or beside the file. */
export async function fileSite(scene: FileScene, html?: string): Promise<Site> {
  const [project, path] = await Promise.all([realpath(scene.folder), realpath(scene.path)]);
  const root = isWithin(project, path) ? project : dirname(path);
  const url = `${ORIGIN}/${relative(root, path).split(sep).map(encodeURIComponent).join("/")}`;

  async function find(pathname: string): Promise<string | undefined> {
    if (pathname.startsWith(FONTS_PATH)) return assetPath(`fonts/${basename(pathname)}`);
    // A path from "/" may mean the project, or the file's own folder as the root of a built site.
    for (const base of [root, dirname(path), project]) {
      for (const candidate of [join(base, pathname), join(base, pathname, "index.html")]) {
        const real = await realpath(candidate).catch(() => undefined);
        if (real && [project, dirname(path)].some((folder) => isWithin(folder, real)) && (await stat(real)).isFile())
          return real;
      }
    }
    return undefined;
  }

  async function answer(route: Route): Promise<void> {
    const request = route.request();
    const { pathname } = new URL(request.url());
    const file = await find(decodeURIComponent(pathname));
    if (file === path && html !== undefined && request.isNavigationRequest())
      return route.fulfill({ contentType: "text/html; charset=utf-8", body: html });
    if (!file) return route.fulfill({ status: 404, contentType: "text/plain", body: "Not found" });
    const body = await readFile(file);
    const type = mime.getType(file) ?? "application/octet-stream";
    const contentType = type.startsWith("text/") && isUtf8(body) ? `${type}; charset=utf-8` : type;
    // A video can be sought only where ranges are served.
    const range = /^bytes=(\d+)-(\d*)$/.exec(request.headers().range ?? "");
    if (!range) return route.fulfill({ contentType, body });
    const [start, end] = [Number(range[1]), Math.min(body.length - 1, Number(range[2] || body.length))];
    const headers = { "content-range": `bytes ${start}-${end}/${body.length}`, "accept-ranges": "bytes" };
    return route.fulfill({ status: 206, contentType, headers, body: body.subarray(start, end + 1) });
  }

  const prepare: Site["prepare"] = async (context) => {
    await context.route(`${ORIGIN}/**`, (route) => answer(route).catch(() => route.abort().catch(() => {})));
  };
  return { url, allowStatus: [], prepare };
}
