import type { SlideView } from "@teasr/live/present-state";

/** Where the slide at `index` is after a save, which may have edited it, or put in others. */
export function placeAfterSave(before: SlideView[], after: SlideView[], index: number): number {
  const own = before[index];
  const indexesOf = (all: SlideView[], test: (slide: SlideView) => boolean): number[] =>
    all.flatMap((slide, at) => (test(slide) ? [at] : []));
  const isIn = (all: SlideView[], { digest }: SlideView): boolean => all.some((one) => one.digest === digest);
  const isEdited = (slide: SlideView): boolean => !isIn(before, slide) || !isIn(after, slide);
  const tests = [
    (slide: SlideView): boolean => slide.digest === own?.digest,
    (slide: SlideView): boolean => isEdited(slide) && slide.title === own?.title,
  ];
  for (const test of tests) {
    const found = indexesOf(after, test);
    const place = found[indexesOf(before, test).indexOf(index)] ?? found.at(-1);
    if (place !== undefined) return place;
  }
  return index;
}
