import type { Page } from "playwright-core";
import { unlessGone } from "../browser/gone.ts";

/** What tells a sign-in page from others, in any language. */
export interface PageMark {
  url: string;
  /** Its address with no query. */
  address: string;
  /** The fields of its form, if that asks for a password. */
  form: string | undefined;
}

export async function markOf(page: Page): Promise<PageMark> {
  const forms = page
    .frames()
    .map((frame) =>
      frame.url()
        ? unlessGone(frame.locator("input[type=password]").filter({ visible: true }).evaluateAll(describeForm))
        : undefined,
    );
  const url = page.url();
  return { url, address: addressOf(url), form: (await Promise.all(forms)).find(Boolean) };
}

/** A route in the fragment counts, and a trailing slash does not. */
export function addressOf(url: string): string {
  const { origin, pathname, hash } = new URL(url);
  return origin + pathname.replace(/\/$/, "") + (/^#!?\/[^?]*/.exec(hash)?.[0].replace(/^#!?\/$/, "") ?? "");
}

/** Runs in the page. Digits are left out, since frameworks number their ids as they go. */
function describeForm([password]: HTMLInputElement[]): string | undefined {
  if (!password) return undefined;
  const root = password.form ?? (password.getRootNode() as Document);
  const fields = [...root.querySelectorAll("input")].filter((field) => field.checkVisibility());
  const action = password.form?.getAttribute("action")?.split("?")[0];
  const names = fields.map(({ type, name, id, autocomplete }) => [type, name || id, autocomplete]);
  return JSON.stringify([password.form?.getAttribute("id"), action, names]).replace(/\d+/g, "");
}
