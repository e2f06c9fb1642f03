import { once } from "node:events";
import { statSync } from "node:fs";
import { join, resolve } from "node:path";
import {
  type CallToolRequest,
  type CallToolResult,
  type ListToolsResult,
  Server,
  type ServerContext,
} from "@modelcontextprotocol/server";
import { serveStdio } from "@modelcontextprotocol/server/stdio";
import { messageOf } from "@teasr/core";
import { Pages, Terminals } from "@teasr/live";
import * as z from "zod";
import type { TerminalContext } from "../live/terminal-tools.ts";
import { TERMINAL_TOOLS } from "../live/terminal-tools.ts";
import type { Tool, ToolResult } from "../live/tool.ts";
import { interruptSignal } from "../signals.ts";
import { print } from "../style.ts";
import { VERSION } from "../version.ts";
import { CAPTURE_TOOLS, type CaptureContext } from "./capture-tools.ts";
import type { Limits } from "./limits.ts";
import { confinedOutput } from "./limits.ts";
import { PAGE_TOOLS } from "./page-tools.ts";
import { CallProgress } from "./progress.ts";

export interface McpFlags {
  allow?: string[];
  root: string;
  output?: string;
}

type Context = TerminalContext & CaptureContext;

const INSTRUCTIONS =
  "To make a demo: explore in a terminal or a page, export it as a scene, validate, capture, and look at the pictures.";

/** Serves until the client goes away, and then ends every process. */
export async function serve(flags: McpFlags): Promise<void> {
  const limits = limitsOf(flags);
  const [tools, terminals, stopping] = [toolsFor(limits), new Terminals(), new AbortController()];
  const pages = new Pages();
  const place = { folder: limits.root, confine: { root: limits.root, mayReadEnv: true } };
  const calls = new Set<Promise<unknown>>();
  const answer = ({ params }: CallToolRequest, { mcpReq }: ServerContext): Promise<CallToolResult> => {
    const { name, arguments: args } = params;
    const progressToken = mcpReq._meta?.progressToken;
    const signal = AbortSignal.any([mcpReq.signal, stopping.signal]);
    const progress = new CallProgress((update) => {
      if (progressToken === undefined || signal.aborted) return;
      // A client that has gone is noticed on standard input.
      mcpReq.notify({ method: "notifications/progress", params: { progressToken, ...update } }).catch(() => {});
    });
    const context = {
      terminals,
      pages,
      place,
      limits,
      signal,
      progress,
      outputPath: (path: string) => confinedOutput(path, limits),
    };
    const unknown = (): Promise<ToolResult> =>
      Promise.reject(
        new Error(`there is no tool "${name}". Terminals need "terminal" in --allow, and pages "web" or "file".`),
      );
    const call = (Object.hasOwn(tools, name) ? (tools[name] as Tool<Context>).call(args, context) : unknown()).catch(
      (error: unknown) => ({ text: messageOf(error), isError: true }),
    );
    calls.add(call);
    return call.then(resultOf).finally(() => {
      progress.end();
      calls.delete(call);
    });
  };
  // The client's first message decides the revision: `initialize` up to 2025, and `server/discover` or any call since.
  serveStdio(() => {
    const server = new Server(
      { name: "teasr", version: VERSION },
      { capabilities: { tools: {} }, instructions: INSTRUCTIONS },
    );
    server.setRequestHandler("tools/list", () => listOfTools(tools));
    server.setRequestHandler("tools/call", answer);
    return server;
  });
  await Promise.race([
    once(process.stdin, "end"),
    once(process.stdin, "close"),
    once(interruptSignal(), "abort"),
  ]).catch(() => {});
  stopping.abort(new Error("the client has gone"));
  await Promise.all([terminals.closeAll(), pages.closeAll(), ...calls]);
}

export function printTools(flags: McpFlags): void {
  print(JSON.stringify(listOfTools(toolsFor(limitsOf(flags))), null, 2));
}

function limitsOf({ allow = ["web", "file"], root, output }: McpFlags): Limits {
  if (!statSync(root, { throwIfNoEntry: false })?.isDirectory()) throw new Error(`--root ${root} is not a folder`);
  return { allow, root: resolve(root), outputDir: resolve(output ?? join(root, "teasr-output")) };
}

function toolsFor({ allow }: Limits): Record<string, Tool<Context>> {
  const hasPages = allow.includes("web") || allow.includes("file");
  return { ...CAPTURE_TOOLS, ...(hasPages && PAGE_TOOLS), ...(allow.includes("terminal") && TERMINAL_TOOLS) };
}

function listOfTools(tools: Record<string, Tool<Context>>): ListToolsResult {
  return {
    tools: Object.entries(tools).map(([name, { description, schema, isReadOnly }]) => ({
      name,
      description,
      annotations: { readOnlyHint: isReadOnly },
      inputSchema: z.toJSONSchema(schema, { io: "input", target: "draft-7" }) as { type: "object" },
    })),
  };
}

/** A screen goes as plain text beside its state, since in JSON its rows would not line up. */
function resultOf({ text, data, images = [], isError }: ToolResult): CallToolResult {
  const { text: _, ...state } = (data ?? {}) as Record<string, unknown>;
  const texts = [
    ...(data ? [JSON.stringify(state)] : []),
    ...(text && (!data || "text" in (data as object)) ? [text] : []),
  ];
  return {
    isError,
    content: [
      ...texts.map((one) => ({ type: "text", text: one }) as const),
      ...images.map(
        ({ bytes, type }) => ({ type: "image", mimeType: type, data: Buffer.from(bytes).toString("base64") }) as const,
      ),
    ],
  };
}
