import { decoded } from "@teasr/page-agent";

export const SCRUBBED = "REDACTED";

const PASSWORD = /pass(word|wd|phrase|code)?(_?confirm\w*)?$|pwd$|^(otp|pin|cvc|cvv)$/i;
export const CREDENTIAL =
  /(token|secret|jwt|cookie|credentials?|authorization|signature|session[-_]?(id|key)?|(api|access|private|secret|auth)[-_]?key|^auth|^sid|^sig|csrf|xsrf)$/i;
const JWT = /(eyJ[\w-]{8,}\.eyJ[\w-]{8,}\.)[\w-]{8,}/g;
// A shorter value could be any word, and is taken out only where its name gives it away.
const SHORTEST = 6;

/** Takes credentials and redacted text out of what a HAR file stores. */
export class Scrubber {
  /** The names of the fields of answers that it has emptied. */
  readonly fields = new Set<string>();
  private readonly values = new Set<string>();

  constructor(
    private readonly mask: (text: string) => string,
    /** Whether a field's value is a part of what the pictures hide. */
    private readonly isHidden: (value: string) => boolean = () => false,
  ) {}

  /** Takes out a value wherever it turns up. */
  add(value: string, shortest = SHORTEST): void {
    if (value.length >= shortest && value !== SCRUBBED) this.values.add(value);
  }

  addHeaders(headers: Record<string, string>): void {
    for (const [name, value] of Object.entries(headers)) {
      if (/^(set-)?cookie$/i.test(name)) {
        const pairs = /^set/i.test(name) ? value.split("\n").map((line) => line.split(";")[0] ?? "") : value.split(";");
        for (const pair of pairs) this.addCookie(pair.slice(pair.indexOf("=") + 1).trim());
      } else if (CREDENTIAL.test(name)) this.add(value.replace(/^\w+ /, ""));
    }
  }

  /** One that is a plain word is a setting, such as a language. */
  addCookie(value: string): void {
    if (value.length >= 12 || /\d/.test(value)) for (const form of [value, decoded(value)]) this.add(form);
  }

  url(url: string): string {
    const { origin, pathname, search } = new URL(url);
    const path = pathname.split("/").map((part) => this.part(part));
    return origin + path.join("/") + (search && `?${this.form(search.slice(1), true)}`);
  }

  requestBody(text: string, type: string): string {
    // Its boundary is random, and it holds the user's files.
    if (/multipart/.test(type)) return "";
    return /urlencoded/.test(type) && !/^\s*[[{]/.test(text)
      ? this.form(text, false)
      : (this.json(text, false) ?? this.text(text));
  }

  responseBody(text: string): string {
    return this.json(text, true) ?? this.text(text);
  }

  text(text: string): string {
    let rest = text.replace(JWT, `$1${SCRUBBED}`);
    for (const value of [...this.values].sort((a, b) => b.length - a.length))
      for (const form of [value, encodeURIComponent(Buffer.from(value).toString())])
        rest = rest.replaceAll(form, SCRUBBED);
    return this.mask(rest);
  }

  private part(encoded: string): string {
    const [plain, clean] = [decoded(encoded), this.text(decoded(encoded))];
    return clean === plain ? encoded : encodeURIComponent(Buffer.from(clean).toString());
  }

  private form(text: string, isQuery: boolean): string {
    const pairs = text.split("&").map((pair) => {
      const [, name = "", value] = /^([^=]*)(?:=(.*))?$/s.exec(pair) ?? [];
      if (value === undefined) return this.part(name);
      const plain = decoded(value.replaceAll("+", " "));
      const clean = this.field(isQuery && name === "key" ? "api_key" : decoded(name).replace(/\]$/, ""), plain);
      return `${name}=${clean === plain ? value : encodeURIComponent(Buffer.from(clean).toString())}`;
    });
    return pairs.join("&");
  }

  /** Only strings are rewritten, so that large numbers and the layout stay as they were. */
  private json(text: string, isAnswer: boolean): string | undefined {
    try {
      JSON.parse(text);
    } catch {
      return undefined;
    }
    let name = "";
    return text.replace(/("[^"\\]*(?:\\.[^"\\]*)*")(\s*:)?|\}/g, (whole, quoted?: string, colon?: string) => {
      const value = quoted ? (JSON.parse(quoted) as string) : "";
      const clean = colon ? this.text(value) : this.field(name, value);
      if (isAnswer && !colon && value !== clean && clean === SCRUBBED) this.fields.add(name);
      if (colon || !quoted) name = value;
      return clean === value ? whole : JSON.stringify(clean) + (colon ?? "");
    });
  }

  private field(name: string, value: string): string {
    const isSecret = PASSWORD.test(name) ? value !== "" : CREDENTIAL.test(name) && /^(\w+ )?\S{6,}$/.test(value);
    if (!isSecret && this.isHidden(value)) this.add(value, 0);
    // The page may read who is signed in from a token, which is useless without its signature.
    if (!isSecret || value.match(JWT)) return this.text(value);
    this.add(value);
    return SCRUBBED;
  }
}
