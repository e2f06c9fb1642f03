import type { KeyPath } from "../diagnostics/mistake.ts";
import { LIMITS } from "../limits.ts";
import type { ConfigDocument } from "../read/document.ts";
import { SESSION_KEYS } from "../schema/file.ts";
import type { Table } from "../schema/values.ts";
import type { Expansion } from "./expansion.ts";
import { Filler, type Unfilled } from "./fill.ts";
import type { Finding } from "./findings.ts";
import { type Project, readProject } from "./include.ts";
import { type PlainScene, SceneExpander } from "./scenes.ts";
import { type Origin, Traced } from "./traced.ts";

export interface ExpandedScene extends PlainScene {
  /** Its place in the expanded config. Its top-level keys are at `settingsAt`. */
  at: KeyPath;
  settingsAt: KeyPath;
  /** The index of the `[[scenes]]` that it came from, among those of all the files. */
  entry: number;
  alias?: string;
  warnings: Finding[];
}

/** A config with its includes, presets, variants, shared steps and variables written out. */
export class ExpandedConfig {
  readonly scenes: ExpandedScene[] = [];
  /** Each as the web scene that signs in. */
  readonly sessions = new Map<string, ExpandedScene>();
  /** The keys of the whole run. */
  readonly shared: Traced;
  private readonly sharedUnfilled: Unfilled[];
  private readonly expander: SceneExpander;
  private readonly places = new Map<string, { traced: Traced; owner: PlainScene }>();

  static async of(document: ConfigDocument, expansion: Expansion): Promise<ExpandedConfig> {
    return new ExpandedConfig(await readProject(document, expansion), expansion);
  }

  private constructor(
    private readonly project: Project,
    expansion: Expansion,
  ) {
    this.expander = new SceneExpander(project, expansion);
    const filler = new Filler(expansion);
    const filled = filler.fill(
      project.shared.pick((key) => ["server", "servers", "output"].includes(key)),
      this.expander.scopeOf(project.tops),
    );
    this.shared = Traced.table([...project.shared.entries(), ...filled.entries()], project.shared.origin);
    this.sharedUnfilled = filler.unfilled;
    for (const { name, where } of filler.unfilled)
      if (project.shared.get("variants", name).value)
        expansion.mistakes.at(
          where,
          `{{${name}}} differs by scene, and this key is for all`,
          'put it in a scene\'s "name" or "url"',
        );
    for (const [name, session] of project.shared.get("sessions").entries()) this.addSession(name, session);
    for (const [entry, written] of project.entries.entries()) {
      refuseLongScript(written.scene, entry);
      for (const plain of this.expander.expand(written)) {
        const index = this.scenes.length;
        if (index === LIMITS.scenes)
          expansion.refuse(written.scene, `the scenes are over the limit of ${LIMITS.scenes}`, "split the config");
        this.scenes.push({ ...this.placed(plain, ["scenes", index]), entry, alias: written.alias });
      }
    }
    // Only now is every variable of the config known.
    for (const one of [...this.scenes, ...this.sessions.values()])
      one.warnings = this.expander.warningsOf(one.unfilled);
  }

  get warnings(): Finding[] {
    const own = [...this.scenes, ...this.sessions.values()].flatMap(({ warnings }) => warnings);
    return [...this.expander.warningsOf(this.sharedUnfilled), ...own];
  }

  /** Those that no scene uses, and so no scene has checked. */
  get unusedSteps(): [string, Traced][] {
    return this.shared
      .get("steps")
      .entries()
      .filter(([name]) => !this.expander.usedSteps.has(name));
  }

  /** A scene that a deck makes, with the top level's keys that `inherits`. Only one that the user wrote has variables. */
  slideOf(
    deck: ExpandedScene,
    at: KeyPath,
    data: Table,
    how: { isWritten: boolean; inherits(key: string): boolean },
  ): Table {
    const { origin } = deck.scene.get("path");
    const tops = (this.project.entries[deck.entry]?.tops ?? []).map((top) => top.pick(how.inherits));
    const [plain] = this.expander.expand(
      { scene: new Traced(data, origin), tops },
      how.isWritten ? deck.scope : undefined,
    );
    this.places.set(at.join("\0"), { traced: (plain as PlainScene).scene, owner: deck });
    return (plain as PlainScene).scene.value as Table;
  }

  /** Where a value of the expanded config was written, and what it belongs to. */
  trace(path: KeyPath): { origin: Origin; variant?: string; scene?: unknown } {
    for (const length of [4, 3, 2]) {
      const { traced, owner } = (path.length >= length && this.places.get(path.slice(0, length).join("\0"))) || {};
      if (!traced || !owner) continue;
      const variant = Object.values(owner.variant).map((name) => `"${name}"`);
      return { origin: traced.get(...path.slice(length)).origin, variant: variant.join(", "), scene: traced };
    }
    return { origin: this.shared.get(...path).origin };
  }

  private addSession(name: string, session: Traced): void {
    this.expander.layers.checkKeys(session, SESSION_KEYS, `sessions.${name}`);
    const fixed = Object.entries({ type: "web", name, formats: [] });
    const scene = fixed.reduce(
      (own, [key, value]) => own.set(key, session.with(value)),
      session.pick((key) => SESSION_KEYS.includes(key)),
    );
    const tops = this.project.tops.map((top) => top.pick((key) => [...SESSION_KEYS, "redact", "fonts"].includes(key)));
    const [plain] = this.expander.expand({ scene, tops });
    this.sessions.set(name, { ...this.placed(plain as PlainScene, ["sessions", name]), entry: -1 });
  }

  private placed(plain: PlainScene, at: KeyPath): Omit<ExpandedScene, "entry"> {
    const settingsAt = ["settings", ...at];
    this.places.set(at.join("\0"), { traced: plain.scene, owner: plain });
    this.places.set(settingsAt.join("\0"), { traced: plain.top, owner: { ...plain, variant: {} } });
    return { ...plain, at, settingsAt, warnings: [] };
  }
}

/** It takes seconds just to check so many steps, or to find their place in the file. */
function refuseLongScript(scene: Traced, index: number): void {
  const steps = scene.get("interactions").value;
  if (Array.isArray(steps) && steps.length > LIMITS.steps)
    throw new Error(
      `${scene.origin.file.path}: scene ${index + 1} has ${steps.length} steps, over the limit of ${LIMITS.steps}. Split it into several scenes.`,
    );
}
