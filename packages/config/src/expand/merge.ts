import { isTable } from "../schema/values.ts";
import { Traced } from "./traced.ts";

/** Lists that add up. A scene can always do without those of the first kind, by setting an empty one. */
const OPTIONAL_LISTS = /^(hide|mock|init_script|allow_status|hooks\.\w+)$/;
const LISTS = /^(ignore|replace|redact\.(patterns|custom|literals|selectors|regions))$/;
/** In these the first match wins, or the last thing set up is the first to be undone. */
const NEAREST_FIRST = /^(mock|replace|hooks\.after_\w+)$/;
/** Tables whose keys make sense only together. */
const WHOLE = /^(clip|region|theme|intro|outro)$/;
/** The keys that each rules out. */
const RIVALS: Record<string, string[]> = {
  clip: ["selector", "full_page"],
  selector: ["clip"],
  full_page: ["clip"],
  command: ["script"],
  script: ["command"],
  "look.watermark.text": ["look.watermark.image"],
  "look.watermark.image": ["look.watermark.text"],
};

/** Tables of a scene's keys as one, in which each overrides those before it. It stands where `home` does. */
export function mergeLayers(layers: Traced[], home: Traced): Traced {
  return Traced.table(layers.reduce((under, over) => mergeTables(under, over, "")).entries(), home.origin);
}

function mergeTables(under: Traced, over: Traced, prefix: string): Traced {
  const merged = new Map(under.entries());
  for (const [key, { value }] of over.entries())
    for (const rival of value && Object.hasOwn(RIVALS, prefix + key) ? (RIVALS[prefix + key] ?? []) : [])
      merged.delete(rival.slice(prefix.length));
  for (const [key, own] of over.entries()) {
    const inherited = merged.get(key);
    merged.set(key, inherited ? mergeValues(inherited, own, prefix + key) : own);
  }
  return Traced.table(merged, over.origin);
}

function mergeValues(under: Traced, over: Traced, name: string): Traced {
  if (LISTS.test(name) || (OPTIONAL_LISTS.test(name) && over.items().length > 0)) {
    const lists = NEAREST_FIRST.test(name) ? [over, under] : [under, over];
    return Traced.list(
      lists.flatMap((list) => list.items()),
      over.origin,
    );
  }
  if (name === "style" && typeof under.value === "string" && typeof over.value === "string" && over.value)
    return over.with(`${under.value}\n${over.value}`);
  return isTable(under.value) && isTable(over.value) && !WHOLE.test(name) ? mergeTables(under, over, `${name}.`) : over;
}
