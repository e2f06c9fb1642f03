import { EITHER_FORMATS, type Output } from "@teasr/config";
import { type Stored, stillFor } from "@teasr/take";
import type { CapturedScene } from "./captured.ts";
import { Subject } from "./subject.ts";

/** Finds the films and stills that each of a scene's files is made from. Files that share one get the same. */
export class Subjects {
  private readonly films = new Map<CapturedScene, Promise<Subject[]>>();
  private readonly stills = new Map<Stored, Subject>();

  constructor(private readonly captured: CapturedScene) {}

  async of(output: Output): Promise<Subject[]> {
    const { captured } = this;
    const { parts } = captured;
    const mayBeStill = !output.film || (!parts && EITHER_FORMATS.includes(output.format));
    const film = output.film || (parts && output.snapshot) ? await this.filmOf(captured) : [];
    if (!mayBeStill || (parts && output.snapshot)) return film;
    if (parts) return this.endOf(output.part === undefined ? captured : (parts[output.part] ?? captured));
    const still = stillFor(captured.take, output);
    return still ? [...film, this.stillOf(captured, still)] : film;
  }

  private filmOf(captured: CapturedScene): Promise<Subject[]> {
    const { parts, scene, take } = captured;
    const find = async (): Promise<Subject[]> => {
      if (parts) return (await Promise.all(parts.map((part) => this.filmOf(part)))).flat();
      if (scene.record === "snapshots") return take.shots.map(({ picture }) => this.stillOf(captured, picture));
      return [new Subject(captured, await captured.edit())];
    };
    if (!this.films.has(captured)) this.films.set(captured, find());
    return this.films.get(captured) as Promise<Subject[]>;
  }

  private stillOf(captured: CapturedScene, still: Stored): Subject {
    if (!this.stills.has(still)) this.stills.set(still, new Subject(captured, captured.take, still));
    return this.stills.get(still) as Subject;
  }

  /** The last picture of a reel's part. */
  private endOf(captured: CapturedScene): Subject[] {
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
