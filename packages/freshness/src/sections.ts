import { EITHER_FORMATS, type Output } from "@teasr/config";
import { type Stored, stillFor } from "@teasr/take";
import type { FreshnessInput } from "./input.ts";
import { Section } from "./section.ts";

/** Finds the sections that each of a scene's files shows. Files that show the same film or still share its section. */
export class Sections {
  private readonly films = new Map<FreshnessInput, Promise<Section[]>>();
  private readonly stills = new Map<Stored, Section>();

  constructor(private readonly captured: FreshnessInput) {}

  async of(output: Output): Promise<Section[]> {
    const { captured } = this;
    const { parts } = captured;
    if (output.action) {
      const own = output.action.parts.reduce((one, index) => one.parts?.[index] as FreshnessInput, captured);
      return [this.stillOf(own, own.take.snapshots?.get(output.action.step) as Stored)];
    }
    const mayBeStill = !output.film || (!parts && EITHER_FORMATS.includes(output.format));
    const film = output.film || (parts && output.snapshot) ? await this.filmOf(captured) : [];
    if (!mayBeStill || (parts && output.snapshot)) return film;
    if (parts) return this.endOf(output.part === undefined ? captured : (parts[output.part] ?? captured));
    const still = stillFor(captured.take, output);
    return still ? [...film, this.stillOf(captured, still)] : film;
  }

  private filmOf(captured: FreshnessInput): Promise<Section[]> {
    const { parts, scene, take } = captured;
    const find = async (): Promise<Section[]> => {
      if (parts) return (await Promise.all(parts.map((part) => this.filmOf(part)))).flat();
      if (scene.record === "snapshots") return take.shots.map(({ picture }) => this.stillOf(captured, picture));
      return [new Section(captured, await captured.edit())];
    };
    if (!this.films.has(captured)) this.films.set(captured, find());
    return this.films.get(captured) as Promise<Section[]>;
  }

  private stillOf(captured: FreshnessInput, still: Stored): Section {
    if (!this.stills.has(still)) this.stills.set(still, new Section(captured, captured.take, still));
    return this.stills.get(still) as Section;
  }

  /** The last picture of a reel's part. */
  private endOf(captured: FreshnessInput): Section[] {
    const { parts, scene, take } = captured;
    if (parts)
      return (scene.type === "reel" && scene.layout !== "sequence" ? parts : parts.slice(-1)).flatMap((part) =>
        this.endOf(part),
      );
    const picture = take.shots.at(-1)?.picture;
    return picture
      ? [this.stillOf(captured, { ...picture, outline: picture.outline ?? take.moments?.at(-1)?.outline })]
      : [];
  }
}
