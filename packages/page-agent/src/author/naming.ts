import { allMatching, ancestorsOf, isShown } from "./elements.ts";
import { codedTraits, commonTraits, rowTraits, scopeTraits, spokenTraits, type Trait } from "./traits.ts";

const MOST = 4;
const MOST_ANCESTORS = 25;
const MOST_ROW_LEVELS = 9;

/** Selectors that find this element alone, the most lasting first. The last counts elements, and so always works. */
export function selectorsFor(element: Element, isAllowed: (selector: string) => boolean): string[] {
  const everything = allMatching("*");
  const known = new Map<Trait, Element[]>();
  const shownBy = (trait: Trait): Element[] => {
    if (!known.has(trait))
      known.set(
        trait,
        everything.filter((one) => trait.matches(one) && isShown(one)),
      );
    return known.get(trait) as Element[];
  };
  const isOnly = (found: Element[], trait: Trait): boolean =>
    found.length === 1 && found[0] === (trait.part ?? element);

  function* alone(traits: Trait[]): Generator<string> {
    for (const trait of traits) if (isOnly(shownBy(trait), trait)) yield trait.selector;
  }
  function* within(scopes: Trait[], traits: Trait[]): Generator<string> {
    for (const scope of traits.length > 0 ? scopes : []) {
      const verdicts = new Map<Element, boolean>();
      const isScope = (one: Element): boolean => {
        if (!verdicts.has(one)) verdicts.set(one, scope.matches(one));
        return verdicts.get(one) as boolean;
      };
      for (const trait of traits) {
        // Only `text=` may find the scope itself.
        const placesOf = (one: Element): Element[] => [...(trait.part ? [one] : []), ...ancestorsOf(one)];
        const found = shownBy(trait).filter((one) => placesOf(one).some(isScope));
        if (isOnly(found, trait)) yield `${scope.selector} >> ${trait.selector}`;
      }
    }
  }
  function* all(): Generator<string> {
    const ancestors = ancestorsOf(element).slice(0, -2);
    const [spoken, coded] = [spokenTraits(element), codedTraits(element)];
    yield* alone(spoken);
    const scopes = ancestors.slice(0, MOST_ANCESTORS).flatMap(scopeTraits);
    const [worded, numbered] = [false, true].map((wanted) =>
      scopes.filter(({ selector }) => /\d/.test(selector) === wanted),
    ) as [Trait[], Trait[]];
    yield* within(worded, spoken);
    yield* alone(coded);
    const rows = ancestors.slice(0, MOST_ROW_LEVELS).flatMap(rowTraits);
    yield* within([...rows, ...numbered], [...spoken, ...coded]);
    // A tag is alone only by chance, since a hover or a message may bring another.
    const kinds = common.slice(0, -1);
    yield* within(rows, kinds);
    yield* alone(kinds);
    yield* within(scopes, [...coded, ...kinds]);
    yield* within(rows, common.slice(-1));
    for (const trait of [...spoken, ...coded, ...kinds]) yield* counted(trait);
  }
  function counted(trait: Trait): string[] {
    const place = shownBy(trait).indexOf(trait.part ?? element);
    return place < 0
      ? []
      : [place === 0 && trait !== common.at(-1) ? trait.selector : `${trait.selector} >> visible=true >> nth=${place}`];
  }

  const [found, common] = [new Set<string>(), commonTraits(element)];
  for (const selector of all()) if (isAllowed(selector) && found.add(selector).size === MOST) break;
  const tag = common.at(-1) as Trait;
  const inSource = `${tag.selector} >> nth=${everything.filter(tag.matches).indexOf(element)}`;
  return [...found, ...counted(tag), inSource];
}
