import type { Table } from "@teasr/config";

type TextMasker = (text: string) => string;

/**
 * Removes secrets from steps: typed ones become variables, waits for one are dropped, and other text is masked.
 * Selectors stay as they are. They were chosen to hold no secret, and a weak password such as "admin" may also be an
 * ordinary word of the page.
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
    const keys = [
      "url",
      "script",
      "answer",
      "label",
      "command",
      "say",
      "title",
      "alt",
      ...(type === "caption" ? ["text"] : []),
    ];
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
