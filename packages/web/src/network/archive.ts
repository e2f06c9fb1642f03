import { existsSync, readFileSync } from "node:fs";

interface Header {
  name: string;
  value: string;
}

/** The part of a HAR 1.2 entry that teasr reads. */
export interface Entry {
  /** The scene that recorded it. */
  pageref?: string;
  startedDateTime?: string;
  request: { method: string; url: string; postData?: { mimeType: string; text?: string } };
  response: {
    status: number;
    headers?: Header[];
    redirectURL?: string;
    content?: { mimeType?: string; text?: string; encoding?: string };
  };
  /** Of a stream: the length of each piece, and when it came. */
  _pieces?: [bytes: number, ms: number][];
  /** Where the answer came from in the end. A browser's tools write an entry for each redirect instead. */
  _redirectedTo?: string;
}

/** One HAR file. */
export class Archive {
  readonly entries: Entry[];
  readonly isNew: boolean;
  /** Whether teasr wrote it, and not a browser's developer tools. */
  readonly isOwn: boolean;
  /** The scenes that have added to it in this run. */
  readonly recordedBy = new Set<string>();

  constructor(readonly path: string) {
    this.isNew = !existsSync(path);
    const { entries, creator } = this.isNew ? { entries: [], creator: "teasr" } : read(path);
    [this.entries, this.isOwn] = [entries, creator === "teasr"];
  }

  toText(): string {
    const sizes = { httpVersion: "HTTP/1.1", cookies: [], headersSize: -1, bodySize: -1 };
    const log = {
      version: "1.2",
      creator: { name: "teasr", version: "1" },
      pages: [...this.recordedBy].map((id) => ({
        id,
        title: id,
        startedDateTime:
          this.entries.find(({ pageref }) => pageref === id)?.startedDateTime ?? new Date().toISOString(),
        pageTimings: {},
      })),
      entries: this.entries.map(({ request, response, ...rest }) => ({
        ...rest,
        time: 0,
        request: { ...request, ...sizes, headers: [], queryString: [] },
        response: {
          ...response,
          ...sizes,
          statusText: "",
          redirectURL: "",
          content: { size: -1, ...response.content },
        },
        cache: {},
        timings: { send: 0, wait: 0, receive: 0 },
      })),
    };
    return `${JSON.stringify({ log }, null, 2)}\n`;
  }
}

/** The HAR files of one run. One that was missing at its start takes the calls of each scene that names it. */
export class Archives {
  private readonly byPath = new Map<string, Archive>();

  open(path: string): Archive {
    const archive = this.byPath.get(path) ?? new Archive(path);
    this.byPath.set(path, archive);
    return archive;
  }

  clear(): void {
    this.byPath.clear();
  }
}

function read(path: string): { entries: Entry[]; creator: unknown } {
  const refuse = (reason: string): never => {
    throw new Error(`${path} is not a HAR file: ${reason}. Delete it to record it again.`);
  };
  const text = readFileSync(path, "utf8").replace(/^\uFEFF/, "");
  let log: { entries?: unknown; creator?: { name?: unknown } } | undefined;
  try {
    log = (JSON.parse(text) as { log?: typeof log } | null)?.log;
  } catch {
    refuse("it is not JSON");
  }
  const entries = log?.entries;
  if (!Array.isArray(entries)) return refuse('it has no list "log.entries"');
  const bad = entries.findIndex(
    (entry?: Partial<Entry>) =>
      typeof entry?.request?.method !== "string" ||
      !URL.canParse(entry.request.url) ||
      typeof entry.response?.status !== "number",
  );
  return bad < 0
    ? { entries, creator: log?.creator?.name }
    : refuse(`entry ${bad + 1} lacks a method, a URL or a status`);
}
