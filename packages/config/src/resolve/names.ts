import { unescape as decodePercents } from "node:querystring";
import type { Redact } from "../look.ts";

/** A safe file name for a URL's path: `/docs/Get Started.html` is `docs-get-started`, and `/` is `index`. */
export function slugOfUrl(url: string, redact?: Redact): string {
  const path = URL.canParse(url) ? new URL(url).pathname : url;
  const plain = decodePercents(path).replace(/(\/index)?\.html?$/i, "");
  return slug(redact ? withoutSecrets(plain, redact) : plain) || "index";
}

/** A slug changes a secret's letters, after which no mask would find it. */
function withoutSecrets(text: string, { patterns, literals, secrets, sessionSecrets }: Redact): string {
  const kept = patterns.reduce(
    (rest, { pattern }) => rest.replace(new RegExp(pattern, `${pattern.flags}g`), "redacted"),
    text,
  );
  return [...literals, ...secrets, ...sessionSecrets]
    .map((one) => one.trim().toLowerCase())
    .filter(Boolean)
    .reduce((rest, one) => rest.replaceAll(one, "redacted"), kept.toLowerCase());
}

export function slug(text: string): string {
  return text
    .normalize("NFC")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}_]+/gu, "-")
    .replace(/^-|-$/g, "")
    .slice(0, 100);
}

/** Why `name` cannot be a path inside the output folder, if it cannot. */
export function nameProblem(name: string): string | undefined {
  const parts = name.split(/[\\/]/);
  if (parts[0] === "" || /^[a-z]:/i.test(name) || parts.includes("..")) return "would leave the output folder";
  if (parts.some((part) => part === "" || part === ".")) return "has an empty part";
  if (/\p{Cc}/u.test(name)) return "holds a control character";
  if (parts.some((part) => Buffer.byteLength(part) > 180)) return "is too long for a file name";
  return undefined;
}
