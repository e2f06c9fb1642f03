/**
 * Why teasr cannot run on this runtime, if it cannot. Deno and Bun report a version of Node too, but a pseudo-terminal
 * and the watchdog's pipe do not work in them.
 */
export function runtimeProblem(versions: Record<string, string | undefined> = process.versions): string | undefined {
  const { node = "", deno, bun } = versions;
  const [major = 0, minor = 0] = node.split(".").map(Number);
  const needs = "teasr needs Node 20.19 or later, and this is";
  if (deno || bun)
    return `${needs} ${deno ? `Deno ${deno}` : `Bun ${bun}`}. Run it with Node, as in \`npx --no-install teasr\`.`;
  if (major < 20 || (major === 20 && minor < 19)) return `${needs} Node ${node}. Get a newer one from nodejs.org.`;
  return undefined;
}
