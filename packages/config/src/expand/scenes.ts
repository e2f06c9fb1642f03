import { didYouMean } from "../diagnostics/suggest.ts";
import { defaults } from "../schema/defaults.ts";
import { isTable, plainName } from "../schema/values.ts";
import type { Expansion } from "./expansion.ts";
import { Filler, placeholdersIn, type Unfilled } from "./fill.ts";
import type { Finding } from "./findings.ts";
import type { Entry, Project } from "./include.ts";
import { type Choice, Layers, takerOf } from "./layers.ts";
import { mergeLayers } from "./merge.ts";
import { TERMINAL_SHELL } from "./quoting/choose.ts";
import { Traced } from "./traced.ts";
import { expandSteps } from "./use.ts";
import { Scope, Variables } from "./variables.ts";

/** A scene with no preset, variant, `use` or variable left in it. */
export interface PlainScene {
  scene: Traced;
  /** The top-level defaults that hold for it, filled in with its variables. */
  top: Traced;
  /** The name of its variant in each of its `variants`. */
  variant: Record<string, string>;
  /** What its name lacks to tell it from its other variants, such as `-de`. */
  suffix: string;
  /** Its name before any variable was put in. */
  writtenName?: string;
  scope: Scope;
  unfilled: Unfilled[];
}

const EXPANDED_KEYS = ["preset", "variants", "vars"];
const NAME = /^[\p{L}_][\p{L}\p{N}_.-]*$/u;

/** Makes plain scenes of written ones. */
export class SceneExpander {
  readonly layers: Layers;
  readonly variables: Variables;
  readonly usedSteps = new Set<string>();
  private readonly hints = new Map<string, string | undefined>();

  constructor(
    private readonly project: Project,
    private readonly expansion: Expansion,
  ) {
    this.layers = new Layers(project.shared, expansion);
    this.variables = new Variables(expansion);
  }

  /** One for each of its variants. `outer` holds for a scene that stands inside another. */
  expand({ scene, tops }: Entry, outer?: Scope): PlainScene[] {
    const presets = this.layers.presetsOf(scene);
    const written = mergeLayers([...presets, scene], scene);
    const all = this.layers.choicesOf(written.get("variants")).map((choices) => {
      const layers = [...presets, scene, ...choices.map(({ keys }) => keys)];
      return this.expandVariant(scene, tops, layers, choices, this.scopeOf([...tops, ...layers], choices, outer));
    });
    for (const plain of all) this.refuseMissing(plain, all);
    return all;
  }

  /** The path of a file of variables may hold the name of a variant. */
  scopeOf(layers: Traced[], choices: Choice[] = [], outer = new Scope()): Scope {
    const names = new Map(choices.map(({ axis, name }) => [axis, name]));
    for (const axis of names.keys()) this.variables.declared.add(axis);
    const tables = layers.map((layer) => {
      const vars = layer.get("vars");
      if (typeof vars.value !== "string") return this.variables.read(vars);
      const filler = new Filler(this.expansion);
      const path = filler.fill(vars, outer.and(names));
      // A scene that is not in those variants does without the file.
      const isForOthers = filler.unfilled.some(({ name }) => this.project.shared.get("variants", name).value);
      return isForOthers ? new Map<string, string>() : this.variables.read(path);
    });
    return outer.and(names, ...tables);
  }

  /** Released configs hold other braces, so only a name in a config with variables gets a warning. */
  warningsOf(unfilled: Unfilled[]): Finding[] {
    return unfilled.slice(0, 20).flatMap(({ name, where: { origin }, scope }) => {
      const hint = this.hintFor(name, scope);
      return hint ? [{ origin, message: `{{${name}}} is no variable here, and stays as it is; ${hint}` }] : [];
    });
  }

  private hintFor(name: string, scope: Scope): string | undefined {
    if (this.project.shared.get("variants", name).value) return `add variants = ["${name}"] to the scene`;
    if (this.variables.declared.has(name)) return 'it is declared elsewhere, so set it in "vars", "with" or a variant';
    const names = scope.names();
    if (names.length === 0) return undefined;
    if (!this.hints.has(name)) this.hints.set(name, didYouMean(name, names));
    return this.hints.get(name) ?? (NAME.test(name) ? 'add it to "vars"' : undefined);
  }

  private expandVariant(own: Traced, tops: Traced[], layers: Traced[], choices: Choice[], scope: Scope): PlainScene {
    const filler = new Filler(this.expansion);
    const top = mergeLayers(tops, tops.at(-1) as Traced).pick((key) => key !== "vars");
    const takes = takerOf(mergeLayers(layers, own));
    // The resolver applies the other top-level keys itself, as each kind of scene needs.
    const pageKeys = top.pick((key) => !Object.hasOwn(defaults, key)).marked({ isInherited: true });
    const merged = mergeLayers(
      [pageKeys, ...layers].map((layer) => (layer === own ? own : layer.pick(takes))),
      own,
    ).pick((key) => !EXPANDED_KEYS.includes(key));
    const { value: name } = merged.get("name");
    const held = typeof name === "string" ? placeholdersIn(name) : [];
    const scene = isTable(own.value) ? this.filled(merged, scope, filler) : own;
    const topFiller = new Filler(this.expansion);
    return {
      scene,
      top: topFiller.fill(top, scope),
      variant: Object.fromEntries(choices.map(({ axis, name }) => [axis, name])),
      suffix: choices.map(({ axis, name }) => (held.includes(axis) ? "" : `-${name}`)).join(""),
      writtenName: held.length > 0 ? (name as string) : undefined,
      scope,
      unfilled: [...filler.unfilled, ...topFiller.unfilled.filter(({ where }) => isOf(where, defaults))],
    };
  }

  private filled(merged: Traced, scope: Scope, filler: Filler): Traced {
    const steps = merged.get("interactions");
    const hasSteps = Array.isArray(steps.value);
    const rest = filler.fill(
      merged.pick((key) => key !== "interactions" || !hasSteps),
      scope,
      { shell: shellOf(merged) },
    );
    if (!hasSteps) return rest;
    const { expansion, variables, project, usedSteps } = this;
    const all = expandSteps(steps.items(), scope, {
      expansion,
      filler,
      variables,
      shared: project.shared.get("steps"),
      shellOf: (part) => shellOf(part === undefined ? rest : this.sceneNamed(part)),
      onUse: (name) => usedSteps.add(name),
    });
    return rest.set("interactions", Traced.list(all, steps.origin));
  }

  private sceneNamed(name: unknown): Traced | undefined {
    const { scene } =
      this.project.entries.find(({ scene }) => plainName(scene.get("name").value) === plainName(name)) ?? {};
    return scene && mergeLayers([...this.layers.presetsOf(scene), scene], scene);
  }

  /** A variable that one variant has and another lacks is a missing translation. */
  private refuseMissing(plain: PlainScene, all: PlainScene[]): void {
    for (const { name, where } of plain.unfilled) {
      const other = all.find(({ scope }) => scope.get(name) !== undefined);
      if (!other) continue;
      const [axis = "", lacking] = Object.entries(plain.variant).find(([key, own]) => other.variant[key] !== own) ?? [];
      const hint = `"${other.variant[axis]}" has one; add it to the "vars" of "${lacking}" too`;
      this.expansion.mistakes.at(
        where,
        `the variant "${lacking}" of [variants.${axis}] has no variable "${name}"`,
        hint,
      );
    }
  }
}

function isOf({ origin }: Traced, shape: object): boolean {
  return Object.hasOwn(shape, origin.path[0] ?? "");
}

function shellOf(scene: Traced | undefined): string | undefined {
  if (!scene || plainName(scene.get("type").value) !== "terminal") return undefined;
  return String(scene.get("shell").value ?? TERMINAL_SHELL);
}
