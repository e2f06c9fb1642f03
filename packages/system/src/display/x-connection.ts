/// <reference path="./x11.d.ts" />
import type { Display } from "x11";

export interface XTest {
  FakeInput(type: number, detail: number, time: number, window: number, x: number, y: number): void;
}

/** The replies of the requests that teasr makes. */
interface Replies {
  QueryTree: { children: number[] };
  GetWindowAttributes: { mapState: number; overrideRedirect: number; klass: number };
  GetGeometry: { xPos: number; width: number; height: number };
  TranslateCoordinates: { destX: number; destY: number };
  GetProperty: { type: number; data: Buffer };
  InternAtom: number;
  GetImage: { depth: number; data: Buffer };
  GetKeyboardMapping: number[][];
  GetInputFocus: unknown;
  require: unknown;
}

const LAST_PREDEFINED_ATOM = 68;

type XRequest = (...args: unknown[]) => void;

/** A connection to an X server, with promises in place of callbacks. */
export class XConnection {
  readonly root: number;
  /** Each hears every event. */
  readonly listeners = new Set<(event: object) => void>();
  onClose = (): void => {};
  private readonly waiting = new Set<(error: Error) => void>();
  private isLost = false;

  static async open(display: string, cookie?: Buffer): Promise<XConnection> {
    const { default: x11 } = await import("x11");
    const auth = cookie && { name: "MIT-MAGIC-COOKIE-1", data: cookie.toString("latin1") };
    return new Promise((resolve, reject) => {
      const fail = (): void =>
        reject(
          new Error(
            `the display ${display} does not answer. Check DISPLAY, or set "virtual = true" for a private one.`,
          ),
        );
      try {
        x11
          .createClient({ display, auth }, (error, opened) => (error ? fail() : resolve(new XConnection(opened))))
          .on("error", fail);
      } catch {
        fail();
      }
    });
  }

  private constructor(readonly display: Display) {
    this.root = display.screen[0]?.root ?? 0;
    // The library shares one table of atoms among all connections, but only the predefined ones are alike on every server.
    const { client } = display;
    client.atoms = Object.fromEntries(Object.entries(client.atoms).filter(([, atom]) => atom <= LAST_PREDEFINED_ATOM));
    client.on("event", (event) => {
      for (const listener of this.listeners) listener(event);
    });
    client.on("end", () => {
      this.isLost = true;
      for (const reject of this.waiting) reject(new Error("the display has closed"));
    });
  }

  ask<Name extends keyof Replies>(name: Name, ...args: unknown[]): Promise<Replies[Name]> {
    return this.awaiting(name, (done) => this.tell(name, ...args, done));
  }

  /** For a request that the library makes in some other way. */
  awaiting<Reply>(name: string, send: (done: (error: Error | null, reply: Reply) => boolean) => void): Promise<Reply> {
    return new Promise((resolve, reject) => {
      if (this.isLost) throw new Error("the display has closed");
      this.waiting.add(reject);
      send((error, reply) => {
        this.waiting.delete(reject);
        if (error) reject(new Error(`the display refused ${name}: ${error.message}`));
        else resolve(reply);
        // Tells the library that the error has been handled.
        return true;
      });
    });
  }

  tell(name: string, ...args: unknown[]): void {
    (Reflect.get(this.display.client, name) as XRequest).apply(this.display.client, args);
  }

  close(): void {
    this.onClose();
    this.display.client.terminate();
  }
}
