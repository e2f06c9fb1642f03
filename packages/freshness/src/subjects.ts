import { EITHER_FORMATS, type Output } from "@teasr/config";
import type { Renderer } from "@teasr/render";
import { type Stored, stillFor } from "@teasr/take";
import { Subject } from "./subject.ts";

/** Finds the films and stills that each of a scene's files is made from. Files that share one get the same. */
export class Subjects {
  private readonly films = new Map<Renderer, Promise<Subject[]>>();
  private readonly stills = new Map<Stored, Subject>();

  constructor(private readonly renderer: Renderer) {}

  async of(output: Output): Promise<Subject[]> {
    const { renderer } = this;
    const { parts } = renderer;
    const mayBeStill = !output.film || (!parts && EITHER_FORMATS.includes(output.format));
    const film = output.film || (parts && output.snapshot) ? await this.filmOf(renderer) : [];
    if (!mayBeStill || (parts && output.snapshot)) return film;
    if (parts) return this.endOf(output.part === undefined ? renderer : (parts[output.part] ?? renderer));
    const still = stillFor(renderer.take, output);
    return still ? [...film, this.stillOf(renderer, still)] : film;
  }

  private filmOf(renderer: Renderer): Promise<Subject[]> {
    const { parts, scene, take } = renderer;
    const find = async (): Promise<Subject[]> => {
      if (parts) return (await Promise.all(parts.map((part) => this.filmOf(part)))).flat();
      if (scene.record === "snapshots") return take.shots.map(({ picture }) => this.stillOf(renderer, picture));
      return [new Subject(renderer, await renderer.edit())];
    };
    if (!this.films.has(renderer)) this.films.set(renderer, find());
    return this.films.get(renderer) as Promise<Subject[]>;
  }

  private stillOf(renderer: Renderer, still: Stored): Subject {
    if (!this.stills.has(still)) this.stills.set(still, new Subject(renderer, renderer.take, still));
    return this.stills.get(still) as Subject;
  }

  /** The last picture of a reel's part. */
  private endOf(renderer: Renderer): Subject[] {
    const { parts, scene, take } = renderer;
    if (parts)
      return (scene.type === "reel" && scene.layout !== "sequence" ? parts : parts.slice(-1)).flatMap((part) =>
        this.endOf(part),
      );
    const picture = take.shots.at(-1)?.picture;
    return picture
      ? [this.stillOf(renderer, { ...picture, outline: picture.outline ?? take.moments?.at(-1)?.outline })]
      : [];
  }
}
