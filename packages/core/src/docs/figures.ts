import { basename, extname, relative, sep } from "node:path";
import { altOf, type Config, type Output, type Scene } from "@teasr/config";
import { widthOf } from "../report/previews.ts";
import { type Embed, isVideo } from "./markup.ts";

export interface SceneFile {
  scene: Scene;
  output: Output;
}

/** What a marker shows: one file, or a light and a dark one. */
export interface DocFigure {
  light: SceneFile;
  dark?: SceneFile;
}

const SCHEME = /-(light|dark)(?=([-.][^\\/]*)?$)(?!.*-(light|dark)\b)/;

export function isPicture({ format }: Output): boolean {
  return ["png", "jpg", "gif", "webp", "avif", "svg"].includes(format);
}

/** Joins the files whose names differ only in `-light` and `-dark`. */
export function pairedUp(files: SceneFile[]): DocFigure[] {
  const byPath = new Map(files.map((file) => [file.output.path, file]));
  const twinOf = ({ output: { path } }: SceneFile, scheme: string): SceneFile | undefined => {
    const own = path.replace(SCHEME, `-${scheme}`);
    return own === path ? undefined : byPath.get(own);
  };
  return files.flatMap((file) => (twinOf(file, "light") ? [] : [{ light: file, dark: twinOf(file, "dark") }]));
}

export async function embedOf(
  { light, dark }: DocFigure,
  addressOf: (path: string) => string,
  measure = widthOf,
): Promise<Embed> {
  const { scene, output } = light;
  const name = basename(dark ? output.path.replace(SCHEME, "") : output.path, extname(output.path));
  const width = scene.scale > 1 && !output.width ? await measure(output.path) : undefined;
  return {
    light: addressOf(output.path),
    dark: dark && addressOf(dark.output.path),
    alt: altOf(scene, output) ?? name,
    width: width && Math.round(width / scene.scale),
  };
}

/** A config's files, by the names that a marker may give them. */
export class Figures {
  /** The first of these that has a name decides: files' own names, those without a scheme, and those that choose scenes. */
  private readonly tiers = [0, 1, 2].map(() => new Map<string, SceneFile[]>());

  constructor(private readonly config: Config) {
    for (const scene of config.scenes) for (const output of scene.outputs) this.add({ scene, output });
  }

  get names(): string[] {
    return [...(this.tiers[1]?.keys() ?? [])].filter((name) => !/\.\w+$/.test(name));
  }

  /** Several if the name leaves a choice of variants. Of a scene's formats, the first that is a picture is taken. */
  find(name: string): DocFigure[] {
    // A crawl's pages are known only by their files.
    for (const scene of this.config.scenes) {
      const crawl = scene.type === "web" && scene.crawl;
      if (crawl && name.startsWith(`${crawl.folder}/`))
        for (const output of crawl.outputsFor(routeIn(name.slice(crawl.folder.length + 1), this.config.scenes)))
          this.add({ scene, output });
    }
    const files = this.tiers.map((tier) => tier.get(name)).find(Boolean) ?? [];
    const chosen = [...new Set(files.map(({ scene }) => scene))].map((scene) => {
      const own = files.filter((file) => file.scene === scene);
      return (
        own.find(({ output }) => isPicture(output)) ??
        own.find(({ output }) => isVideo(output.path)) ??
        (own[0] as SceneFile)
      );
    });
    const [light, dark] = ["light", "dark"].map((scheme) => chosen.find(({ scene }) => scene.colorScheme === scheme));
    return chosen.length === 2 && light && dark ? [{ light, dark }] : pairedUp(chosen);
  }

  /** The shortest name that gives just this figure. */
  nameOf({ light, dark }: DocFigure): string {
    const stem = this.stemOf(light.output);
    return dark ? stem.replace(SCHEME, "") : stem;
  }

  private add(file: SceneFile): void {
    const { scene, output } = file;
    const stem = this.stemOf(output);
    const own = output.snapshot ? [] : [""];
    // A file with a path or a suffix of its own still goes by its scene's name.
    const tails = output.isForGuide
      ? []
      : stem.startsWith(scene.name)
        ? [stem.slice(scene.name.length), ...(output.part === undefined ? own : [])]
        : own;
    const aliases = tails.flatMap((tail) => scene.aliases.slice(0, -1).map((alias) => alias + tail));
    for (const [index, names] of [[stem], [stem.replace(SCHEME, "")], aliases].entries())
      for (const name of names.flatMap((one) => [one, `${one}.${output.format}`])) {
        const tier = this.tiers[index] as Map<string, SceneFile[]>;
        tier.set(name, [...(tier.get(name) ?? []), file]);
      }
  }

  private stemOf({ path, format }: Output): string {
    const own = relative(this.config.outputDir, path).split(sep).join("/");
    return format === "frames" ? own : own.slice(0, own.length - extname(own).length);
  }
}

/** A crawled page's name without its variant's suffix and its format. */
function routeIn(name: string, scenes: Scene[]): string {
  const bare = name.replace(/\.(png|jpg|gif|webp|avif|svg|mp4|webm)$/, "");
  const suffixes = scenes.flatMap((scene) =>
    scene.type === "web" && scene.crawl ? [scene.crawl.suffix, scene.crawl.suffix.replace(SCHEME, "")] : [],
  );
  const [suffix = ""] = suffixes.filter((one) => bare.endsWith(one)).sort((a, b) => b.length - a.length);
  return bare.slice(0, bare.length - suffix.length);
}
