import { genericNames, markupNames, rowNames, type SelectorCandidate, scopeNames, visibleNames } from "./candidates.ts";
import { allMatching, ancestorsOf, isShown } from "./elements.ts";

const MOST = 4;
const MOST_ANCESTORS = 25;
const MOST_ROW_LEVELS = 9;

/** Selectors that find this element alone, the most lasting first. The last counts elements, and so always works. */
export function selectorsFor(element: Element, isAllowed: (selector: string) => boolean): string[] {
  const everything = allMatching("*");
  const known = new Map<SelectorCandidate, Element[]>();
  const shownBy = (candidate: SelectorCandidate): Element[] => {
    if (!known.has(candidate))
      known.set(
        candidate,
        everything.filter((one) => candidate.matches(one) && isShown(one)),
      );
    return known.get(candidate) as Element[];
  };
  const isOnly = (found: Element[], candidate: SelectorCandidate): boolean =>
    found.length === 1 && found[0] === (candidate.part ?? element);

  function* alone(candidates: SelectorCandidate[]): Generator<string> {
    for (const candidate of candidates) if (isOnly(shownBy(candidate), candidate)) yield candidate.selector;
  }
  function* within(scopes: SelectorCandidate[], candidates: SelectorCandidate[]): Generator<string> {
    for (const scope of candidates.length > 0 ? scopes : []) {
      const verdicts = new Map<Element, boolean>();
      const isScope = (one: Element): boolean => {
        if (!verdicts.has(one)) verdicts.set(one, scope.matches(one));
        return verdicts.get(one) as boolean;
      };
      for (const candidate of candidates) {
        // Only `text=` may find the scope itself.
        const placesOf = (one: Element): Element[] => [...(candidate.part ? [one] : []), ...ancestorsOf(one)];
        const found = shownBy(candidate).filter((one) => placesOf(one).some(isScope));
        if (isOnly(found, candidate)) yield `${scope.selector} >> ${candidate.selector}`;
      }
    }
  }
  function* all(): Generator<string> {
    const ancestors = ancestorsOf(element).slice(0, -2);
    const [visible, markup] = [visibleNames(element), markupNames(element)];
    yield* alone(visible);
    const scopes = ancestors.slice(0, MOST_ANCESTORS).flatMap(scopeNames);
    const [worded, numbered] = [false, true].map((wanted) =>
      scopes.filter(({ selector }) => /\d/.test(selector) === wanted),
    ) as [SelectorCandidate[], SelectorCandidate[]];
    yield* within(worded, visible);
    yield* alone(markup);
    const rows = ancestors.slice(0, MOST_ROW_LEVELS).flatMap(rowNames);
    yield* within([...rows, ...numbered], [...visible, ...markup]);
    // A bare tag name comes last: a tooltip or a message may add a second element with that tag.
    const kinds = common.slice(0, -1);
    yield* within(rows, kinds);
    yield* alone(kinds);
    yield* within(scopes, [...markup, ...kinds]);
    yield* within(rows, common.slice(-1));
    for (const candidate of [...visible, ...markup, ...kinds]) yield* counted(candidate);
  }
  function counted(candidate: SelectorCandidate): string[] {
    const place = shownBy(candidate).indexOf(candidate.part ?? element);
    return place < 0
      ? []
      : [
          place === 0 && candidate !== common.at(-1)
            ? candidate.selector
            : `${candidate.selector} >> visible=true >> nth=${place}`,
        ];
  }

  const [found, common] = [new Set<string>(), genericNames(element)];
  for (const selector of all()) if (isAllowed(selector) && found.add(selector).size === MOST) break;
  const tag = common.at(-1) as SelectorCandidate;
  const inSource = `${tag.selector} >> nth=${everything.filter(tag.matches).indexOf(element)}`;
  return [...found, ...counted(tag), inSource];
}
