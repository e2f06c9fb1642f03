import type { Step, Table } from "@teasr/config";

type RefKey = "selector" | "from" | "to";

/** Puts a placeholder for each `ref`, which can be resolved only once the steps before it have run. */
export function splitRefs(sent: Table): { written: Table; refs: [RefKey, string][] } {
  if (typeof sent !== "object" || !sent) return { written: sent, refs: [] };
  if ("ref" in sent && "selector" in sent) throw new Error('a step takes only one of "ref" and "selector"');
  const refs: [RefKey, string][] = [];
  const entries = Object.entries(sent).map(([key, value]) => {
    const ref = key === "ref" ? value : (key === "from" || key === "to") && (value as Table | undefined)?.ref;
    if (!ref) return [key, value];
    const place = key === "ref" ? "selector" : (key as RefKey);
    refs.push([place, String(ref)]);
    return [place, `ref=${ref}`];
  });
  return { written: Object.fromEntries(entries), refs };
}

/** Puts a lasting selector for each reference into both forms of a step. */
export async function fillRefs(
  { written, refs }: ReturnType<typeof splitRefs>,
  step: Step,
  selectorFor: (ref: string) => Promise<string>,
): Promise<void> {
  for (const [place, ref] of refs) {
    written[place] = await selectorFor(ref);
    Object.assign(step, { [place]: written[place] });
  }
}
