import { decoded } from "@teasr/page-agent";
import type { BrowserContext } from "playwright-core";
import { CREDENTIAL } from "../network/scrub.ts";

export type StorageState = Awaited<ReturnType<BrowserContext["storageState"]>>;

const JWT = /eyJ[\w-]{8,}\.eyJ[\w-]{8,}\.[\w-]{8,}/g;
const RANDOM = /(?=[\w+/=-]*\d)(?=[\w+/=-]*[a-z])[\w+/=-]{20,}/i;

/** The cookies that may be credentials. A plain word is a setting, such as a language, which a page may well show. */
export function tokensInCookies(cookies: StorageState["cookies"]): string[] {
  return cookies
    .filter(({ name, value, httpOnly }) => (httpOnly || CREDENTIAL.test(name) ? isToken(value) : RANDOM.test(value)))
    .flatMap(({ value }) => [value, decoded(value).replace(/^"|"$/g, "")]);
}

/** The credentials among what a page has stored, also inside JSON. */
export function tokensInStorage(items: { name: string; value: string }[]): string[] {
  return items.flatMap(({ name, value }) => {
    const pairs = [[name, value], ...Array.from(value.matchAll(/"([\w-]+)":\s*"([^"\\]+)"/g), (pair) => pair.slice(1))];
    const named = pairs.flatMap(([key = "", own = ""]) => (CREDENTIAL.test(key) && isToken(own) ? [own] : []));
    return [...named, ...(value.match(JWT) ?? [])];
  });
}

function isToken(value: string): boolean {
  return /^\S{6,4096}$/.test(value) && (value.length >= 12 || /\d/.test(value));
}
