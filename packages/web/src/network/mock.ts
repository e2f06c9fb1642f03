import type { Mock } from "@teasr/config";
import { matchesMock } from "@teasr/page-agent";
import { readInput } from "@teasr/system";
import mime from "mime";
import type { BrowserContext, Route } from "playwright-core";

type Reply = Parameters<Route["fulfill"]>[0];

/** The scene's `mock` list. */
export class Mocks {
  private readonly used = new Set<Mock>();

  constructor(private readonly mocks: Mock[]) {}

  /** The patterns that no request has matched. */
  get unused(): string[] {
    return this.mocks.filter((mock) => !this.used.has(mock)).map(({ url }) => url);
  }

  answers(url: string): boolean {
    return this.find(url)?.answer !== undefined;
  }

  async install(context: BrowserContext): Promise<void> {
    if (this.mocks.length === 0) return;
    const replies = new Map(await Promise.all(this.mocks.map(async (mock) => [mock, await replyOf(mock)] as const)));
    await context.route(
      ({ href }) => this.find(href) !== undefined,
      async (route) => {
        const mock = this.find(route.request().url()) as Mock;
        const reply = replies.get(mock);
        this.used.add(mock);
        await (reply
          ? route.fulfill(typed(reply, route))
          : mock.answer
            ? route.abort("failed")
            : route.fallback()
        ).catch(() => {});
      },
    );
  }

  private find(url: string): Mock | undefined {
    return this.mocks.find((mock) => matchesMock(mock.url, url));
  }
}

async function replyOf({ answer }: Mock): Promise<Reply> {
  if (!answer || answer === "abort") return undefined;
  const { status, json, body = "", file } = answer;
  if (json !== undefined) return { status, contentType: "application/json", body: json };
  if (!file) return { status, contentType: `${typeOfText(body)}; charset=utf-8`, body };
  const type = mime.getType(file) ?? "application/octet-stream";
  const contentType = type.startsWith("text/") ? `${type}; charset=utf-8` : type;
  return { status, contentType, body: Buffer.from(await readInput(file)) };
}

/** A browser uses a script, a style sheet or an event stream only if it is called one. */
function typed(reply: Reply, route: Route): Reply {
  const types: Record<string, string> = {
    script: "text/javascript",
    stylesheet: "text/css",
    eventsource: "text/event-stream",
  };
  const type = types[route.request().resourceType()];
  return type && reply?.contentType?.startsWith("text/plain")
    ? { ...reply, contentType: `${type}; charset=utf-8` }
    : reply;
}

function typeOfText(body: string): string {
  return /^\s*<svg/i.test(body) ? "image/svg+xml" : /^\s*<[!a-z]/i.test(body) ? "text/html" : "text/plain";
}
