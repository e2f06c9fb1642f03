import type { WebScene } from "@teasr/config";
import { Secrets, Spool } from "@teasr/take";
import type { SignedIn } from "@teasr/web";
import { captureScene } from "../run/capture.ts";
import type { Services } from "../run/services.ts";
import type { Log } from "./log.ts";

interface Session {
  signingIn: Promise<SignedIn>;
  /** The app's count of changes when it signed in, and when it was last known to live. */
  since: number;
  checkedAt: number;
  /** The scene's hooks at a failure. Other hooks may make its user. */
  failedAfter?: string;
}

/** Signs each session in on first need, and again when it has ended. */
export class Sessions {
  /** Rises whenever a hook or a scene may have changed the app. */
  changes = 0;
  private readonly all = new Map<string, Session>();

  constructor(
    private readonly services: Services,
    private readonly log: Log,
  ) {}

  /** `hooks` names the hooks that have just run. A failure is not tried again after the same, lest it lock the account. */
  async get(
    scene: WebScene,
    hooks: string,
    signal: AbortSignal,
    warn: (message: string) => void,
  ): Promise<{ signedIn: SignedIn; isNew: boolean }> {
    const key = JSON.stringify([scene.name, scene.url, scene.script, scene.auth, scene.page.initScripts]);
    for (;;) {
      const known = this.all.get(key);
      const isUsable = known !== undefined && (known.failedAfter ?? hooks) === hooks;
      const session = isUsable ? known : this.start(scene, hooks, signal, warn);
      this.all.set(key, session);
      const signedIn = await session.signingIn;
      const isNew = session.since === this.changes;
      const isAlive = session.checkedAt === this.changes ? !signedIn.hasEnded : await signedIn.isAlive();
      session.checkedAt = this.changes;
      if (isAlive) return { signedIn, isNew };
      signedIn.hasEnded = true;
      if (this.all.get(key) === session) this.all.delete(key);
    }
  }

  /** The next run may find the app or the password mended. */
  forgetFailures(): void {
    for (const [key, { failedAfter }] of this.all) if (failedAfter !== undefined) this.all.delete(key);
  }

  private start(scene: WebScene, hooks: string, signal: AbortSignal, warn: (message: string) => void): Session {
    const signingIn = this.log.holding(this.signIn(scene, signal, warn));
    const session: Session = { signingIn, since: this.changes, checkedAt: this.changes };
    signingIn.catch(() => Object.assign(session, { failedAfter: hooks }));
    return session;
  }

  private async signIn(scene: WebScene, signal: AbortSignal, warn: (message: string) => void): Promise<SignedIn> {
    const { services, log } = this;
    const [secrets, spool] = [new Secrets(scene.redact), new Spool(services.owner.tempPath("take"))];
    const signIn = new (await import("@teasr/web")).SignIn(scene, (tokens) => {
      log.addTokens(tokens);
      for (const token of tokens) secrets.addToken(token);
    });
    const inSession = (text: string): string => `session "${scene.name}": ${text}`;
    log.emit({ type: "message", text: `signing in as ${scene.name}` });
    try {
      for (const warning of scene.warnings) warn(inSession(warning));
      await captureScene(scene, {
        services,
        spool,
        signal,
        secrets,
        siteOf: async () => signIn.watchers,
        warn: (text) => warn(inSession(text)),
        note: (text) => log.emit({ type: "detail", text: inSession(text) }),
        onStep() {},
      });
      return signIn.result as SignedIn;
    } catch (error) {
      throw signal.aborted ? error : Object.assign(error as Error, { part: scene });
    } finally {
      spool.close();
    }
  }
}
