/** A list that is drawn by a script lays its placeholder or its choice over its own input. */
export function isSameField(element: Element, hit: Element): boolean {
  const [first, second] = [element.parentElement, element.parentElement?.parentElement];
  const field = [first, second, second?.parentElement].find((one) => one?.contains(hit));
  return element.matches("input[role=combobox]") && Boolean(field && field.clientHeight < 2.5 * element.clientHeight);
}
