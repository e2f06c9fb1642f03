import { readFileSync } from "node:fs";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { openTerminal } from "../../dist/index.js";
import { inTurns, measure, median, peakOf, table } from "../measure.js";
import { CLI, WORK } from "../teasr.js";

/** `press` sends a key, and returns the screen. */
async function roundTrip(press) {
  const times = [];
  for (let count = 1; count <= 60; count++) {
    const start = performance.now();
    if (!(await press("x")).includes("x".repeat(count))) throw new Error("the key is not on the screen");
    times.push(performance.now() - start);
  }
  return `${median(times).toFixed(1)} ms`;
}

export default async function () {
  const rows = [];
  const client = new Client({ name: "bench", version: "1" });
  const transport = new StdioClientTransport({
    command: process.execPath,
    args: [CLI, "mcp", "serve", "--allow", "terminal"],
    cwd: WORK,
  });
  await client.connect(transport);
  const call = async (name, args) => (await client.callTool({ name, arguments: args })).content.at(-1).text;
  for (const [place, options] of [
    ["at a prompt", {}],
    ["in a program", { command: "echo ready; cat" }],
  ]) {
    const terminal = await openTerminal(options);
    rows.push([
      `A key's round trip ${place}, through the library`,
      await roundTrip((key) => terminal.key(key).then(terminal.text)),
    ]);
    await terminal.close();
    await call("terminal_open", { ...options, name: "a" });
    rows.push([
      `The same through MCP`,
      await roundTrip((key) => call("terminal_send", { id: "a", steps: [{ type: "key", key }] })),
    ]);
    await call("terminal_close", { id: "a" });
  }
  for (let count = 0; count < 32; count++) await call("terminal_open", {});
  const own = /VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${transport.pid}/status`, "utf8"))[1] / 1024;
  rows.push([
    "32 idle terminals",
    `${own.toFixed(0)} MB; ${(peakOf(transport.pid) / 1024).toFixed(0)} MB with their shells`,
  ]);
  await client.close();

  const [help, bare] = await inTurns(
    [() => measure([process.execPath, CLI, "--help"]), () => measure([process.execPath, "-e", "0"])],
    15,
  );
  rows.push(["`teasr --help`", `${((help.seconds - bare.seconds) * 1000).toFixed(0)} ms more than bare Node`]);
  table(["Measure", "Result"], rows);
}
