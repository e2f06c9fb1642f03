/** An error that a dev server shows, and whether it is in place of the page. */
export interface ErrorOverlay {
  text: string;
  isFatal: boolean;
  status?: number;
}

/** All that teasr knows of one framework or dev server. The functions run in the page. */
export interface Framework {
  /** The path or the protocol of the socket or event stream by which the dev server pushes changes. */
  reloadChannel?: RegExp;
  /** The path of a long poll that serves as that channel. */
  poll?: RegExp;
  /** How that channel tells the page to reload. */
  reloadMessage?: RegExp;
  /** How its requests for a route are told: by their path, a query parameter or a header. */
  route?: { path?: RegExp; parameter?: string; headers?: string[] };
  /** The paths of its other requests, which carry code and not the app's data. */
  tooling?: RegExp;
  /** The path of a script that marks its origin as the site's own, even on another port. */
  client?: RegExp;
  /** How the dev server says that it bundles anew and will then reload the page: in its log, and in a status line. */
  rebundling?: { log: RegExp; status: RegExp };
  /** Selectors of what it adds to a page in development. */
  badges?: string[];
  overlay?(): ErrorOverlay | undefined;
  /** The paths of the app's pages. */
  pages?(): string[] | Promise<string[]>;
  /** Is shown each socket that is a reload channel. */
  watchSocket?(socket: WebSocket): void;
  /** Settles when the parts of a route that come by other ways than its response have all come. */
  restOfRoute?(requestHeaders: Headers): Promise<void> | undefined;
}
