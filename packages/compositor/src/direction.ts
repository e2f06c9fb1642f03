const RIGHT_TO_LEFT = /[\p{sc=Arabic}\p{sc=Hebrew}\p{sc=Syriac}\p{sc=Thaana}\p{sc=Nko}\p{sc=Adlam}]/u;
const [LEFT_TO_RIGHT_MARK, RIGHT_TO_LEFT_MARK] = ["\u200e", "\u200f"];

/**
 * Whether a paragraph runs from right to left. Its first letter decides, as with `dir="auto"`, except that in a language
 * that is written so, any such letter does: an Arabic sentence may begin with a product's name.
 */
export function isRightToLeft(text: string, locale = "en"): boolean {
  const first = /[\p{L}\u200e\u200f]/u.exec(text)?.[0] ?? "";
  if (first === RIGHT_TO_LEFT_MARK || RIGHT_TO_LEFT.test(first)) return true;
  if (first === LEFT_TO_RIGHT_MARK || !RIGHT_TO_LEFT.test(text)) return false;
  return ["Arab", "Hebr", "Syrc", "Thaa", "Nkoo", "Adlm"].includes(new Intl.Locale(locale).maximize().script ?? "");
}

/** One of a paragraph's lines, so that it keeps the paragraph's direction when it is drawn alone. */
export function withDirectionOf(paragraph: string, line: string, locale?: string): string {
  const wanted = isRightToLeft(paragraph, locale);
  return wanted === isRightToLeft(line) && wanted === isRightToLeft(line, locale)
    ? line
    : (wanted ? RIGHT_TO_LEFT_MARK : LEFT_TO_RIGHT_MARK) + line;
}
