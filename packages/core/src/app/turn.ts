import type { Scene } from "@teasr/config";
import type { Secrets } from "@teasr/take";
import type { SignedIn, Site } from "@teasr/web";
import type { HookRunner } from "./hooks.ts";
import type { Log } from "./log.ts";
import type { Sessions } from "./sessions.ts";

export interface TurnOptions {
  secrets: Secrets;
  signal: AbortSignal;
  warn(message: string): void;
}

/** One scene's time with the app, from its `before_each` to its `after_each`. */
export class Turn {
  /** The sign-in that each session last gave a take, and whether that replaced one that had ended. */
  private readonly given = new Map<string, { signedIn: SignedIn; isSecond: boolean }>();

  constructor(
    private readonly scene: Scene,
    private readonly app: { hooks: HookRunner; sessions: Sessions; log: Log },
    private readonly options: TurnOptions,
  ) {}

  /** What a page needs to be signed in. It signs in if it must. */
  readonly siteOf = async (part: Scene): Promise<Partial<Site>> => {
    if (part.type !== "web" || !part.session) return {};
    const { sessions, log } = this.app;
    const { secrets, signal, warn } = this.options;
    const { name } = part.session;
    const hooks = this.scene.hooks.before_each.map(({ command }) => command).join("\n");
    const { signedIn, isNew } = await sessions.get(part.session, hooks, signal, warn);
    const before = this.given.get(name);
    const isSecond = before !== undefined && (before.isSecond || before.signedIn !== signedIn);
    this.given.set(name, { signedIn, isSecond });
    const { tokensInCookies } = await import("@teasr/web");
    const onCookies: Site["onCookies"] = (cookies) => {
      log.addTokens(tokensInCookies(cookies));
      for (const token of log.tokens) secrets.addToken(token);
    };
    onCookies(signedIn.state.cookies);
    return { pass: { name, signedIn, isNew: isNew || isSecond, isSecond }, onCookies };
  };

  /** Readies the app for another play of the scene. False if a play that has changed something would be repeated. */
  async reset(): Promise<boolean> {
    const { scene, app } = this;
    if (scene.isReadOnly) return true;
    app.sessions.changes++;
    this.given.clear();
    await app.hooks.after("after_each", scene.hooks, scene.timeout);
    await app.hooks.before("before_each", scene.hooks, scene.timeout, this.options.signal);
    return scene.hooks.before_each.length > 0;
  }
}
