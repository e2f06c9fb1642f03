import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { appended, CONFIG_NAME, type Config, decodeText, type Table, withScene } from "@teasr/config";
import { catalog, messageOf } from "@teasr/core";

export interface RecordFlags {
  output: string;
  name?: string;
  shell?: string;
  session?: string;
}

/** The config that a recording is added to. All that can be wrong with it is found before the work. */
export class Destination {
  static async open({ output, name }: RecordFlags): Promise<Destination> {
    const own = new Destination(output);
    if (!existsSync(own.folder)) throw new Error(`the folder ${own.folder} does not exist`);
    // With one more scene, a file that has only settings is valid too.
    const { scenes } = await own.configWith({ type: "terminal", name: "(new)", formats: [] });
    const taken = output === "-" ? [] : scenes.flatMap(({ aliases }) => aliases).map((one) => one.toLowerCase());
    if (name && scenes.some((scene) => output !== "-" && scene.name === name))
      throw new Error(`${output} already has a scene named "${name}"`);
    own.name = name ?? own.name;
    for (let number = 2; !name && taken.includes(own.name); number++) own.name = `recording-${number}`;
    return own;
  }

  name = "recording";
  readonly folder: string;
  /** A scene that is printed is made with the settings of the config here. */
  private readonly path: string;

  private constructor(private readonly output: string) {
    this.path = resolve(output === "-" ? CONFIG_NAME : output);
    this.folder = dirname(this.path);
  }

  /** It is read anew each time, since it may be edited during the recording. */
  get text(): string {
    return existsSync(this.path) ? decodeText(readFileSync(this.path)) : "";
  }

  configWith(scene: Table): Promise<Config> {
    return withScene(this.path, this.text, scene, catalog);
  }

  /** Returns what to tell the person, unless the scene was printed. */
  add(toml: string): string | undefined {
    try {
      if (this.output !== "-") writeFileSync(this.path, appended(this.text, toml));
    } catch (error) {
      process.stdout.write(toml);
      throw new Error(`the scene is printed above, since ${this.output} could not be written: ${messageOf(error)}`);
    }
    if (this.output !== "-") return `added the scene "${this.name}" to ${this.output}`;
    process.stdout.write(toml);
    return undefined;
  }
}
