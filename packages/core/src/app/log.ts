import { joinRedacts, type Scene, withParts } from "@teasr/config";
import { Secrets } from "@teasr/take";
import type { ProgressEvent } from "../api.ts";

/**
 * What a run says. Each scene masks its own words by all that it has learnt. This adds the rules of the other scenes, and
 * covers the servers and the hooks.
 */
export class Log {
  readonly tokens = new Set<string>();
  private secrets: Secrets | undefined;
  private readonly held: ProgressEvent[] = [];
  private holders = 0;

  constructor(private readonly listener: (event: ProgressEvent) => void = () => {}) {}

  readonly emit = (event: ProgressEvent): void => {
    if (this.holders > 0 && event.type === "detail") this.held.push(event);
    else this.listener("text" in event ? { ...event, text: this.mask(event.text) } : event);
  };

  mask(text: string): string {
    return this.secrets?.maskMessage(text) ?? text;
  }

  useRulesOf(scenes: Scene[]): void {
    const [first, ...others] = scenes.flatMap(withParts).map(({ redact }) => redact);
    this.secrets = first && new Secrets(joinRedacts(first, others));
    this.addTokens([...this.tokens]);
  }

  addTokens(tokens: string[]): void {
    for (const token of tokens) {
      this.tokens.add(token);
      this.secrets?.addToken(token);
    }
  }

  /** Keeps details back during `work`. A server may print a cookie before teasr knows that it is one. */
  async holding<Result>(work: Promise<Result>): Promise<Result> {
    this.holders++;
    try {
      return await work;
    } finally {
      if (--this.holders === 0) for (const event of this.held.splice(0)) this.emit(event);
    }
  }
}
