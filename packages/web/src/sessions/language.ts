import { unlessGone } from "../browser/gone.ts";
import type { Visit } from "../visit.ts";

const TAG = /^([a-z]{2,3})([-_][a-z\d]{2,4}){0,2}$/i;

const languageOf = (tag: string): string | undefined => TAG.exec(tag)?.[1]?.toLowerCase();

/** Many apps store the browser's language at sign-in, and go by that and not by a later scene's `locale`. */
export async function checkLanguage({ site, scene, page, tabs, context }: Visit): Promise<void> {
  const [{ pass }, { locale }] = [site, scene.page];
  const [wanted, first] = [locale, pass?.signedIn.language].map((tag) => tag && languageOf(tag));
  if (!pass || !wanted || !first || wanted === first) return;
  const own = await unlessGone(
    page.evaluate(() => ({ tag: document.documentElement.lang, items: Object.entries<string>(localStorage) })),
  );
  if (!own || languageOf(own.tag) === wanted) return;
  const cookie = (await tabs.browserContext.cookies(page.url())).find(({ value }) => languageOf(value) === first);
  const [item] = own.items.find(([, value]) => languageOf(value.replaceAll('"', "")) === first) ?? [];
  if (!cookie && !item) return;
  const [where, advice] = cookie
    ? [`the cookie "${cookie.name}"`, `auth = { cookies = { ${cookie.name} = "${locale}" } }`]
    : [`"${item}" in localStorage`, 'that with "init_script"'];
  context.warn(
    `the session "${pass.name}" has kept its language, "${first}", in ${where}, so the page may not follow locale = "${locale}". Set ${advice}.`,
  );
}
