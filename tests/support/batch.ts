import { expect } from "vitest";
import { film, still } from "./decode.ts";
import { once } from "./once.ts";
import { project } from "./project.ts";
import { html, serve } from "./servers.ts";

/**
 * Lets a file's tests share one run of the CLI. `add(page, scene, routes)` gives a 400x300 scene its own server, and must be
 * called before any test runs. It returns a function that gives the scene's warnings, its first file decoded, and its `files`
 * by what follows the scene's name in theirs.
 */
export function batch() {
  const all = [];
  const run = once(async () => {
    const scenes = [];
    for (const [index, { page, scene, routes }] of all.entries()) {
      const { url } = await serve({ "/": typeof page === "string" ? html(page) : page, ...routes });
      scenes.push({ type: "web", name: `s${index}x`, url, ...scene });
    }
    const p = project({ viewport: { width: 400, height: 300 }, scenes });
    const reports = (await p.attempt()).scenes;
    const read = async (name) => [name, await (name.endsWith(".gif") ? film : still)(p.out(name))];
    return { reports, files: await Promise.all(p.outputs().map(read)) };
  });
  return function add(page, scene = {}, routes = {}) {
    const prefix = `s${all.push({ page, scene, routes }) - 1}x`;
    return async () => {
      const { reports, files } = await run();
      const own = reports.filter(({ name }) => name.startsWith(prefix));
      expect(own.map(({ error }) => error)).toEqual(own.map(() => null));
      const decoded = files.flatMap(([name, one]) =>
        name.startsWith(prefix) ? [[name.slice(prefix.length), one]] : [],
      );
      return {
        ...decoded[0][1],
        files: Object.fromEntries(decoded),
        warnings: own.flatMap(({ warnings }) => warnings),
      };
    };
  };
}
