import { Retake } from "@teasr/take";
import type { Visit } from "../visit.ts";
import { markOf } from "./sign-in-page.ts";

/** Has the session sign in again if the page that the scene asked for at `url` shows that it is signed out. */
export async function checkSession({ site, page, tab, tabs, context }: Visit, url: string): Promise<void> {
  if (!site.pass) return;
  const { signedIn, name, isNew, isSecond } = site.pass;
  const signInAgain = (): never => {
    signedIn.hasEnded = true;
    throw new Retake(`the session "${name}" has ended`, { isSignedOut: true });
  };
  // These are only signs, since a signed-in user may be refused too.
  if (!isNew && (tab.status === 401 || tab.status === 403)) signInAgain();
  if (tab.failure) return;
  const mark = await markOf(page);
  if (signedIn.isSignInAddress(url)) {
    if (!signedIn.isSignInPage(mark))
      context.warn(
        `${new URL(url).pathname} sent the signed-in session "${name}" on. To show it, set "session = false".`,
      );
  } else if (signedIn.isSignInPage(mark)) {
    if (!isSecond) signInAgain();
    throw new Error(
      `${new URL(url).pathname} shows the sign-in page, although the session "${name}" has just signed in again. Check its steps, and that its user may see this page.`,
    );
  } else if (signedIn.hasLostCookie(await tabs.browserContext.cookies(), isNew)) signInAgain();
}
