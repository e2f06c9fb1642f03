import type { KeyPath } from "../diagnostics/mistake.ts";
import type { Server } from "../scene.ts";
import type { WrittenServer, WrittenSettings } from "../schema/file.ts";
import type { Resolver } from "./context.ts";
import { resolveUrl } from "./url.ts";

/** `[server]`, and then `[[servers]]`. */
export function resolveServers({ server, servers = [] }: WrittenSettings, resolver: Resolver): Server[] {
  const all = server ? [resolveServer(server, ["server"], resolver)] : [];
  for (const [index, written] of servers.entries()) {
    const at = ["servers", index];
    const own = resolveServer(written, at, resolver);
    own.name ??= URL.canParse(own.url) ? new URL(own.url).host : own.url;
    const rival = all.find((other) => other.command && own.command && portOf(other.url) === portOf(own.url));
    if (rival) resolver.mistake([...at, "url"], `${rival.url} is on this port already`, "give each server its own");
    else if (written.name && all.some(({ name }) => name === written.name))
      resolver.mistake([...at, "name"], `two servers are named "${written.name}"`, "rename one of the two");
    all.push(own);
  }
  return all;
}

/** What tells one server from another. "localhost" and "127.0.0.1" are the same. */
export function portOf(url: string): string {
  if (!URL.canParse(url)) return url;
  const { port, protocol, hostname } = new URL(url);
  return port || protocol + hostname;
}

function resolveServer(written: WrittenServer, at: KeyPath, resolver: Resolver): Server {
  const header = at[0] === "server" ? "[server]" : "[[servers]]";
  const isPort = at[0] === "servers" && /^tcp:\/\/[^/]+:\d+\/?$/.test(written.url) && URL.canParse(written.url);
  const url = isPort ? written.url : resolveUrl(written.url, undefined, [...at, "url"], resolver);
  if (/^(file|data|about):/.test(url))
    resolver.mistake([...at, "url"], "a server's URL starts with http:// or https://");
  if (!written.command && (written.cwd || Object.keys(written.env).length > 0))
    resolver.mistake(at, `"cwd" and "env" in ${header} are for its "command", which is not set`);
  const ready = written.ready && URL.canParse(written.ready, url) ? new URL(written.ready, url).href : undefined;
  if (written.ready && !/^https?:/.test(ready ?? ""))
    resolver.mistake([...at, "ready"], '"ready" is a path on an HTTP server, or a whole URL', 'such as "/healthz"');
  return { ...written, url, ready, cwd: resolver.input(written.cwd ?? ".", [...at, "cwd"]) };
}
