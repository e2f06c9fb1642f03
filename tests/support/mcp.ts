import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { expect, onTestFinished } from "vitest";
import { CLI } from "./project.ts";

/** How a client starts a server in the project. */
export const serverIn = (p, ...flags) => ({
  command: process.execPath,
  args: [CLI, "mcp", "serve", ...flags],
  cwd: p.dir,
  env: JSON.parse(JSON.stringify(p.environment())),
});

/** The client of the SDK's first release line, which most agents have, on a server in the project. */
export async function connect(p, ...flags) {
  const client = new Client({ name: "test", version: "1" });
  await client.connect(new StdioClientTransport(serverIn(p, ...flags)));
  onTestFinished(() => client.close());
  async function attempt(name, args = {}) {
    const { content, isError = false } = await client.callTool({ name, arguments: args }, undefined, {
      timeout: 600_000,
    });
    const texts = content.flatMap(({ text }) => text ?? []);
    return {
      isError,
      texts,
      text: texts.at(-1),
      images: content.flatMap(({ data }) => (data ? [Buffer.from(data, "base64")] : [])),
    };
  }
  async function call(name, args) {
    const result = await attempt(name, args);
    expect(result.isError, result.text).toBe(false);
    return result;
  }
  return { client, attempt, call };
}

/** The reference on the first line of a tree that matches. */
export const refIn = (tree, pattern) => /ref=(\w+)/.exec(tree.split("\n").find((line) => pattern.test(line)))[1];
