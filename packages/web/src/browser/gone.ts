// Playwright has no error classes for these. A frame that the browser makes by itself, such as an error page, has no agent.
const GONE = /context was destroyed|Cannot find context|detached|has been closed|navigat|__teasr is not defined/i;

/** Undefined if the frame that `work` asks has gone, or has moved on to another document. Any other error is passed on. */
export function unlessGone<Result>(work: Promise<Result>): Promise<Result | undefined> {
  return work.catch((error: Error) => {
    const reason = (error.message.split("\n")[0] ?? "").replace(/^\w+\.\w+: /, "");
    if (!GONE.test(reason)) throw new Error(`the page could not be read (${reason})`);
    return undefined;
  });
}
