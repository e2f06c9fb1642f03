import { didYouMean, nearestOrAll } from "../diagnostics/suggest.ts";
import { LIMITS } from "../limits.ts";
import { fileTakes } from "../resolve/file.ts";
import { keysOfScene } from "../schema/scenes.ts";
import { isTable, plainName } from "../schema/values.ts";
import type { Expansion } from "./expansion.ts";
import type { Traced } from "./traced.ts";

/** One variant of one of the file's `[variants]`. */
export interface Choice {
  axis: string;
  name: string;
  keys: Traced;
}

const ANY_KEY = [...new Set(["terminal", "web", "file", "screen", "reel"].flatMap((type) => keysOfScene(type) ?? []))];
export const NOT_FOR_VARIANTS = ["type", "name", "preset", "variants"];

/** The presets and variants of a config: tables of keys that scenes take over. */
export class Layers {
  constructor(
    private readonly shared: Traced,
    private readonly expansion: Expansion,
  ) {
    for (const [name, preset] of shared.get("presets").entries()) this.checkKeys(preset, ANY_KEY, `presets.${name}`);
    const keys = ANY_KEY.filter((key) => !NOT_FOR_VARIANTS.includes(key));
    for (const [axis, variants] of shared.get("variants").entries()) {
      if (variants.entries().length === 0)
        expansion.mistakes.at(
          variants,
          `[variants.${axis}] has no variants`,
          'add one, such as de = { locale = "de-DE" }',
        );
      for (const [name, variant] of variants.entries()) this.checkKeys(variant, keys, `variants.${axis}.${name}`);
    }
  }

  /** Only names are checked here, since a value may hold a variable. Each scene that takes one checks it. */
  checkKeys(table: Traced, known: string[], header: string): void {
    for (const [key, { origin }] of table.entries())
      if (!known.includes(key))
        this.expansion.mistakes.add({
          origin,
          onKey: true,
          message: `unknown key "${key}" in [${header}]`,
          hint: didYouMean(key, known) ?? (header.startsWith("variants") ? 'a variable goes in "vars"' : undefined),
        });
  }

  /** The presets that a table names, each after those that it names itself. */
  presetsOf(table: Traced, names: string[] = [], found = new Map<string, Traced>()): Traced[] {
    for (const written of table.get("preset").items()) {
      const [name, preset] = [String(written.value), this.find("presets", written, "preset")];
      if (names.includes(name)) {
        const circle = [...names.slice(names.indexOf(name)), name].join(" → ");
        this.expansion.mistakes.at(written, `the preset "${name}" is built on itself`, circle);
      } else if (preset && !found.has(name)) {
        this.presetsOf(preset, [...names, name], found);
        found.set(name, preset.marked({ isInherited: true }));
      }
    }
    return [...found.values()];
  }

  /** Every way to choose one variant of each that `written` names. */
  choicesOf(written: Traced): Choice[][] {
    let all: Choice[][] = [[]];
    for (const one of written.items()) {
      const [axis, variants] = [String(one.value), this.find("variants", one, "set of variants")?.entries() ?? []];
      if (variants.length === 0 || all[0]?.some((choice) => choice.axis === axis)) continue;
      if (all.length * variants.length > LIMITS.scenes)
        this.expansion.refuse(one, `with their variants, the scenes are over the limit of ${LIMITS.scenes}`);
      all = all.flatMap((chosen) =>
        variants.map(([name, keys]) => [...chosen, { axis, name, keys: keys.marked({ isInherited: true }) }]),
      );
    }
    return all;
  }

  private find(header: string, written: Traced, noun: string): Traced | undefined {
    const [name, all] = [written.value, this.shared.get(header)];
    if (typeof name === "string" && all.get(name).value !== undefined) return all.get(name);
    const known = all.entries().map(([key]) => key);
    const hint = nearestOrAll(String(name), known, `add [${header}.${typeof name === "string" ? name : "NAME"}]`);
    this.expansion.mistakes.at(
      written,
      `no ${noun} is named ${isTable(name) ? "by a table" : JSON.stringify(name)}`,
      hint,
    );
    return undefined;
  }
}

/** Whether a scene can take a key. One that it cannot, it does not inherit. */
export function takerOf(scene: Traced): (key: string) => boolean {
  const type = plainName(scene.get("type").value);
  const keys = keysOfScene(type) ?? ["type"];
  return (key) => keys.includes(key) && (type !== "file" || fileTakes(scene.value as Record<string, unknown>, key));
}
