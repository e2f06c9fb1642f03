import type { Table } from "@teasr/config";

type TextMasker = (text: string) => string;

/**
 * Steps that take each typed secret from a variable, wait for none and open none. A selector stays, since it was chosen
 * for holding none, and a weak password such as "admin" is also a word of the page.
 */
export function withoutSecrets(
  all: Table[],
  mask: TextMasker,
  nextName: () => string,
): { steps: Table[]; variables: Map<string, string> } {
  const names = new Map<string, string>();
  const steps = all.flatMap((step): Table[] => {
    const { type, text } = step;
    const isSecret = typeof text === "string" && mask(text) !== text;
    if (isSecret && type === "wait-for") return [];
    if (isSecret && type === "type") {
      if (!names.has(text)) names.set(text, nextName());
      return [{ ...step, text: { env: names.get(text) } }];
    }
    const keys = ["url", "script", "answer", "label", "command", ...(type === "caption" ? ["text"] : [])];
    return [
      {
        ...step,
        ...Object.fromEntries(keys.flatMap((key) => (key in step ? [[key, maskedValue(step[key], mask)]] : []))),
      },
    ];
  });
  return { steps, variables: new Map([...names].map(([value, name]) => [name, value])) };
}

export function maskedValue(value: unknown, mask: TextMasker): unknown {
  if (Array.isArray(value)) return value.map((item) => maskedValue(item, mask));
  if (typeof value === "object" && value)
    return Object.fromEntries(Object.entries(value).map(([key, own]) => [mask(key), maskedValue(own, mask)]));
  const masked = typeof value === "string" || typeof value === "number" ? mask(String(value)) : undefined;
  return masked === undefined || masked === String(value) ? value : masked;
}
